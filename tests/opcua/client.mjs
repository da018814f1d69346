// An OPC UA client to test with. It obeys the commands at the end of this file.
//
//   node client.mjs PKI-FOLDER
//
// A node is named by its browse names from the Objects folder, joined by "/".
import process from "node:process";
import { obey, plain, statusCode, store, toVariant, ua } from "./peer.mjs";

const certificates = store(process.argv[2], true);
certificates.referenceCounter++; // It outlives each client.
const heard = {};
let client, session, subscription;

async function find(path) {
  const elements = path.split("/").map((name) => ({
    referenceTypeId: ua.resolveNodeId("HierarchicalReferences"),
    includeSubtypes: true,
    targetName: { name, namespaceIndex: /^(EURange|EngineeringUnits)$/.test(name) ? 0 : 2 },
  }));
  const request = new ua.BrowsePath({ startingNode: "i=85", relativePath: { elements } });
  const { targets, statusCode } = await session.translateBrowsePath(request);
  if (!targets?.length) throw new Error(statusCode.name);
  return targets[0].targetId.toString();
}

async function monitor(key, item, parameters, show) {
  subscription ??= await session.createSubscription2({
    requestedPublishingInterval: 50,
    requestedMaxKeepAliveCount: 100,
    requestedLifetimeCount: 10000,
    publishingEnabled: true,
  });
  heard[key] = [];
  ua.ClientMonitoredItem.create(
    subscription,
    item,
    { queueSize: 1000, ...parameters },
    ua.TimestampsToReturn.Both,
  ).on("changed", (sample) => heard[key].push(show(sample)));
}

await obey("client", {
  async connect(url, { mode = "None", user, password } = {}) {
    await client?.disconnect();
    subscription = undefined;
    client = ua.OPCUAClient.create({
      clientCertificateManager: certificates,
      securityMode: mode,
      securityPolicy: mode === "None" ? "None" : "Basic256Sha256",
      connectionStrategy: { maxRetry: 0 },
      endpointMustExist: false,
      requestedSessionTimeout: 600000,
      defaultTransactionTimeout: 60000,
    });
    await client.connect(url);
    session = await client.createSession(
      user && { type: ua.UserTokenType.UserName, userName: user, password },
    );
  },
  async browse(path) {
    const nodeId = path ? await find(path) : "ObjectsFolder";
    const wanted = {
      nodeId,
      referenceTypeId: ua.resolveNodeId("HierarchicalReferences"),
      includeSubtypes: true,
      resultMask: 63,
    };
    const { references } = await ua.browseAll(session, wanted);
    const typeOf = (child) =>
      ua.ObjectTypeIds[child.typeDefinition.value] ??
      ua.VariableTypeIds[child.typeDefinition.value];
    return Object.fromEntries(references.map((child) => [child.browseName.name, typeOf(child)]));
  },
  async read(path, attribute = "Value", maxAge = 0) {
    return plain(
      await session.read(
        { nodeId: await find(path), attributeId: ua.AttributeIds[attribute] },
        maxAge,
      ),
    );
  },
  /** Each of {path, type, value, status, bits, time}, in one request. */
  async write(...writes) {
    const nodes = [];
    for (const { path, type, value, status = "Good", bits = 0, time } of writes)
      nodes.push({
        nodeId: await find(path),
        attributeId: ua.AttributeIds.Value,
        value: {
          value: toVariant(type, value),
          statusCode: statusCode(status, bits),
          sourceTimestamp: time && new Date(time),
        },
      });
    return (await session.write(nodes)).map((code) => code.name);
  },
  async watch(path, samplingInterval = 0) {
    await monitor(
      path,
      { nodeId: await find(path), attributeId: ua.AttributeIds.Value },
      { samplingInterval },
      plain,
    );
  },
  async watchEvents() {
    const item = { nodeId: "i=2253", attributeId: ua.AttributeIds.EventNotifier };
    const filter = ua.constructEventFilter(["EventType"]);
    await monitor("events", item, { filter }, ([type]) => ua.ObjectTypeIds[type.value.value]);
  },
  /** What has come since the last call. */
  heard: (key) => heard[key].splice(0),
});
