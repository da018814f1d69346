// The routes of i3X 1.0, but for /info.
import type { ServerResponse } from "node:http";
import { alone, Refusal } from "../i3x.js";
import { isObject, type Json, type JsonObject } from "../json.js";
import { parseTime } from "../kinds.js";
import { zip } from "../lists.js";
import { type Answer, bulk, detail, single } from "./envelope.js";
import { describe, NAMESPACES, objectTypes, RELATIONSHIP_TYPES, type UaNode } from "./model.js";
import type { Source } from "./source.js";
import type { Subscription } from "./subscription.js";

const MOST_IDS = 100_000;
const MOST_NAME = 4096;

export interface Call {
  source: Source;
  query: URLSearchParams;
  body: JsonObject;
  response: ServerResponse;
}

/** Gives nothing if it has taken over the response. */
type Route = (call: Call) => Answer | Promise<Answer> | undefined;

interface Listing {
  elementId: string;
  namespaceUri: string;
}

function text(body: JsonObject, name: string, fallback?: string): string {
  const value = body[name] ?? fallback;
  if (typeof value === "string" && value.length <= MOST_NAME) return value;
  throw new Refusal(400, `${name} must be a string of at most ${MOST_NAME} characters`);
}

function list(body: JsonObject, name: string): Json[] {
  const value = body[name];
  if (Array.isArray(value) && value.length <= MOST_IDS) return value;
  throw new Refusal(400, `${name} must be an array of at most ${MOST_IDS} entries`);
}

function ids(body: JsonObject, name = "elementIds"): string[] {
  const value = list(body, name);
  if (value.every((id) => typeof id === "string")) return value;
  throw new Refusal(400, `${name} must hold only strings`);
}

function depth(body: JsonObject): number {
  const value = body.maxDepth ?? 1;
  if (typeof value === "number" && Number.isInteger(value) && value >= 0) return value;
  throw new Refusal(400, "maxDepth must be an integer, and not negative");
}

function flag(value: Json | undefined, name: string): boolean {
  const word = typeof value === "string" ? value.toLowerCase() : (value ?? false);
  if (word === true || word === "true") return true;
  if (word === false || word === "false") return false;
  throw new Refusal(400, `${name} must be true or false`);
}

function inNamespace(listings: Listing[], query: URLSearchParams): Answer {
  const uri = query.get("namespaceUri");
  return single(listings.filter(({ namespaceUri }) => uri === null || namespaceUri === uri));
}

function lookUp(listings: Listing[], body: JsonObject): Answer {
  const find = (id: string): Listing | Refusal =>
    listings.find(({ elementId }) => elementId === id) ??
    new Refusal(404, `there is no type "${id}"`);
  return bulk(ids(body).map((id) => [id, find(id)]));
}

function eachNode({ source, body }: Call, answer: (node: UaNode) => unknown): Answer {
  return bulk(
    ids(body).map((id) => {
      const node = source.find(id);
      return [id, node instanceof Refusal ? node : answer(node)];
    }),
  );
}

function eachSubscription(
  { source, body }: Call,
  answer: (found: Subscription) => unknown,
): Answer {
  const clientId = text(body, "clientId");
  const one = (id: string): unknown => alone(() => answer(source.subscription(clientId, id)));
  return bulk(
    ids(body, "subscriptionIds").map((id) => [id, one(id)]),
    "subscriptionId",
  );
}

function named({ source, body }: Call): Subscription {
  return source.subscription(text(body, "clientId"), text(body, "subscriptionId"));
}

