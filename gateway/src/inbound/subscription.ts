// One i3X subscription: its queue, and the sync or the stream that empties it.
import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import { Refusal, type Update } from "../i3x.js";
import { stringify } from "../json.js";

/** A queue holds this many updates, and two more for each registered object. */
const QUEUE_BASE = 50_000;
const UPDATES_PER_EVENT = 1000;
const IDLE_MS = 300_000;
const HEARTBEAT_MS = 15_000;

interface Batch {
  sequenceNumber: number;
  updates: Update[];
}

export class Subscription {
  readonly id = randomUUID();
  /** elementId to maxDepth. */
  readonly registered = new Map<string, number>();
  private queue: Update[] = [];
  private unacknowledged: Batch[] = [];
  private lastNumber = 0;
  /** Updates dropped that the client has not been told of. */
  private shed = 0;
  private stream?: ServerResponse;
  private readonly expiry: NodeJS.Timeout;

  constructor(
    readonly clientId: string,
    readonly displayName: string,
    expire: () => void,
  ) {
    this.expiry = setInterval(() => this.stream ?? expire(), IDLE_MS);
  }

  private get room(): number {
    return QUEUE_BASE + 2 * this.registered.size;
  }

  /** A full queue sheds all but the latest update of each object, which is never lost. */
  offer(updates: Update[]): void {
    for (const update of updates)
      if (this.registered.has(update.elementId)) this.queue.push(update);
    this.flush();
    if (this.queue.length <= this.room) return;
    const latest = new Map(this.queue.map((update) => [update.elementId, update]));
    this.shed += this.queue.length - latest.size;
    this.queue = this.queue.filter((update) => latest.get(update.elementId) === update);
  }

  sync(acknowledged: unknown): { batches: Batch[]; shed: boolean } {
    if (this.stream) throw new Refusal(400, "the subscription has an open stream");
    this.expiry.refresh();
    if (typeof acknowledged === "number" && Number.isInteger(acknowledged))
      this.unacknowledged = this.unacknowledged.filter(
        ({ sequenceNumber }) => acknowledged !== -1 && sequenceNumber > acknowledged,
      );
    if (this.shed) this.lastNumber++;
    if (this.queue.length > 0)
      this.unacknowledged.push({ sequenceNumber: ++this.lastNumber, updates: this.queue });
    this.queue = [];
    let held = 0;
    const over = this.unacknowledged.findLastIndex(
      ({ updates }) => (held += updates.length) > this.room,
    );
    const dropped = this.unacknowledged.splice(
      0,
      Math.min(over + 1, this.unacknowledged.length - 1),
    );
    const shed = this.shed > 0 || dropped.length > 0;
    this.shed = 0;
    return { batches: this.unacknowledged, shed };
  }

  /** A new stream takes over from the old. */
  attach(stream: ServerResponse): void {
    this.stream?.end();
    this.stream = stream;
    this.queue = [...this.unacknowledged.flatMap(({ updates }) => updates), ...this.queue];
    this.unacknowledged = [];
    stream.writeHead(200, { "Content-Type": "text/event-stream", "Cache-Control": "no-store" });
    stream.flushHeaders();
    const heartbeat = setInterval(() => {
      if (this.stream === stream && !stream.writableNeedDrain) stream.write(":\n\n");
    }, HEARTBEAT_MS);
    stream.on("drain", () => this.flush());
    stream.on("close", () => {
      clearInterval(heartbeat);
      if (this.stream !== stream) return;
      this.stream = undefined;
      this.expiry.refresh();
    });
    this.flush();
  }

  close(): void {
    clearInterval(this.expiry);
    this.stream?.end();
    this.stream = undefined;
  }

  private flush(): void {
    while (this.stream && !this.stream.writableNeedDrain && this.queue.length > 0) {
      const notice = this.shed ? `: ${this.shed} updates were dropped\n\n` : "";
      this.shed = 0;
      this.stream.write(`${notice}data: ${stringify(this.queue.splice(0, UPDATES_PER_EVENT))}\n\n`);
    }
  }
}
