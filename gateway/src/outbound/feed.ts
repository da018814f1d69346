// Keeping the address space's model and values those of daisd, for as long as one link lasts.
import type { I3xObject, ObjectType, Update } from "../i3x.js";
import { Alarm, Turns } from "../link.js";
import { batches, zip } from "../lists.js";
import type { Daisd } from "./daisd.js";
import { makePlan } from "./plan.js";
import type { Space } from "./space.js";

const READS_AT_ONCE = 2000;

export class Feed {
  private registered = new Set<string>();
  /** What the stream has brought while a read is under way, and so may be newer than its answer. */
  private overtaken?: Set<string>;
  private readonly turns = new Turns();
  private rereading = false;

  constructor(
    private readonly daisd: Daisd,
    private readonly space: Space,
    private readonly modelChanged: () => void,
  ) {}

  async start(): Promise<void> {
    await this.daisd.subscribe(
      (updates) => this.receive(updates),
      () => this.reread(),
    );
    await this.refresh();
  }

  /** i3X gives no notice of model changes, so this lists the model again and again. */
  follow(pauseMs: number): Promise<never> {
    return this.daisd.link.repeat(pauseMs, new Alarm(), () => this.refresh());
  }

  private async refresh(): Promise<void> {
    const objects = await this.daisd.get<I3xObject[]>("/objects?includeMetadata=true");
    const types = await this.daisd.get<ObjectType[]>("/objecttypes");
    const { fresh, changed } = await this.space.adopt(makePlan(types, objects));
    const before = this.registered;
    this.registered = new Set(this.space.elementIds());
    const added = [...this.registered].filter((id) => fresh.has(id) || !before.has(id));
    await this.daisd.change(
      "unregister",
      [...before].filter((id) => !this.registered.has(id)),
    );
    await this.daisd.change("register", added);
    await this.turns.take(() => this.read(added));
    if (changed) this.modelChanged();
  }

  private receive(updates: Update[]): void {
    for (const update of updates) {
      this.overtaken?.add(update.elementId);
      this.space.show(update.elementId, update);
    }
  }

  /** For when daisd's queue has overflowed. */
  private reread(): void {
    if (this.rereading) return;
    this.rereading = true;
    const job = (): Promise<void> => {
      this.rereading = false;
      return this.read([...this.registered]);
    };
    this.daisd.link.spawn(this.turns.take(job));
  }

  private async read(ids: string[]): Promise<void> {
    for (const batch of batches(ids, READS_AT_ONCE)) {
      const overtaken = (this.overtaken = new Set());
      for (const [id, vqt] of zip(batch, await this.daisd.read(batch)))
        if (!overtaken.has(id)) this.space.show(id, vqt);
    }
    this.overtaken = undefined;
  }
}
