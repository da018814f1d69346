// Calls to daisd's i3X face, for as long as one link lasts.
import { randomUUID } from "node:crypto";
import * as http from "node:http";
import * as https from "node:https";
import { text } from "node:stream/consumers";
import { createParser } from "eventsource-parser";
import { Refusal, type Update, type Vqt } from "../i3x.js";
import { parse, stringify } from "../json.js";
import type { Link } from "../link.js";
import { batches, zip } from "../lists.js";
import type { OutboundOptions } from "../options.js";

const BATCH = 2000;
/** Well below daisd's --http-idle, so that no write goes to a connection that is being closed. */
const IDLE_MS = 5000;

interface Envelope<T> {
  success?: boolean;
  result: T;
  results?: Envelope<T>[];
  responseDetail?: { status: number; detail: string };
}

function outcomeOf<T>({ success, result, responseDetail }: Envelope<T>): T | Refusal {
  if (success) return result;
  return new Refusal(responseDetail?.status ?? 502, responseDetail?.detail ?? "no cause was given");
}

export class Daisd {
  private readonly base: string;
  private readonly transport: typeof http | typeof https;
  private readonly agent: http.Agent;
  private readonly names = { clientId: randomUUID(), subscriptionId: "" };

  constructor(
    readonly link: Link,
    private readonly options: OutboundOptions,
  ) {
    this.base = `${options.url.replace(/(\/v1)?\/*$/, "")}/v1`;
    this.transport = new URL(this.base).protocol === "https:" ? https : http;
    const settings = { keepAlive: true, timeout: IDLE_MS, ca: options.authority };
    this.agent = new this.transport.Agent(settings);
    link.onLoss(() => this.agent.destroy());
    link.probe = () => this.get("/info");
  }

  async get<T>(path: string): Promise<T> {
    return (await this.call<T>("GET", path)).result;
  }

  async read(ids: string[]): Promise<(Vqt | Refusal)[]> {
    const values = await this.each<Vqt>("/objects/value", ids);
    // An answer that grew too large has left some out.
    const left = ids.filter((_, at) => values[at] instanceof Refusal && values[at].status === 413);
    if (left.length === 0 || left.length === ids.length) return values;
    const rest = new Map(zip(left, await this.read(left)));
    return zip(ids, values).map(([id, value]) => rest.get(id) ?? value);
  }

  async write(updates: { elementId: string; value: Partial<Vqt> }[]): Promise<(Refusal | null)[]> {
    const { results } = await this.call<null>("PUT", "/objects/value", { updates });
    return zip(updates, results).map(([, result]) => outcomeOf(result));
  }

  /** Opens a subscription with its stream, whose end is the end of the link. */
  async subscribe(changed: (updates: Update[]) => void, missed: () => void): Promise<void> {
    const request = { clientId: this.names.clientId, displayName: "OPC UA gateway" };
    const { result } = await this.call<{ subscriptionId: string }>(
      "POST",
      "/subscriptions",
      request,
    );
    this.names.subscriptionId = result.subscriptionId;
    const stream = await this.link.call(() =>
      this.open("POST", "/subscriptions/stream", this.names),
    );
    if (stream.statusCode !== 200) await this.envelopeIn(stream);
    const parser = createParser({
      onEvent: ({ data }) => changed(parse(data) as unknown as Update[]),
      onComment: (comment) => comment && missed(),
    });
    const ended = (): void => this.link.lose(new Error("the stream of changes has ended"));
    stream.setEncoding("utf8").on("error", ended).on("end", ended);
    stream.on("data", (chunk: string) => {
      try {
        if (!this.link.cause) parser.feed(chunk);
      } catch (error) {
        this.link.lose(error);
      }
    });
  }

  /** An object that has been removed meanwhile is no failure. */
  async change(verb: "register" | "unregister", ids: string[]): Promise<void> {
    for (const outcome of await this.each(`/subscriptions/${verb}`, ids, this.names))
      if (outcome instanceof Refusal && outcome.status !== 404) throw outcome;
  }

  private async each<T>(path: string, ids: string[], more = {}): Promise<(T | Refusal)[]> {
    const outcomes: (T | Refusal)[] = [];
    for (const elementIds of batches(ids, BATCH)) {
      const { results } = await this.call<T>("POST", path, { ...more, elementIds });
      for (const [, result] of zip(elementIds, results)) outcomes.push(outcomeOf(result));
    }
    return outcomes;
  }

  private call<T>(method: string, path: string, body?: object): Promise<Envelope<T>> {
    return this.link.call(async () => this.envelopeIn<T>(await this.open(method, path, body)));
  }

  private async envelopeIn<T>(response: http.IncomingMessage): Promise<Envelope<T>> {
    const { statusCode = 0, headers } = response;
    const body = await text(response);
    if (!headers["content-type"]?.startsWith("application/json"))
      throw new Error(`the answer is not i3X (HTTP ${statusCode})`);
    const envelope = parse(body) as unknown as Envelope<T>;
    if (statusCode < 300) return envelope;
    throw new Refusal(statusCode, `HTTP ${statusCode}: ${envelope.responseDetail?.detail ?? ""}`);
  }

  private open(method: string, path: string, body?: object): Promise<http.IncomingMessage> {
    const { token } = this.options;
    const headers = {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
    };
    return new Promise((resolve, reject) => {
      this.transport
        .request(this.base + path, { method, headers, agent: this.agent }, resolve)
        .on("error", reject)
        .end(body && stringify(body));
    });
  }
}
