// The HTTP server: who may call, and the way from a request to its route and back.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { promisify } from "node:util";
import { constants, gzip } from "node:zlib";
import { Refusal } from "../i3x.js";
import { isObject, type Json, type JsonObject, parse, stringify } from "../json.js";
import { causeOf } from "../log.js";
import { isLoopback } from "../options.js";
import { sameSecret } from "../security.js";
import { type Answer, failure, single } from "./envelope.js";
import { ROUTES } from "./routes.js";
import type { Source } from "./source.js";

const MOST_BODY = 16 << 20;
const MOST_CONNECTIONS = 1000;
const IDLE_MS = 120_000;

const INFO = {
  specVersion: "1.0",
  serverName: "daisd OPC UA gateway",
  capabilities: {
    query: { history: false },
    update: { current: true, history: false },
    subscribe: { stream: true },
  },
};

/** The source, or why there is none. */
export type State = () => Source | string;

/** A web page can make a browser call any address, under a name of the page's own too. */
function checkBrowser({ headers: { host, origin } }: IncomingMessage, token?: string): void {
  if (host !== undefined && !token && !isLoopback(host.replace(/:\d+$/, "")))
    throw new Refusal(
      403,
      `the Host "${host}" is not a loopback name, and this server has no token`,
    );
  if (origin !== undefined && origin.toLowerCase() !== `http://${host}`.toLowerCase())
    throw new Refusal(403, `the Origin "${origin}" is not this server's`);
}

/** With Basic, the token is the password, and the user's name does not count. */
function checkToken({ headers }: IncomingMessage, token: string): void {
  const [, scheme, given] = /^(bearer|basic) +(.+)$/i.exec(headers.authorization ?? "") ?? [];
  if (!given) throw new Refusal(401, 'send a token, as in "Authorization: Bearer TOKEN"');
  const basic = scheme?.toLowerCase() === "basic";
  const secret = basic
    ? Buffer.from(given, "base64")
        .toString()
        .replace(/^[^:]*:/, "")
    : given;
  if (!sameSecret(secret, token)) throw new Refusal(401, "the token is not valid");
}

async function readBody(request: IncomingMessage): Promise<JsonObject> {
  // A form on a web page cannot send this type, and a script must ask first.
  if (!/^application\/json *(;|$)/i.test(request.headers["content-type"] ?? ""))
    throw new Refusal(415, "the Content-Type must be application/json");
  const checkSize = (bytes: number): void => {
    if (bytes > MOST_BODY) throw new Refusal(413, `the body is larger than ${MOST_BODY} bytes`);
  };
  checkSize(Number(request.headers["content-length"]));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  let body: Json;
  try {
    body = parse(new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks)));
  } catch (error) {
    throw new Refusal(400, `the body is not JSON: ${causeOf(error)}`);
  }
  if (!isObject(body)) throw new Refusal(400, "the body must be a JSON object");
  return body;
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  state: State,
  token?: string,
): Promise<Answer | undefined> {
  checkBrowser(request, token);
  const [, path = "", search] = /^([^?]*)\??(.*)/.exec(request.url ?? "") ?? [];
  if (request.method === "GET" && path === "/v1/info") return single(INFO);
  const find = (method = ""): (typeof ROUTES)[string] | undefined =>
    path.startsWith("/v1/") ? ROUTES[`${method} ${path.slice("/v1".length)}`] : undefined;
  const route = find(request.method);
  if (!route)
    throw ["GET", "POST", "PUT"].some(find)
      ? new Refusal(405, `${path} does not take ${request.method}`)
      : new Refusal(404, `there is no route ${path}`);
  if (token) checkToken(request, token);
  const body = request.method === "GET" ? {} : await readBody(request);
  const source = state();
  if (typeof source === "string") throw new Refusal(503, source);
  return route({ source, query: new URLSearchParams(search), body, response });
}

async function send(response: ServerResponse, { status, body }: Answer): Promise<void> {
  const { headers, complete } = response.req;
  let bytes: Buffer = Buffer.from(stringify(body));
  if (/\bgzip\b(?! *; *q=0(\.0*)? *(,|$))/i.test(String(headers["accept-encoding"]))) {
    bytes = await promisify(gzip)(bytes, { level: constants.Z_BEST_SPEED });
    response.setHeader("Content-Encoding", "gzip");
  }
  if (status === 401) response.setHeader("WWW-Authenticate", "Bearer");
  if (status === 413 && !complete) response.setHeader("Connection", "close");
  response.writeHead(status, {
    "Content-Type": "application/json",
    "Content-Length": bytes.length,
    "X-Content-Type-Options": "nosniff",
  });
  response.end(bytes);
}

export function createI3xServer(state: State, token?: string): Server {
  const refusalOf = (error: unknown): Refusal => {
    if (error instanceof Refusal) return error;
    const source = state();
    return typeof source === "string" ? new Refusal(503, source) : new Refusal(502, causeOf(error));
  };
  const server = createServer((request, response) => {
    answer(request, response, state, token)
      .catch((error: unknown) => failure(refusalOf(error)))
      .then((reply) => reply && send(response, reply))
      .catch(() => response.destroy());
  });
  server.keepAliveTimeout = IDLE_MS;
  server.maxConnections = MOST_CONNECTIONS;
  return server;
}
