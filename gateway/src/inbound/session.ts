// A session with the OPC UA server, and its services in batches that the server can take.
import {
  AttributeIds,
  type BrowseDescriptionOptions,
  type BrowseResult,
  type ClientSession,
  type ClientSessionRawSubscriptionService,
  type DataValue,
  makeNodeId,
  OPCUAClient,
  type ReadValueIdOptions,
  type ReferenceDescription,
  SecurityPolicy,
  ServerState,
  StatusCodes,
  UserTokenType,
  VariableIds,
} from "node-opcua-client";
import type { PublishRequest, PublishResponse } from "node-opcua-types";
import type { Link } from "../link.js";
import { batches, zip } from "../lists.js";
import { causeOf } from "../log.js";
import type { InboundOptions } from "../options.js";
import { isGood } from "../quality.js";
import { applicationUri, certificateStore, MODES } from "../security.js";

/** Small enough that the server can answer a probe between two calls. */
const BATCH = 1000;
const REFERENCES_PER_NODE = 1000;
const TOO_MUCH = /BadTooManyOperations|Bad(Request|Response|TcpMessage)TooLarge|BadEncodingLimits/;

/** A call may take this many times --timeout, so long as the server answers others. */
export const PATIENCE = 6;

const LIMITS = {
  read: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead,
  write: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite,
  browse: VariableIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerBrowse,
  monitor: VariableIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall,
  subscription: VariableIds.Server_ServerCapabilities_MaxMonitoredItemsPerSubscription,
};

type Services = ClientSession &
  ClientSessionRawSubscriptionService & {
    requestedMaxReferencesPerNode: number;
    performMessageTransaction: unknown;
    _performMessageTransaction: unknown;
    publish(request: PublishRequest, done: (error: Error | null, r: PublishResponse) => void): void;
  };

/** A client for one connection. Reconnecting is ours to do, since it means browsing again. */
export function newClient(options: InboundOptions): OPCUAClient {
  return OPCUAClient.create({
    applicationName: "daisd inbound gateway",
    applicationUri: applicationUri("inbound"),
    clientCertificateManager: certificateStore(options.pki, false),
    securityMode: MODES[options.security],
    securityPolicy: SecurityPolicy[options.security === "none" ? "None" : options.policy],
    connectionStrategy: { maxRetry: 0 },
    endpointMustExist: false,
    requestedSessionTimeout: PATIENCE * options.timeoutMs,
    defaultTransactionTimeout: PATIENCE * options.timeoutMs,
    transportTimeout: PATIENCE * options.timeoutMs,
  });
}

function explain(error: unknown, options: InboundOptions): Error {
  const cause = causeOf(error);

  if (/server Certificate verification failed.*BadCertificateUntrusted/.test(cause))
    return new Error(
      "the server's certificate is not trusted; " +
        `check it, and move it from ${options.pki}/rejected to trusted/certs`,
    );
  if (/BadSecurityChecksFailed|BadCertificateUntrusted/.test(cause))
    return new Error(
      `the server may not trust the certificate in ${options.pki}/own/certs: ${cause}`,
    );
  return new Error(/(connect|getaddrinfo) E\w+ [^\s)]+/.exec(cause)?.[0] ?? cause);
}

export class Session {
  /** Operations in one call, and monitored items in one subscription. */
  readonly most = { read: 1, write: BATCH, browse: BATCH, monitor: BATCH, subscription: Infinity };

  private constructor(
    readonly link: Link,
    readonly services: Services,
  ) {}

  static async open(client: OPCUAClient, link: Link, options: InboundOptions): Promise<Session> {
    const identity = options.login && { type: UserTokenType.UserName as const, ...options.login };
    let services: Services;
    try {
      await link.call(() => client.connect(options.url));
      services = (await link.call(() => client.createSession(identity))) as Services;
    } catch (error) {
      throw explain(error, options);
    }
    for (const event of ["close", "connection_lost"] as const)
      client.once(event as "close", () => link.lose(new Error("the connection was closed")));
    services.requestedMaxReferencesPerNode = REFERENCES_PER_NODE;
    // The outer one would replace a session that the server has ended, and send a write again.
    services.performMessageTransaction = services._performMessageTransaction;
    const session = new Session(link, services);
    await session.checkState();
    link.probe = () => session.checkState();
    await session.learnLimits();
    return session;
  }

