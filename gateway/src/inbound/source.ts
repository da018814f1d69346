// The OPC UA server as i3X sees it, for as long as one link lasts.
import { setTimeout as sleep } from "node:timers/promises";
import { AttributeIds, type StatusCode, type WriteValueOptions } from "node-opcua-client";
import { alone, type Grade, QUALITIES, Refusal, type Vqt } from "../i3x.js";
import { isObject, type Json } from "../json.js";
import { parseTime } from "../kinds.js";
import { Alarm } from "../link.js";
import { batches, zip } from "../lists.js";
import { causeOf } from "../log.js";
import type { InboundOptions } from "../options.js";
import { isConsistent, isGood } from "../quality.js";
import { noData, toDataValue, toVqt } from "../samples.js";
import { browseModel } from "./browse.js";
import { isReadable, type Model, type UaNode } from "./model.js";
import { Monitor } from "./monitor.js";
import type { Session } from "./session.js";
import { Subscription } from "./subscription.js";

const MOST_SUBSCRIPTIONS = 100;
/** Model changes come in bursts. */
const SETTLE_MS = 500;

/** The HTTP status for a refused write. Any other code is 502. */
const VERDICTS: Record<string, number> = {
  BadTypeMismatch: 400,
  BadOutOfRange: 400,
  BadInvalidArgument: 400,
  BadNotWritable: 403,
  BadUserAccessDenied: 403,
  BadWriteNotSupported: 403,
  BadSecurityModeInsufficient: 403,
  BadNodeIdUnknown: 404,
  BadNodeIdInvalid: 404,
  BadTimeout: 504,
};

function verdictOf(code: StatusCode): Refusal | null {
  if (isGood(code)) return null;
  return new Refusal(VERDICTS[code.name] ?? 502, `the OPC UA server answered ${code.name}`);
}

function checkedVqt(given: Json | undefined): Omit<Vqt, "timestamp"> & Partial<Vqt> {
  if (!isObject(given) || given.value === undefined)
    throw new Refusal(400, "the value must be given as {value, quality, timestamp}");
  const { value } = given;
  const quality = QUALITIES.find((name) => name === (given.quality ?? "Good"));
  const opcQuality = given.opcQuality ?? undefined;
  const timestamp = given.timestamp ?? undefined;
  if (!quality) throw new Refusal(400, `the quality is not one of ${QUALITIES.join(", ")}`);
  const hasValue = quality === "Good" || quality === "Uncertain";
  if (hasValue !== (value !== null))
    throw new Refusal(
      400,
      `with the quality ${quality} the value must ${hasValue ? "not " : ""}be null`,
    );
  const grade = { quality, opcQuality } as Grade;
  if ((opcQuality !== undefined && !Number.isInteger(opcQuality)) || !isConsistent(grade))
    throw new Refusal(400, `opcQuality must be an integer that agrees with the quality ${quality}`);
  if (timestamp !== undefined && (typeof timestamp !== "string" || !parseTime(timestamp)))
    throw new Refusal(400, "the timestamp is not a time as RFC 3339 has it");
  return { value, ...grade, timestamp };
}

export class Source {
  model: Model = new Map();
  private readonly subscriptions = new Map<string, Subscription>();
  private readonly modelChanged = new Alarm();
  private readonly monitor: Monitor;

  constructor(
    private readonly session: Session,
    private readonly options: InboundOptions,
  ) {
    this.monitor = new Monitor(session, options, {
      changed: (updates) => this.subscriptions.forEach((each) => each.offer(updates)),
      modelChanged: () => this.modelChanged.ring(),
      wants: (id) => [...this.subscriptions.values()].some((each) => each.registered.has(id)),
    });
    session.link.onLoss(() => this.subscriptions.forEach((each) => each.close()));
  }

  async start(): Promise<void> {
    await this.monitor.start();
    this.model = await browseModel(this.session, this.options.root);
  }

  /** Browses again from time to time, and when the server tells of a change. */
  follow(): Promise<never> {
    return this.session.link.repeat(this.options.refreshMs, this.modelChanged, async () => {
      await sleep(SETTLE_MS);
      this.model = await browseModel(this.session, this.options.root);
      const ids = [...this.subscriptions.values()].flatMap((each) => [...each.registered.keys()]);
      await this.monitor.remodel(ids, () => this.model);
    });
  }

  find(id: string): UaNode | Refusal {
    return this.model.get(id) ?? new Refusal(404, `there is no object "${id}"`);
  }

