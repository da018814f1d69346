// The life of a connection to the other side: noticing that it is lost, and making the next.
import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, log } from "./log.js";

const TICKS = 5;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;

/** One connection, from the first attempt until it is lost. It never comes back. */
export class Link {
  /** Why it was lost. */
  cause?: Error;
  /** Asks the other side for a sign of life. */
  probe?: () => Promise<unknown>;
  private silentTicks = 0;
  private probing = false;
  private readonly waiting = new Set<(cause: Error) => void>();
  private readonly timer: NodeJS.Timeout;

  /** Silence is counted in ticks, so that a stall of this process is not held against the peer. */
  constructor(timeoutMs: number) {
    this.timer = setInterval(() => {
      if (++this.silentTicks >= TICKS) this.lose(new Error(`no answer for ${timeoutMs / 1000} s`));
      else if (this.probe && !this.probing) {
        this.probing = true;
        this.spawn(this.probe().then(() => (this.probing = false)));
      }
    }, timeoutMs / TICKS);
  }

  heard(): void {
    this.silentTicks = 0;
  }

  lose(cause: unknown): void {
    if (this.cause) return;
    this.cause = cause instanceof Error ? cause : new Error(String(cause));
    clearInterval(this.timer);
    for (const notify of this.waiting) notify(this.cause);
    this.waiting.clear();
  }

  /** Calls `notify` when the link is lost, or now if it has been. */
  onLoss(notify: (cause: Error) => void): void {
    if (this.cause) notify(this.cause);
    else this.waiting.add(notify);
  }

  /** Starts a call unless the link is lost, and waits for it no longer than the link lasts. */
  call<T>(start: () => Promise<T>): Promise<T> {
    return this.during(() => start().finally(() => this.heard()));
  }

  /** Lets work go on in the background. Its failure is the end of the link. */
  spawn(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.lose(error));
  }

  /** Does `work` after each pause or `alarm`, until the link is lost. */
  async repeat(pauseMs: number, alarm: Alarm, work: () => Promise<void>): Promise<never> {
    for (;;) {
      const timer = setTimeout(() => alarm.ring(), pauseMs);
      await this.during(() => alarm.wait()).finally(() => clearTimeout(timer));
      await work();
    }
  }

  private during<T>(start: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.onLoss(reject);
      if (!this.cause)
        void start()
          .then(resolve, reject)
          .finally(() => this.waiting.delete(reject));
    });
  }
}

/** Wakes one waiter. Rings that nobody waited for count as one. */
export class Alarm {
  private rung = false;
  private wake?: () => void;

  ring(): void {
    this.rung = true;
    this.wake?.();
  }

  async wait(): Promise<void> {
    if (!this.rung) await new Promise<void>((resolve) => (this.wake = resolve));
    this.rung = false;
  }
}

/** Runs jobs one after another. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<T>(job: () => Promise<T>): Promise<T> {
    const result = this.last.then(job);
    this.last = result.catch(() => undefined);
    return result;
  }
}

export interface Peer {
  url: string;
  timeoutMs: number;
  /** Connects, calls `up`, and goes on until the link is lost. */
  serve(link: Link, up: (summary: string) => void): Promise<never>;
  down(cause: string): void;
}

/** Connects again and again, with back-off, until told to stop. */
export async function stayLinked(peer: Peer, stop: AbortSignal): Promise<void> {
  let pauseMs = FIRST_PAUSE_MS;
  let reported = "";
  while (!stop.aborted) {
    const link = new Link(peer.timeoutMs);
    const leave = (): void => link.lose(stop.reason);
    let upSince = Infinity;
    stop.addEventListener("abort", leave);
    link.onLoss((error) => {
      const cause = `${peer.url}: ${causeOf(error)}`;
      if (cause !== reported && !stop.aborted) log(cause);
      reported = cause;
      peer.down(cause);
      if (performance.now() - upSince > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
    });
    const up = (summary: string): void => {
      log(`${peer.url}: connected, ${summary}`);
      reported = "";
      upSince = performance.now();
    };
    await peer.serve(link, up).catch((error: unknown) => link.lose(error));
    stop.removeEventListener("abort", leave);
    await sleep(pauseMs, undefined, { signal: stop }).catch(() => undefined);
    pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
  }
}
