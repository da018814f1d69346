// An OPC UA server to test against. Prints "ready URL", obeys the commands at the end of this file,
// and exits when its input ends.
//
//   node server.mjs --pki FOLDER [--port N] [--variables N] [--per-folder N] [--revised] [--tight]
//                   [--slow] [--secure]
//
// --variables adds doubles Area0/Tag0, Area0/Tag1... to the plant. --revised is the plant after a
// rebuild, with its namespace at another index. --tight sets small operation limits. --slow
// publishes once a second at most. --secure takes only SignAndEncrypt, trusted certificates, and
// the user "operator" with the password "sésame".
import { setImmediate } from "node:timers";
import { parseArgs } from "node:util";
import { load, obey, plain, statusCode, store, toVariant, ua } from "./peer.mjs";

const [text, flag] = [{ type: "string" }, { type: "boolean" }];
const { values: options } = parseArgs({
  options: {
    pki: text,
    port: text,
    variables: text,
    "per-folder": text,
    revised: flag,
    tight: flag,
    slow: flag,
    secure: flag,
  },
});
const TIGHT = {
  maxNodesPerRead: 7,
  maxNodesPerWrite: 3,
  maxNodesPerBrowse: 5,
  maxMonitoredItemsPerCall: 11,
};

const { OPCUAServer, Subscription } = load("node-opcua-server");
if (options.slow) Subscription.minimumPublishingInterval = 1000;

const certificates = store(options.pki, false);
const server = new OPCUAServer({
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  port: Number(options.port ?? 0),
  serverCertificateManager: certificates,
  userCertificateManager: certificates,
  securityModes: [ua.MessageSecurityMode[options.secure ? "SignAndEncrypt" : "None"]],
  securityPolicies: [ua.SecurityPolicy[options.secure ? "Basic256Sha256" : "None"]],
  allowAnonymous: !options.secure,
  userManager: { isValidUser: (name, password) => name === "operator" && password === "sésame" },
  serverCapabilities: {
    minSupportedSampleRate: 0,
    maxMonitoredItems: 2_000_000,
    maxMonitoredItemsPerSubscription: options.tight ? 400 : 2_000_000,
    maxBrowseContinuationPoints: options.tight ? 1 : 0,
    operationLimits: options.tight ? TIGHT : {},
  },
});
await server.initialize();
const space = server.engine.addressSpace;
space.isFrugal = true;
if (options.revised) space.registerNamespace("urn:test:newcomer");
const plant = space.registerNamespace("urn:test:plant");

const idOf = (path) => new ua.NodeId(ua.NodeId.NodeIdType.STRING, path, plant.index);
const find = (path) => space.findNode(idOf(path));
const named = (path) => ({
  nodeId: idOf(path),
  browseName: { name: path.split("/").pop(), namespaceIndex: plant.index },
});
const parentOf = (path) => find(path.replace(/\/[^/]*$/, ""));

function folder(path, more = {}) {
  return plant.addFolder(space.rootFolder.objects, { ...named(path), ...more });
}

function variable(path, type, value, more = {}) {
  const valueRank = Array.isArray(value) ? 1 : -1;
  const adder = more.engineeringUnitsRange ? "addAnalogDataItem" : "addVariable";
  const node = plant[adder]({
    ...named(path),
    componentOf: parentOf(path),
    dataType: type,
    valueRank,
    ...more,
  });
  if (value !== undefined) node.setValueFromSource(toVariant(type, value));
  return node;
}

const boiler = folder("Boiler", { description: "Raises steam", nodeVersion: "1" });
space.isFrugal = false;
variable("Boiler/Temperature", "Double", options.revised ? 90.5 : 81.5, {
  description: "Drum temperature",
  engineeringUnits: load("node-opcua-data-access").standardUnits.degree_celsius,
  engineeringUnitsRange: { low: 0, high: options.revised ? 200 : 150 },
  instrumentRange: { low: 0, high: 140 },
});
space.isFrugal = true;
// node-opcua would refuse the null that comes with a bad status.
variable("Boiler/Setpoint", "Double", 80).checkVariantCompatibility = () => ua.StatusCodes.Good;
variable("Boiler/Running", "Boolean", true);
variable("Boiler/Serial", "String", "B-1", { accessLevel: "CurrentRead" });
variable("Boiler/Reset", "Boolean", false, { accessLevel: "CurrentWrite" });
variable("Boiler/Starts", options.revised ? "Double" : "Int16", options.revised ? 7.5 : 7);
variable(options.revised ? "Boiler/Pressure" : "Boiler/Obsolete", "Double", 4.25);
variable("Boiler/Interlocked", "Double", 1).writeValue = (...rest) =>
  rest.pop()(null, ua.StatusCodes.BadUserAccessDenied);
