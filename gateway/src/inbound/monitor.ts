// The monitored items: one for each variable that some i3X subscription has registered.
import { promisify } from "node:util";
import {
  AttributeIds,
  DataChangeNotification,
  EventFilter,
  EventNotificationList,
  makeNodeId,
  MonitoringMode,
  NodeId,
  ObjectIds,
  ObjectTypeIds,
  ofType,
  PublishRequest,
  StatusChangeNotification,
  StatusCodes,
  TimestampsToReturn,
} from "node-opcua-client";
import type { PublishResponse, SubscriptionAcknowledgementOptions } from "node-opcua-types";
import { Refusal, type Update } from "../i3x.js";
import { Turns } from "../link.js";
import { batches, zip } from "../lists.js";
import { causeOf } from "../log.js";
import type { InboundOptions } from "../options.js";
import { CONFIG_ERROR, isGood } from "../quality.js";
import { noData, toVqt } from "../samples.js";
import { isReadable, type Model, type Variable } from "./model.js";
import { PATIENCE, type Session } from "./session.js";

const PUBLISH_REQUESTS = 4;
const NOTIFICATIONS_PER_PUBLISH = 5000;
const QUEUE_SIZE = 10;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MODEL_EVENTS = 1; // The handle of the one item that is not a variable's.

interface UaSubscription {
  id: number;
  size: number;
}

interface Item {
  variable: Variable;
  handle: number;
  /** Absent until the server has made it. */
  place?: { subscription: UaSubscription; id: number };
  /** Its node was deleted. One that is made again under the same id needs a new item. */
  orphaned?: boolean;
}

export interface Listener {
  changed(updates: Update[]): void;
  modelChanged(): void;
  /** Whether any subscription has registered this. */
  wants(elementId: string): boolean;
}

function misconfigured(elementId: string): Update {
  return { elementId, ...noData(), quality: "Bad", opcQuality: CONFIG_ERROR };
}

export class Monitor {
  private readonly items = new Map<string, Item>();
  private readonly byHandle = new Map<number, Item>();
  private readonly subscriptions: UaSubscription[] = [];
  private readonly turns = new Turns();
  private acknowledgements: SubscriptionAcknowledgementOptions[] = [];
  private lastHandle = MODEL_EVENTS;
  private publishers = 0;
  /** The longest that the server may hold a Publish request that is next in turn. */
  private keepAliveMs = 0;

  constructor(
    private readonly session: Session,
    private readonly options: InboundOptions,
    private readonly listener: Listener,
  ) {}

  /** Asks for the events that tell of model changes. Many servers have none, and refuse. */
  async start(): Promise<void> {
    const subscription = await this.subscribe();
    const type = makeNodeId(ObjectTypeIds.BaseEventType);
    const filter = new EventFilter({
      selectClauses: [
        { typeDefinitionId: type, browsePath: ["EventType"], attributeId: AttributeIds.Value },
      ],
      whereClause: { elements: [ofType(makeNodeId(ObjectTypeIds.BaseModelChangeEventType))] },
    });
    const item = {
      itemToMonitor: {
        nodeId: makeNodeId(ObjectIds.Server),
        attributeId: AttributeIds.EventNotifier,
      },
      monitoringMode: MonitoringMode.Reporting,
      requestedParameters: { clientHandle: MODEL_EVENTS, queueSize: 1, filter },
    };
    const request = { subscriptionId: subscription.id, itemsToCreate: [item] };
    subscription.size++;
    await this.session.link
      .call(() => this.session.services.createMonitoredItems(request))
      .catch(() => undefined);
  }

  /** Makes and deletes items for these ids, as the model and the listener now have it. Gives the
   * ids that the server would not monitor. */
  adjust(ids: Iterable<string>, model: () => Model): Promise<Map<string, Refusal>> {
    return this.turns.take(async () => {
      const stale: Item[] = [];
      const fresh: Item[] = [];
      const gone: Update[] = [];
      for (const id of new Set(ids)) {
        const node = model().get(id);
        const wanted = this.listener.wants(id);
        const item = this.items.get(id);
        if (item && wanted && isReadable(node) && this.stillServes(item, node)) {
          item.variable = node;
          continue;
        }
        if (item) stale.push(this.forget(item));
        if (wanted && isReadable(node)) fresh.push(this.remember(node));
        else if (wanted && item) gone.push(misconfigured(id));
      }
      this.listener.changed(gone);
      try {
        await this.delete(stale);
        return await this.create(fresh);
      } catch (error) {
        this.session.link.lose(error); // What the server now monitors is not known.
        throw error;
      }
    });
  }

  /** After a new browse. */
  async remodel(ids: Iterable<string>, model: () => Model): Promise<void> {
    const refused = await this.adjust(ids, model);
    this.listener.changed(Array.from(refused.keys(), misconfigured));
  }

  private stillServes({ variable, orphaned }: Item, { nodeId, kind }: Variable): boolean {
    const sameKind = variable.kind.scalar === kind.scalar && variable.kind.array === kind.array;
    return !orphaned && sameKind && NodeId.sameNodeId(variable.nodeId, nodeId);
  }

  private remember(variable: Variable): Item {
    const item = { variable, handle: ++this.lastHandle };
    this.items.set(variable.elementId, item);
    this.byHandle.set(item.handle, item);
    return item;
  }

  private forget(item: Item): Item {
    this.items.delete(item.variable.elementId);
    this.byHandle.delete(item.handle);
    return item;
  }

