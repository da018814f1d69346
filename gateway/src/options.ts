// The command line, and the files of secrets that it names.
import { readFileSync } from "node:fs";
import { isIPv4 } from "node:net";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { causeOf } from "./log.js";

export const HELP = `Usage: opcua-gateway inbound opc.tcp://HOST:PORT [OPTION...]
       opcua-gateway outbound http://HOST:PORT [OPTION...]

inbound offers an OPC UA server as i3X, for daisd to mirror.
outbound offers daisd as an OPC UA server.

  --listen HOST:PORT    Where to serve; port 0 is any (127.0.0.1:8096; outbound, 127.0.0.1:4840)
  --timeout SECONDS     The silence after which the other side counts as lost (10)
  --refresh SECONDS     The pause between looks for model changes (300; outbound, 60)
  --security MODE       none, sign or sign-and-encrypt (none on loopback, else sign-and-encrypt)
  --pki FOLDER          Certificates, own and trusted (~/.local/state/daisd/opcua-DIRECTION)
  --token-file FILE     The i3X token: inbound, the one to demand; outbound, the one to send
  --verbose             Also log node-opcua's warnings

inbound:
  --user NAME           The OPC UA user. The password is in OPCUA_PASSWORD, or:
  --password-file FILE
  --policy NAME         Basic256Sha256 (the default), Aes128_Sha256_RsaOaep or Aes256_Sha256_RsaPss
  --root NODEID         What to offer the contents of, as in nsu=URI;s=NAME (the Objects folder)
  --sampling MS         The sampling interval to ask for; 0 is the server's fastest (100)
  --publishing MS       The publishing interval to ask for (50)

outbound:
  --users FILE          Lines of NAME:read:PASSWORD or NAME:write:PASSWORD; ends anonymous access
  --hostname NAME       The name by which clients reach this machine (that of --listen)
  --ca-file FILE        The authority that signed daisd's certificate, for https://
`;

export const POLICIES = [
  "Basic256Sha256",
  "Aes128_Sha256_RsaOaep",
  "Aes256_Sha256_RsaPss",
] as const;
const SECURITIES = ["none", "sign", "sign-and-encrypt"] as const;
const ROLES = ["read", "write"] as const;
const MOST_MS = 86_400_000;

export type Security = (typeof SECURITIES)[number];

export interface User {
  role: (typeof ROLES)[number];
  password: string;
}

interface CommonOptions {
  url: string;
  listen: { host: string; port: number };
  timeoutMs: number;
  refreshMs: number;
  security: Security;
  pki: string;
  token?: string;
  verbose: boolean;
}

export interface InboundOptions extends CommonOptions {
  direction: "inbound";
  login?: { userName: string; password: string };
  policy: (typeof POLICIES)[number];
  root: string;
  samplingMs: number;
  publishingMs: number;
}

export interface OutboundOptions extends CommonOptions {
  direction: "outbound";
  users?: Map<string, User>;
  hostname?: string;
  authority?: string;
}

export class UsageError extends Error {}

const text = { type: "string" } as const;
const flag = { type: "boolean" } as const;
const COMMON = {
  listen: text,
  timeout: text,
  refresh: text,
  security: text,
  pki: text,
  "token-file": text,
  verbose: flag,
};
const INBOUND = {
  user: text,
  "password-file": text,
  policy: text,
  root: text,
  sampling: text,
  publishing: text,
};
const OUTBOUND = { users: text, hostname: text, "ca-file": text };

type Given = ReturnType<typeof split>["values"];

function split(args: string[]): ReturnType<
  typeof parseArgs<{
    options: typeof COMMON & typeof INBOUND & typeof OUTBOUND;
    allowPositionals: true;
  }>
> {
  try {
    const options = { ...COMMON, ...INBOUND, ...OUTBOUND };
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(causeOf(error).replace(/\. .*/, ""));
  }
}

/** By its spelling alone: what a name resolves to is up to whoever owns the name. */
export function isLoopback(host: string): boolean {
  return /^(localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith("127."));
}

export function bracketed(host: string): string {
  return host.includes(":") ? `[${host}]` : host;
}

function parseListen(address: string): CommonOptions["listen"] {
  const [, six, name, port] = /^(?:\[([^\]]+)\]|([^:[\]]+)):(\d+)$/.exec(address) ?? [];
  const host = six ?? name;
  if (!host || Number(port) > 65535) throw new UsageError(`--listen "${address}" is not HOST:PORT`);
  return { host, port: Number(port) };
}

function parseUrl(url: string, schemes: string[]): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.username || parsed?.password)
    throw new UsageError("a name or password does not belong in the URL, where others can see it");
  if (!parsed?.hostname || !schemes.includes(parsed.protocol))
    throw new UsageError(`"${url}" is not ${schemes.map((s) => `${s}//HOST:PORT`).join(" or ")}`);
  return parsed;
}

function milliseconds(name: string, given: string, unit: number, least: number): number {
  const value = given.trim() ? Number(given) * unit : NaN;
  if (value >= least && value <= MOST_MS) return value;
  throw new UsageError(
    `${name} "${given}" is not a number from ${least / unit} to ${MOST_MS / unit}`,
  );
}