export const ROUTES: Record<string, Route> = {
  "GET /namespaces": () => single(NAMESPACES),
  "GET /objecttypes": ({ source, query }) => inNamespace(objectTypes(source.model), query),
  "POST /objecttypes/query": ({ source, body }) => lookUp(objectTypes(source.model), body),
  "GET /relationshiptypes": ({ query }) => inNamespace(RELATIONSHIP_TYPES, query),
  "POST /relationshiptypes/query": ({ body }) => lookUp(RELATIONSHIP_TYPES, body),

  "GET /objects"({ source, query }) {
    const rootsOnly = flag(query.get("root"), "root");
    const withMetadata = flag(query.get("includeMetadata"), "includeMetadata");
    const type = query.get("typeElementId");
    const objects = [...source.model.values()]
      .filter((node) => !rootsOnly || !node.parent)
      .map((node) => describe(node, withMetadata));
    return single(objects.filter(({ typeElementId }) => type === null || typeElementId === type));
  },

  "POST /objects/list"(call) {
    const withMetadata = flag(call.body.includeMetadata, "includeMetadata");
    return eachNode(call, (node) => describe(node, withMetadata));
  },

  "POST /objects/related"(call) {
    const withMetadata = flag(call.body.includeMetadata, "includeMetadata");
    const wanted = text(call.body, "relationshipType", "");
    const edges = (sourceRelationship: string, nodes: UaNode[]): unknown[] =>
      wanted && wanted !== sourceRelationship
        ? []
        : nodes.map((node) => ({ sourceRelationship, object: describe(node, withMetadata) }));
    return eachNode(call, ({ parent, children }) => [
      ...edges("HasParent", parent ? [parent] : []),
      ...edges("HasChildren", children),
    ]);
  },

  async "POST /objects/value"({ source, body }) {
    depth(body);
    const values = await source.read(ids(body));
    const results = values.map((vqt) =>
      vqt instanceof Refusal ? vqt : { isComposition: false, ...vqt },
    );
    return bulk(zip(ids(body), results));
  },

  async "PUT /objects/value"({ source, body }) {
    const updates = list(body, "updates").map((update, index): [string, Json | undefined] => {
      if (isObject(update) && typeof update.elementId === "string")
        return [update.elementId, update.value];
      throw new Refusal(400, `updates[${index}].elementId is required, as a string`);
    });
    return bulk(
      zip(
        updates.map(([id]) => id),
        await source.write(updates),
      ),
    );
  },

  "POST /objects/history"(call) {
    for (const name of ["startTime", "endTime"])
      if (!parseTime(text(call.body, name)))
        throw new Refusal(400, `${name} is not a time as RFC 3339 has it`);
    return eachNode(call, () => ({ isComposition: false, values: [] }));
  },

  "PUT /objects/history"() {
    throw new Refusal(501, "the gateway has no history");
  },

  "POST /subscriptions"({ source, body }) {
    const made = source.subscribe(text(body, "clientId"), text(body, "displayName", ""));
    return single({
      clientId: made.clientId,
      subscriptionId: made.id,
      displayName: made.displayName,
    });
  },

  "POST /subscriptions/list": (call) =>
    eachSubscription(call, ({ id, displayName, registered }) => ({
      subscriptionId: id,
      displayName,
      monitoredObjects: Array.from(registered, ([elementId, maxDepth]) => ({
        elementId,
        maxDepth,
      })),
    })),

  "POST /subscriptions/delete": (call) =>
    eachSubscription(call, (subscription) => call.source.unsubscribe(subscription)),

  async "POST /subscriptions/register"(call) {
    const wanted = ids(call.body);
    return bulk(zip(wanted, await call.source.register(named(call), wanted, depth(call.body))));
  },

  async "POST /subscriptions/unregister"(call) {
    const unwanted = ids(call.body);
    return bulk(zip(unwanted, await call.source.unregister(named(call), unwanted)));
  },

  "POST /subscriptions/sync"(call) {
    const { batches, shed } = named(call).sync(call.body.lastSequenceNumber);
    if (!shed) return single(batches);
    const responseDetail = detail(206, "updates were dropped, as the queue was full");
    return { status: 206, body: { ...single(batches).body, responseDetail } };
  },

  "POST /subscriptions/stream": (call) => void named(call).attach(call.response),
};