  async read(ids: string[]): Promise<(Vqt | Refusal)[]> {
    const nodes = ids.map((id) => this.find(id));
    const variables = nodes.flatMap((node) =>
      node instanceof Refusal || !isReadable(node) ? [] : node,
    );
    const samples = await this.session.read(
      variables.map(({ nodeId }) => ({ nodeId, attributeId: AttributeIds.Value })),
    );
    const values = new Map<UaNode, Vqt>(
      zip(variables, samples).map(([variable, sample]) => [variable, toVqt(variable.kind, sample)]),
    );
    return nodes.map((node) => (node instanceof Refusal ? node : (values.get(node) ?? noData())));
  }

  /** Each write is sent at most once. */
  async write(updates: [string, Json | undefined][]): Promise<(Refusal | null)[]> {
    const prepared = updates.map(([id, vqt]) => alone(() => this.prepare(id, vqt)));
    const writes = prepared.flatMap((write) => (write instanceof Refusal ? [] : write));
    const verdicts = new Map<WriteValueOptions, Refusal | null>();
    for (const batch of batches(writes, this.session.most.write))
      for (const [write, verdict] of await this.send(batch)) verdicts.set(write, verdict);
    return prepared.map((write) =>
      write instanceof Refusal ? write : (verdicts.get(write) ?? null),
    );
  }

  private prepare(id: string, given: Json | undefined): WriteValueOptions {
    const node = this.find(id);
    if (node instanceof Refusal) throw node;
    if (!node.kind || node.system["daisd:access"] === "read")
      throw new Refusal(403, `"${id}" is not writable`);
    const vqt = checkedVqt(given);
    return {
      nodeId: node.nodeId,
      attributeId: AttributeIds.Value,
      value: toDataValue(node.kind, vqt),
    };
  }

  private async send(batch: WriteValueOptions[]): Promise<[WriteValueOptions, Refusal | null][]> {
    const { link, services } = this.session;
    let refusal = link.cause && new Refusal(503, `not sent: ${causeOf(link.cause)}`);
    try {
      if (!refusal)
        return zip(batch, (await link.call(() => services.write(batch))).map(verdictOf));
    } catch (error) {
      refusal = /ServiceFault|serviceResult/i.test(causeOf(error))
        ? new Refusal(502, causeOf(error))
        : new Refusal(504, `it is not known whether the server took it: ${causeOf(error)}`);
    }
    return batch.map((write) => [write, refusal]);
  }

  subscribe(clientId: string, displayName: string): Subscription {
    if (this.subscriptions.size >= MOST_SUBSCRIPTIONS)
      throw new Refusal(429, `there are ${MOST_SUBSCRIPTIONS} subscriptions already`);
    const made: Subscription = new Subscription(clientId, displayName, () =>
      this.unsubscribe(made),
    );
    this.subscriptions.set(made.id, made);
    return made;
  }

  subscription(clientId: string, id: string): Subscription {
    const found = this.subscriptions.get(id);
    if (found?.clientId === clientId) return found;
    throw new Refusal(404, `there is no subscription "${id}"`);
  }

  unsubscribe(subscription: Subscription): void {
    subscription.close();
    this.subscriptions.delete(subscription.id);
    this.session.link.spawn(this.monitor.adjust(subscription.registered.keys(), () => this.model));
  }

  async register(to: Subscription, ids: string[], maxDepth: number): Promise<(Refusal | null)[]> {
    const nodes = ids.map((id) => this.find(id));
    const added = ids.filter((id) => this.model.has(id) && !to.registered.has(id));
    // A repeat is a mirror's heartbeat, so it must not wait behind other work.
    if (added.length === 0) return nodes.map((node) => (node instanceof Refusal ? node : null));
    for (const id of added) to.registered.set(id, maxDepth);
    const refused = await this.monitor.adjust(added, () => this.model);
    for (const id of refused.keys()) to.registered.delete(id);
    return nodes.map((node) =>
      node instanceof Refusal ? node : (refused.get(node.elementId) ?? null),
    );
  }

  async unregister(from: Subscription, ids: string[]): Promise<(Refusal | null)[]> {
    const nodes = ids.map((id) => (from.registered.delete(id) ? null : this.find(id)));
    await this.monitor.adjust(ids, () => this.model);
    return nodes.map((node) => (node instanceof Refusal ? node : null));
  }
}
