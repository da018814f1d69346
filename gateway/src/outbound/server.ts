// The OPC UA server's endpoints, limits and users.
import { hostname } from "node:os";
import { join } from "node:path";
import { makeRoles, type Namespace, WellKnownRoles } from "node-opcua-address-space";
import { SecurityPolicy } from "node-opcua-client";
import { OPCUAServer, RegisterServerMethod } from "node-opcua-server";
import { PermissionType } from "node-opcua-types";
import { type OutboundOptions, POLICIES } from "../options.js";
import { applicationUri, certificateStore, MODES, sameSecret } from "../security.js";

const MOST_SESSIONS = 100;
const MOST_MONITORED_ITEMS = 2_000_000;

export function createServer(options: OutboundOptions): OPCUAServer {
  const { listen, users, security, pki } = options;
  const everywhere = listen.host === "0.0.0.0" || listen.host === "::";
  const product = { productName: "daisd OPC UA gateway", productUri: "urn:daisd:gateway" };
  // With no security on the channel, the policies still serve to encrypt passwords.
  const policies = security === "none" ? (["None", ...POLICIES] as const) : POLICIES;
  return new OPCUAServer({
    ...listen,
    hostname: options.hostname ?? (everywhere ? hostname() : listen.host),
    securityModes: [MODES[security]],
    securityPolicies: policies.map((policy) => SecurityPolicy[policy]),
    serverCertificateManager: certificateStore(pki, true),
    // Users' certificates are not supported: this store stays empty.
    userCertificateManager: certificateStore(join(pki, "users"), false),
    registerServerMethod: RegisterServerMethod.HIDDEN,
    allowAnonymous: !users,
    userManager: {
      isValidUser(name: string, password: string) {
        const user = users?.get(name);
        return sameSecret(password, user?.password ?? "") && user !== undefined;
      },
      getUserRoles: (name) =>
        makeRoles([
          WellKnownRoles.AuthenticatedUser,
          users?.get(name)?.role === "write" ? WellKnownRoles.Operator : WellKnownRoles.Observer,
        ]),
    },
    serverInfo: {
      applicationName: { text: "daisd outbound gateway" },
      applicationUri: applicationUri("outbound"),
      productUri: product.productUri,
    },
    buildInfo: { ...product, manufacturerName: "The daisd developers" },
    maxConnectionsPerEndpoint: MOST_SESSIONS,
    serverCapabilities: {
      minSupportedSampleRate: 0,
      maxSessions: MOST_SESSIONS,
      maxSubscriptions: 10 * MOST_SESSIONS,
      maxSubscriptionsPerSession: 100,
      maxMonitoredItems: MOST_MONITORED_ITEMS,
      maxMonitoredItemsPerSubscription: MOST_MONITORED_ITEMS,
    },
  });
}

/** For a server with users: all may read, and those of the role `write` may write. */
export function restrict(namespace: Namespace): void {
  const reading = PermissionType.Browse | PermissionType.Read;
  namespace.setDefaultRolePermissions([
    { roleId: WellKnownRoles.Observer, permissions: reading },
    { roleId: WellKnownRoles.Operator, permissions: reading | PermissionType.Write },
  ]);
}
