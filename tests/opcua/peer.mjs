// What the test server and the test client share: node-opcua, taken from the gateway's packages,
// and being driven by lines of JSON.
import { Buffer } from "node:buffer";
import console from "node:console";
import { webcrypto } from "node:crypto";
import dns from "node:dns";
import { createRequire } from "node:module";
import process from "node:process";
import { createInterface } from "node:readline";
import { URL } from "node:url";

export const load = createRequire(new URL("../../gateway/", import.meta.url));

globalThis.crypto ??= webcrypto; // Node.js 18 lacks it.

// On loading, node-opcua would spend seconds on an RSA key, and ask for this machine's name.
console.log = console.error;
load("node-opcua-secure-channel/dist/source/verify_pcks1.js").testRSAPKCS1V15_EncryptDecrypt =
  () => {};
const { lookup } = dns;
dns.lookup = (_name, _options, done) => done(new Error("not asked"));
await load("node-opcua-hostname").prepareFQDN();
dns.lookup = lookup;

export const ua = { ...load("node-opcua-client"), ...load("node-opcua-status-code") };

export function store(rootFolder, automaticallyAcceptUnknownCertificate) {
  const { OPCUACertificateManager } = load("node-opcua-certificate-manager");
  return new OPCUACertificateManager({ rootFolder, automaticallyAcceptUnknownCertificate });
}

/** A 64-bit integer is decimal text, a ByteString hex, and an array a list. */
export function toVariant(type, value) {
  const one = (item) => {
    if (type === "Int64" || type === "UInt64")
      return [32n, 0n].map((shift) => Number(BigInt.asUintN(32, BigInt(item) >> shift)));
    if (type === "DateTime") return new Date(item);
    if (type === "ByteString") return Buffer.from(item, "hex");
    return type === "Double" ? Number(item) : item;
  };
  const arrayType = Array.isArray(value) ? "Array" : "Scalar";
  return new ua.Variant({
    dataType: type,
    arrayType,
    value: Array.isArray(value) ? value.map(one) : one(value),
  });
}

export function plain({
  value: { dataType, arrayType, value },
  statusCode,
  sourceTimestamp,
  sourcePicoseconds,
}) {
  const type = ua.DataType[dataType];
  const one = (item) => {
    if (type === "ByteString") return item.toString("hex");
    if (type === "LocalizedText") return item.text;
    if (type !== "Int64" && type !== "UInt64") return item;
    const bits = (BigInt(item[0]) << 32n) + BigInt(item[1]);
    return String(type === "Int64" ? BigInt.asIntN(64, bits) : bits);
  };
  return {
    type,
    value: arrayType ? Array.from(value, one) : one(value),
    status: statusCode.name.split("#")[0],
    bits: statusCode.value & 0xffff,
    time: sourceTimestamp,
    picoseconds: sourcePicoseconds,
  };
}

export function statusCode(name, bits) {
  return ua.getStatusCodeFromCode(ua.StatusCodes[name].value + bits);
}

/** Each line is [COMMAND, ARGUMENT...], and is answered by {"result"} or {"error"}. */
export async function obey(greeting, commands) {
  process.stdout.write(`ready ${greeting}\n`);
  for await (const line of createInterface({ input: process.stdin })) {
    const [name, ...rest] = JSON.parse(line);
    let answer;
    try {
      answer = { result: (await commands[name](...rest)) ?? null };
    } catch (error) {
      answer = { error: error.message };
    }
    process.stdout.write(`${JSON.stringify(answer)}\n`);
  }
  process.exit();
}
