// node-opcua as a peer: a server of VARIABLES doubles in one process, and its client in
// another. Prints "peer", then items a second for reads of 1,000 and of 10,000 and for changes.
import { fork } from "node:child_process";
import console from "node:console";
import { once } from "node:events";
import { createServer } from "node:net";
import { performance } from "node:perf_hooks";
import process from "node:process";
import { fileURLToPath } from "node:url";
import ua from "node-opcua";

const VARIABLES = Number(process.argv[2]);
const MOST_PER_CALL = 10000;

/** @param {number} index @returns {string} */
const nodeId = (index) => `ns=1;i=${index + 100000}`;

/** Serves, and changes every variable each time that the parent asks. @returns {Promise<void>} */
async function serve() {
  const server = new ua.OPCUAServer({
    port: Number(process.argv[4]),
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    securityModes: [ua.MessageSecurityMode.None],
    securityPolicies: [ua.SecurityPolicy.None],
    serverCapabilities: {
      minSupportedSampleRate: 0,
      maxMonitoredItems: VARIABLES,
      maxMonitoredItemsPerSubscription: VARIABLES,
    },
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const namespace = space.getOwnNamespace();
  const variables = [];
  for (let index = 0, area; index < VARIABLES; index++) {
    if (index % 1000 === 0) area = namespace.addFolder(space.rootFolder.objects, `Area${index}`);
    const options = { componentOf: area, browseName: `Tag${index}`, nodeId: nodeId(index) };
    variables.push(namespace.addVariable({ ...options, dataType: "Double", minimumSamplingInterval: 0 }));
  }
  /** @param {number} value */
  const change = (value) => {
    for (const variable of variables) variable.setValueFromSource({ dataType: ua.DataType.Double, value });
  };
  change(0);
  await server.start();
  process.on("message", change).on("disconnect", () => process.exit());
  process.send("ready");
}

/** The median of five turns, in items a second.
 * @param {number} items @param {() => Promise<void>} turn @returns {Promise<number>} */
async function rateOf(items, turn) {
  const rates = [];
  for (let i = 0; i < 5; i++) {
    const start = performance.now();
    await turn();
    rates.push((items * 1000) / (performance.now() - start));
  }
  return rates.sort((a, b) => a - b)[2];
}

/** @param {ua.ClientSession} session @param {number} count @returns {Promise<number>} */
function reads(session, count) {
  const nodes = Array.from({ length: count }, (_, i) => ({
    nodeId: ua.resolveNodeId(nodeId((i * 7919) % VARIABLES)),
    attributeId: ua.AttributeIds.Value,
  }));
  return rateOf(5 * MOST_PER_CALL, async () => {
    for (let done = 0; done < 5 * MOST_PER_CALL; done += count)
      if (!(await session.read(nodes))[count - 1].statusCode.isGood()) throw new Error("a read failed");
  });
}

/** @param {ua.ClientSession} session @param {import("node:child_process").ChildProcess} server
 * @returns {Promise<number>} */
async function changes(session, server) {
  const subscription = await session.createSubscription2({
    requestedPublishingInterval: 50,
    requestedLifetimeCount: 100000,
    requestedMaxKeepAliveCount: 1000,
    maxNotificationsPerPublish: 0,
    publishingEnabled: true,
  });
  let value = 0;
  let heard = 0;
  let finish = () => {};
  for (let first = 0; first < VARIABLES; first += MOST_PER_CALL) {
    const items = Array.from({ length: MOST_PER_CALL }, (_, i) => ({
      nodeId: nodeId(first + i),
      attributeId: ua.AttributeIds.Value,
    }));
    const group = await subscription.monitorItems(items, { samplingInterval: 0, queueSize: 1 }, ua.TimestampsToReturn.Source);
    group.on("changed", (_, sample) => {
      if (value > 0 && sample.value.value === value && ++heard === VARIABLES) finish();
    });
  }
  return rateOf(VARIABLES, () => new Promise((resolve) => {
    heard = 0;
    finish = resolve;
    server.send(++value);
  }));
}

/** @returns {Promise<number>} */
async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** @returns {Promise<void>} */
async function measure() {
  const port = await freePort();
  const server = fork(fileURLToPath(import.meta.url), [String(VARIABLES), "serve", String(port)], {
    execArgv: ["--max-old-space-size=4096"],
  });
  server.on("exit", () => process.exit(1));
  await once(server, "message");
  const client = ua.OPCUAClient.create({ endpointMustExist: false, requestedSessionTimeout: 600000 });
  await client.connect(`opc.tcp://127.0.0.1:${port}`);
  const session = await client.createSession();
  console.log("peer", await reads(session, 1000), await reads(session, 10000), await changes(session, server));
  process.exit();
}

await (process.argv[3] === "serve" ? serve() : measure());
