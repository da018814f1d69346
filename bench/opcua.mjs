// node-opcua's own client, for the tags of tests/opcua/server.mjs. It obeys the commands below.
//
//   node opcua.mjs PKI-FOLDER URL TAGS
import { performance } from "node:perf_hooks";
import process from "node:process";
import { obey, store, ua } from "../tests/opcua/peer.mjs";

const TAGS = Number(process.argv[4]);
const MOST_PER_CALL = 10000;

/** @param {number} index @returns {{nodeId: object, attributeId: number}} */
const tag = (index) => ({
  nodeId: ua.resolveNodeId(`ns=2;s=Area${Math.floor(index / 1000)}/Tag${index}`),
  attributeId: ua.AttributeIds.Value,
});

const client = ua.OPCUAClient.create({
  clientCertificateManager: store(process.argv[2], true),
  endpointMustExist: false,
  requestedSessionTimeout: 600000,
});
await client.connect(process.argv[3]);
const session = await client.createSession();

/** How many tags have been heard to have each value. @type {Map<number, number>} */
const heard = new Map();
let check = () => {};

await obey("client", {
  /** Items a second, in reads of `count`. @param {number} count @returns {Promise<number>} */
  async reads(count) {
    const nodes = Array.from({ length: count }, (_, i) => tag((i * 7919) % TAGS));
    const start = performance.now();
    for (let done = 0; done < 5 * MOST_PER_CALL; done += count)
      if (!(await session.read(nodes))[count - 1].statusCode.isGood())
        throw new Error("a read failed");
    return (5 * MOST_PER_CALL * 1000) / (performance.now() - start);
  },
  /** Subscribes to every tag. @returns {Promise<void>} */
  async watch() {
    const subscription = await session.createSubscription2({
      requestedPublishingInterval: 50,
      requestedLifetimeCount: 100000,
      requestedMaxKeepAliveCount: 1000,
      maxNotificationsPerPublish: 0,
      publishingEnabled: true,
    });
    for (let first = 0; first < TAGS; first += MOST_PER_CALL) {
      const group = await subscription.monitorItems(
        Array.from({ length: MOST_PER_CALL }, (_, i) => tag(first + i)),
        { samplingInterval: 0, queueSize: 1 },
        ua.TimestampsToReturn.Source,
      );
      group.on("changed", (_, { value: { value } }) => {
        heard.set(value, (heard.get(value) ?? 0) + 1);
        check();
      });
    }
  },
  /** @param {number} value @param {number} count @returns {Promise<void>} */
  until: (value, count) =>
    new Promise((resolve) => {
      check = () => heard.get(value) >= count && resolve();
      check();
    }),
  leave: () => client.disconnect(),
});
