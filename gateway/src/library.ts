// What node-opcua does merely by being loaded, and has no option for. This runs before it loads.
import { webcrypto } from "node:crypto";
import dns from "node:dns";
import { createRequire } from "node:module";
import { format } from "node:util";
import { setErrorLogger, setWarningLogger } from "node-opcua-debug";
import { log } from "./log.js";

const load = createRequire(__filename);

/** It asks the name server for this machine's full name, and on failure takes the plain one. */
async function settleHostName(): Promise<void> {
  const { lookup } = dns;
  const refuse = (_name: string, _options: unknown, done: (error: Error) => void): void =>
    done(new Error("not asked"));
  Object.assign(dns, { lookup: refuse });
  await (load("node-opcua-hostname") as typeof import("node-opcua-hostname")).prepareFQDN();
  Object.assign(dns, { lookup });
}

/** It spends seconds on an RSA key, only to warn about a padding that our policies do not use. */
function skipPaddingProbe(): void {
  const probe = load("node-opcua-secure-channel/dist/source/verify_pcks1.js") as object;
  Object.assign(probe, { testRSAPKCS1V15_EncryptDecrypt: () => undefined });
}

export async function prepareLibrary(verbose: boolean): Promise<void> {
  const pass = (...words: unknown[]): void => log(`node-opcua: ${format(...words)}`);
  console.log = verbose ? pass : () => undefined;
  setWarningLogger((_context: unknown, ...words: unknown[]) => console.log(...words));
  setErrorLogger((_context: unknown, ...words: unknown[]) => pass(...words));
  // Node.js 18 lacks this global. The override of hexy in package.json is for its sake too.
  if (!("crypto" in globalThis)) Object.assign(globalThis, { crypto: webcrypto });
  await settleHostName();
  skipPaddingProbe();
}