  /** The value of a standard variable, unless the server lacks it. */
  async serverValue(id: number): Promise<unknown> {
    const [sample] = await this.read([{ nodeId: makeNodeId(id), attributeId: AttributeIds.Value }]);
    return sample && isGood(sample.statusCode) ? sample.value.value : undefined;
  }

  /** With a maxAge of 0, so that the server asks its source. */
  read(nodes: ReadValueIdOptions[]): Promise<DataValue[]> {
    return this.inBatches(nodes, this.most.read, (batch) =>
      this.link.call(() => this.services.read(batch, 0)),
    );
  }

  /** All the references of each node. `atOnce` is for nodes that may have many. */
  browse(nodes: BrowseDescriptionOptions[], atOnce = BATCH): Promise<ReferenceDescription[][]> {
    const size = Math.min(atOnce, this.most.browse);
    return this.inBatches(nodes, size, (batch) => this.browseBatch(batch));
  }

  private async browseBatch(nodes: BrowseDescriptionOptions[]): Promise<ReferenceDescription[][]> {
    const results = await this.link.call(() => this.services.browse(nodes));
    const found: (ReferenceDescription[] | undefined)[] = [];
    for (const [node, result] of zip(nodes, results)) {
      const starved = result.statusCode.equals(StatusCodes.BadNoContinuationPoints);
      found.push(starved && nodes.length > 1 ? undefined : await this.follow(node, result));
    }
    // Those for which the server had no continuation point left get theirs now.
    const all: ReferenceDescription[][] = [];
    for (const [node, references] of zip(nodes, found))
      all.push(references ?? (await this.browseBatch([node])).flat());
    return all;
  }

  /** What is gone or hidden has no references. Other failures must not pass for a removal. */
  private async follow(
    node: BrowseDescriptionOptions,
    first: BrowseResult,
  ): Promise<ReferenceDescription[]> {
    const pages: ReferenceDescription[][] = [];
    for (let result = first; ;) {
      const { statusCode, continuationPoint } = result;
      if (statusCode.isBad() && !/NodeId|AccessDenied|SecurityMode/.test(statusCode.name))
        throw new Error(`browsing ${String(node.nodeId)} gave ${statusCode.name}`);
      pages.push(result.references ?? []);
      if (!continuationPoint?.length) return pages.flat();
      result = await this.link.call(() => this.services.browseNext(continuationPoint, false));
    }
  }

  /** For calls that change nothing: a batch that proves too large is halved. */
  private async inBatches<A, B>(
    items: A[],
    size: number,
    call: (batch: A[]) => Promise<B[]>,
  ): Promise<B[]> {
    const results: B[] = [];
    for (const batch of batches(items, size)) {
      const answers = await call(batch).catch((error: unknown) => {
        if (batch.length === 1 || !TOO_MUCH.test(causeOf(error))) throw error;
        return this.inBatches(batch, Math.ceil(batch.length / 2), call);
      });
      for (const [, answer] of zip(batch, answers)) results.push(answer);
    }
    return results;
  }

  private async checkState(): Promise<void> {
    const state = await this.serverValue(VariableIds.Server_ServerStatus_State);
    if (typeof state === "number" && ServerState[state] !== "Running")
      throw new Error(`the server's state is ${ServerState[state] ?? state}`);
  }

  private async learnLimits(): Promise<void> {
    for (const name of Object.keys(LIMITS) as (keyof typeof LIMITS)[]) {
      const stated = Number(await this.serverValue(LIMITS[name])) || Infinity;
      this.most[name] = name === "subscription" ? stated : Math.min(stated, BATCH);
    }
  }
}