const burner = plant.addObject({ ...named("Boiler/Burner"), componentOf: boiler });
variable("Boiler/Burner/Model", "String", "Ö 温度", { componentOf: undefined, propertyOf: burner });
burner.addReference({ referenceType: "Organizes", nodeId: boiler.nodeId });

folder("Types");
variable("Types/Byte", "Byte", 255);
variable("Types/Int64", "Int64", "-9007199254740993");
variable("Types/UInt64", "UInt64", "18446744073709551615");
variable("Types/Float", "Float", 0.5);
variable("Types/Duration", "Double", 250, { dataType: "Duration" });
variable("Types/Enumeration", "Int32", 1, { dataType: "NamingRuleType" });
variable("Types/DateTime", "DateTime", "2024-02-29T12:00:00Z");
variable("Types/ByteString", "ByteString", "00ff");
variable("Types/LocalizedText", "LocalizedText", "hello");
variable("Types/Curve", "Double", [1, 2.5]);
variable("Types/Any", "UInt16", 12, { dataType: "BaseDataType" });
variable("Types/Structure", "Range", undefined);
variable("Types/odd%;\t ", "Double", 1);

const perFolder = Number(options["per-folder"] ?? 1000);
const tags = Array.from({ length: Number(options.variables ?? 0) }, (_, index) => {
  const area = `Area${Math.floor(index / perFolder)}`;
  if (index % perFolder === 0) folder(area);
  return variable(`${area}/Tag${index}`, "Double", 0);
});

let reads = 0;
let rounds = 0;
const publishing = {};
let churning = false;
server.on("request", ({ nodesToRead, maxAge }) => {
  if (maxAge === 0)
    reads += nodesToRead.filter((node) => node.nodeId.namespace === plant.index).length;
});

server.on("request", ({ subscriptionAcknowledgements, requestHeader }) => {
  if (subscriptionAcknowledgements) publishing.timeout = requestHeader.timeoutHint;
});
server.on(
  "response",
  ({ revisedPublishingInterval: interval, revisedMaxKeepAliveCount: count }) => {
    if (interval) publishing.keepAlive = interval * count;
  },
);

function change(value) {
  for (const tag of tags) tag.setValueFromSource({ dataType: ua.DataType.Double, value });
}

function churn() {
  if (!churning) return;
  change(++rounds);
  setImmediate(churn);
}

await server.start();
await obey(`opc.tcp://127.0.0.1:${server.endpoints[0].port}`, {
  get: (path) => plain(find(path).$dataValue),
  set(path, value, status = "Good", bits = 0, time = undefined) {
    const node = find(path);
    const type = ua.DataType[node.getBasicDataType()];
    node.setValueFromSource(
      toVariant(type, value),
      statusCode(status, bits),
      time && new Date(time),
    );
  },
  add: (path, type, value) => void variable(path, type, value),
  remove: (path) => space.deleteNode(find(path)),
  /** How many attributes of the plant have been read with a maxAge of 0. */
  reads: () => reads,
  /** In ms: how long a Publish request waits, and how long a quiet subscription is silent. */
  publishing: () => publishing,
  monitored: () =>
    Object.values(server.engine._sessions).reduce(
      (sum, each) => sum + each.currentMonitoredItemCount,
      0,
    ),
  endSessionAtWrite() {
    const end = ({ nodesToWrite, requestHeader }) => {
      if (!nodesToWrite) return;
      server.off("request", end);
      server.engine.closeSession(requestHeader.authenticationToken, true, "Forcing");
    };
    server.on("request", end);
  },
  /** Gives every Tag this value. */
  change,
  /** Starts or stops giving every Tag the values 1, 2, 3... with no pause. Answers the latest. */
  churn(on) {
    if (on && !churning) setImmediate(churn);
    churning = on;
    return rounds;
  },
});