function oneOf<T extends string>(name: string, given: string, choices: readonly T[]): T {
  const choice = choices.find((word) => word.toLowerCase() === given.toLowerCase());
  if (choice) return choice;
  throw new UsageError(`${name} "${given}" is not one of ${choices.join(", ")}`);
}

function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

function readSecret(path: string): string {
  const [secret] = readText(path).split(/\r?\n/);
  if (!secret?.trim()) throw new Error(`${path}:1: the line is empty`);
  return secret;
}

function readUsers(path: string): Map<string, User> {
  const users = new Map<string, User>();
  for (const [index, line] of readText(path).split(/\r?\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, word, password] = /^([^:]+):([^:]+):(.+)$/.exec(line) ?? [];
    const role = ROLES.find((known) => known === word);
    if (!name || !role || !password)
      throw new Error(`${path}:${index + 1}: expected NAME:read:PASSWORD or NAME:write:PASSWORD`);
    if (users.has(name)) throw new Error(`${path}:${index + 1}: "${name}" is listed twice`);
    users.set(name, { role, password });
  }
  if (users.size === 0) throw new Error(`${path}: there is no user in it`);
  return users;
}

function common(direction: string, url: string, given: Given, uaHost?: string): CommonOptions {
  const inbound = direction === "inbound";
  const listen = parseListen(given.listen ?? (inbound ? "127.0.0.1:8096" : "127.0.0.1:4840"));
  const security = isLoopback(uaHost ?? listen.host) ? "none" : "sign-and-encrypt";
  const state = process.env.XDG_STATE_HOME || join(homedir(), ".local/state");
  return {
    url,
    listen,
    timeoutMs: milliseconds("--timeout", given.timeout ?? "10", 1000, 100),
    refreshMs: milliseconds("--refresh", given.refresh ?? (inbound ? "300" : "60"), 1000, 100),
    security: oneOf("--security", given.security ?? security, SECURITIES),
    pki: resolve(given.pki ?? join(state, "daisd", `opcua-${direction}`)),
    token: given["token-file"] === undefined ? undefined : readSecret(given["token-file"]).trim(),
    verbose: given.verbose ?? false,
  };
}

function login(given: Given): InboundOptions["login"] {
  const file = given["password-file"];
  if (given.user === undefined) {
    if (file !== undefined) throw new UsageError("--password-file needs --user");
    return undefined;
  }
  const password = file === undefined ? process.env.OPCUA_PASSWORD : readSecret(file);
  if (password === undefined)
    throw new UsageError("--user needs --password-file or OPCUA_PASSWORD");
  return { userName: given.user, password };
}

function inbound(url: string, given: Given): InboundOptions {
  const options = common("inbound", url, given, parseUrl(url, ["opc.tcp:"]).hostname);
  if (!isLoopback(options.listen.host) && !options.token)
    throw new UsageError(`${options.listen.host} is not loopback, so it needs --token-file`);
  const root = given.root ?? "i=85";
  if (!/^(nsu=.+?;|ns=\d+;)?(i=\d+|[sgb]=.+)$/.test(root))
    throw new UsageError(`--root "${root}" is not a NodeId, such as nsu=URI;s=NAME or ns=2;i=7`);
  return {
    ...options,
    direction: "inbound",
    login: login(given),
    policy: oneOf("--policy", given.policy ?? POLICIES[0], POLICIES),
    root,
    samplingMs: milliseconds("--sampling", given.sampling ?? "100", 1, 0),
    publishingMs: milliseconds("--publishing", given.publishing ?? "50", 1, 0),
  };
}

function outbound(url: string, given: Given): OutboundOptions {
  parseUrl(url, ["http:", "https:"]);
  const options = common("outbound", url, given);
  if (!isLoopback(options.listen.host) && given.users === undefined)
    throw new UsageError(`${options.listen.host} is not loopback, so it needs --users`);
  return {
    ...options,
    direction: "outbound",
    token: options.token ?? process.env.DAIS_TOKEN,
    users: given.users === undefined ? undefined : readUsers(given.users),
    hostname: given.hostname,
    authority: given["ca-file"] === undefined ? undefined : readText(given["ca-file"]),
  };
}

/** Gives nothing when help is asked for. */
export function parseOptions(args: string[]): InboundOptions | OutboundOptions | undefined {
  if (args.includes("--help") || args.includes("-h")) return undefined;
  const { values, positionals } = split(args);
  const [direction, url, ...more] = positionals;
  if ((direction !== "inbound" && direction !== "outbound") || !url || more.length > 0)
    throw new UsageError("expected inbound or outbound, and one URL");
  const foreign = Object.keys(direction === "inbound" ? OUTBOUND : INBOUND).find(
    (n) => n in values,
  );
  if (foreign) throw new UsageError(`--${foreign} is not an option of ${direction}`);
  return (direction === "inbound" ? inbound : outbound)(url, values);
}