  private async create(items: Item[]): Promise<Map<string, Refusal>> {
    const { link, services, most } = this.session;
    const refused = new Map<string, Refusal>();
    const refuse = (item: Item, cause: string): void => {
      const refusal = new Refusal(502, `the OPC UA server will not monitor it: ${cause}`);
      refused.set(this.forget(item).variable.elementId, refusal);
    };
    for (let first = 0; first < items.length;) {
      let subscription = this.subscriptions.find(({ size }) => size < most.subscription);
      try {
        subscription ??= await this.subscribe();
      } catch (error) {
        if (link.cause) throw error;
        for (const item of items.slice(first)) refuse(item, causeOf(error));
        break;
      }
      const room = Math.min(most.monitor, most.subscription - subscription.size);
      const batch = items.slice(first, (first += room));
      const request = {
        subscriptionId: subscription.id,
        timestampsToReturn: TimestampsToReturn.Both,
        itemsToCreate: batch.map(({ variable, handle }) => ({
          itemToMonitor: { nodeId: variable.nodeId, attributeId: AttributeIds.Value },
          monitoringMode: MonitoringMode.Reporting,
          requestedParameters: {
            clientHandle: handle,
            samplingInterval: this.options.samplingMs,
            queueSize: QUEUE_SIZE,
            discardOldest: true,
          },
        })),
      };
      const { results } = await link.call(() => services.createMonitoredItems(request));
      for (const [item, { statusCode, monitoredItemId }] of zip(batch, results))
        if (isGood(statusCode)) {
          item.place = { subscription, id: monitoredItemId };
          subscription.size++;
        } else refuse(item, statusCode.name);
    }
    return refused;
  }

  private async delete(items: Item[]): Promise<void> {
    const { link, services, most } = this.session;
    for (const subscription of this.subscriptions) {
      const ids = items.flatMap(({ place }) =>
        place?.subscription === subscription ? place.id : [],
      );
      subscription.size -= ids.length;
      for (const monitoredItemIds of batches(ids, most.monitor)) {
        const request = { subscriptionId: subscription.id, monitoredItemIds };
        await link.call(() => services.deleteMonitoredItems(request));
      }
    }
  }

  private async subscribe(): Promise<UaSubscription> {
    const { link, services } = this.session;
    const { publishingMs, timeoutMs } = this.options;
    const cycles = Math.ceil(timeoutMs / Math.max(publishingMs, 50) / PUBLISH_REQUESTS);
    const made = await link.call(() =>
      services.createSubscription({
        requestedPublishingInterval: publishingMs,
        requestedMaxKeepAliveCount: cycles,
        requestedLifetimeCount: cycles * PUBLISH_REQUESTS * PATIENCE,
        maxNotificationsPerPublish: NOTIFICATIONS_PER_PUBLISH,
        publishingEnabled: true,
      }),
    );
    const keepAliveMs = made.revisedPublishingInterval * made.revisedMaxKeepAliveCount;
    this.keepAliveMs = Math.max(this.keepAliveMs, keepAliveMs);
    const subscription = { id: made.subscriptionId, size: 0 };
    this.subscriptions.push(subscription);
    while (this.publishers < PUBLISH_REQUESTS) link.spawn(this.keepPublishing());
    return subscription;
  }

  /** Keeps one Publish request with the server. Any answer lost would be changes lost, so a
   * failure ends the link, and with it comes a fresh start. */
  private async keepPublishing(): Promise<void> {
    const { link, services } = this.session;
    const publish = promisify(services.publish.bind(services));
    this.publishers++;
    for (;;) {
      const patienceMs = PUBLISH_REQUESTS * this.keepAliveMs + PATIENCE * this.options.timeoutMs;
      const timeoutHint = Math.min(Math.ceil(patienceMs), LONGEST_TIMER_MS);
      const subscriptionAcknowledgements = this.acknowledgements;
      this.acknowledgements = [];
      const request = new PublishRequest({
        requestHeader: { timeoutHint },
        subscriptionAcknowledgements,
      });
      try {
        this.receive(await link.call(() => publish(request)));
      } catch (error) {
        if (!/BadTooManyPublishRequests/.test(causeOf(error)) || --this.publishers === 0)
          throw error;
        return;
      }
    }
  }

  private receive({ subscriptionId, notificationMessage }: PublishResponse): void {
    const { sequenceNumber, notificationData } = notificationMessage;
    if (!notificationData?.length) return;
    this.acknowledgements.push({ subscriptionId, sequenceNumber });
    const updates: Update[] = [];
    for (const data of notificationData) {
      if (data instanceof StatusChangeNotification)
        throw new Error(`the server ended the subscription: ${data.status.name}`);
      if (data instanceof EventNotificationList) this.listener.modelChanged();
      if (!(data instanceof DataChangeNotification)) continue;
      for (const { clientHandle, value } of data.monitoredItems ?? []) {
        const item = this.byHandle.get(clientHandle);
        if (!item) continue;
        const { name } = value.statusCode;
        item.orphaned = [
          StatusCodes.BadNodeIdUnknown.name,
          StatusCodes.BadNodeIdInvalid.name,
        ].includes(name);
        if (value.statusCode.hasSemanticChangedBit) this.listener.modelChanged();
        updates.push({ elementId: item.variable.elementId, ...toVqt(item.variable.kind, value) });
      }
    }
    this.listener.changed(updates);
  }
}
