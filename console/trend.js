// The trend of one item: its history, and then each value that the page sees. The history is read
// again now and then, which fills in whatever came between two looks.

import { ask } from "./api.js";
import { drawChart, pointOf } from "./chart.js";
import { card, h, muted, problemBox, select, update } from "./dom.js";
import { flag, localTime, quality, valueOf } from "./format.js";
import { follow, now } from "./pulse.js";

/** @import { Point } from "./chart.js" */
/** @import { Item } from "./types.js" */

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const ALL = 0;
/** @type {[number, string][]} */
const SPANS = [
  [5 * MINUTE, "5 minutes"],
  [60 * MINUTE, "1 hour"],
  [DAY, "24 hours"],
  [30 * DAY, "30 days"],
  [ALL, "All history"],
];
const TRENDED_TYPES = ["double", "int", "int64", "unsigned", "uint64", "boolean"];
const LIMITS = new Map([
  ["hiHiLimit", "HiHi"],
  ["hiLimit", "Hi"],
  ["loLimit", "Lo"],
  ["loLoLimit", "LoLo"],
]);

export class Trend {
  /** @type {Item[]} */
  #items = [];
  /** @type {Point[]} */
  #points = [];
  /** Which item and span the points are of. */
  #loaded = "";
  #cut = false;
  /** The time under the pointer, or the one chosen by the keys. @type {number | undefined} */
  #probe;
  #timeAt = (/** @type {number} */ offset) => offset;
  #item = h("select", { "aria-label": "Item", onchange: () => this.#reload() });
  #span = select(
    { "aria-label": "Span", onchange: () => this.#reload() },
    SPANS.map(([span, text]) => [String(span), text]),
  );
  #readout = h("p", { class: "readout", id: "readout" });
  #chart = h("div", {
    class: "chart live",
    tabindex: 0,
    role: "img",
    "aria-label": "Trend. The arrow keys step through its samples.",
    "aria-describedby": "readout",
  });
  #reload;

  /** @param {string} id @param {AbortSignal} signal */
  constructor(id, signal) {
    const problem = problemBox();
    const tools = h("div", { class: "tools" }, this.#item, this.#span);
    this.element = card("Trend", tools, problem, this.#chart, this.#readout);
    this.element.hidden = true;
    this.#chart.addEventListener("pointermove", (event) =>
      this.#probeAt(this.#timeAt(event.clientX - this.#chart.getBoundingClientRect().left)),
    );
    this.#chart.addEventListener("pointerleave", () => this.#probeAt(undefined));
    this.#chart.addEventListener("blur", () => this.#probeAt(undefined));
    this.#chart.addEventListener("keydown", (event) => this.#press(event));
    const round = () => Math.floor(now() / Math.min((this.#length || DAY) / 20, 10 * MINUTE));
    this.#reload = follow(
      signal,
      problem,
      () => [this.#wanted, round()],
      () => this.#load(id, signal),
    );
  }

  get #length() {
    return Number(this.#span.value);
  }

  get #current() {
    return this.#items.find((item) => item.label === this.#item.value);
  }

  get #wanted() {
    return `${this.#span.value} ${this.#item.value}`;
  }

  /** Takes the node's items as they are now. @param {Item[]} items */
  show(items) {
    const trended = items.filter(
      (item) => item.live && item.access !== "write" && TRENDED_TYPES.includes(item.type),
    );
    const chosen = this.#item.value;
    const first = trended.find((item) => item.type !== "boolean") ?? trended[0];
    this.#items = items;
    update(this.#item, ...trended.map(({ label }) => h("option", { value: label }, label)));
    this.#item.value = trended.some(({ label }) => label === chosen)
      ? chosen
      : (first?.label ?? "");
    this.#item.hidden = trended.length < 2;
    this.element.hidden = !first;
    // Old data, such as an imported series, would be a flat line in any recent span.
    if (!chosen && now() - Date.parse(first?.time ?? "") > DAY) this.#span.value = String(ALL);
    this.#reload();
    this.#draw();
  }

  /** @param {string} id @param {AbortSignal} signal */
  async #load(id, signal) {
    if (!this.#current) return;
    const wanted = this.#wanted;
    const start = this.#length ? new Date(now() - this.#length).toISOString() : undefined;
    // With no end but now, the samples of a series that is long past would share one column.
    const last = this.#current.time;
    const end = !start && now() - Date.parse(last ?? "") > MINUTE ? last : undefined;
    const { samples, cut } = await ask("trend", { id, item: this.#item.value, start, end }, signal);
    this.#points = samples.map(pointOf);
    this.#cut = cut;
    this.#loaded = wanted;
    this.#draw();
  }

  /** @param {number | undefined} time */
  #probeAt(time) {
    this.#probe = time;
    this.#readout.ariaLive = time === undefined ? "off" : "polite";
    this.#draw();
  }

  /** The index of the point that holds at the probe, or -1. */
  get #probed() {
    return this.#points.findLastIndex((point) => point.time <= (this.#probe ?? -Infinity));
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.preventDefault();
    const at = this.#probe ?? Infinity;
    const next =
      event.key === "ArrowLeft"
        ? this.#points.findLast((point) => point.time < at)
        : this.#points.find((point) => point.time > at);
    if (next) this.#probeAt(next.time);
  }

  #draw() {
    const item = this.#current;
    if (!item || this.#loaded !== this.#wanted) return;
    const latest = pointOf(item);
    if (
      latest.time > (this.#points.at(-1)?.time ?? -Infinity) &&
      latest.time <= now() &&
      !this.#cut
    )
      this.#points.push(latest);
    const last = this.#points.at(-1)?.time ?? now();
    const end = this.#length ? now() : last;
    const start = this.#length
      ? end - this.#length
      : Math.min(this.#points[0]?.time ?? end, end - MINUTE);
    this.#points.splice(
      0,
      Math.max(
        0,
        this.#points.findLastIndex((point) => point.time <= start),
      ),
    );

    const limits = this.#items.flatMap(({ label, value }) => {
      const name = item.label === "value" && value !== null && LIMITS.get(label);
      return name ? { label: name, height: Number(value) } : [];
    });
    const points = this.#points;
    const chosen = points[this.#probed];
    const binary = item.type === "boolean";
    const plot = { points, start, end, heldUntil: this.#cut ? last : end, binary, limits, chosen };
    const { picture, timeAt } = drawChart(plot, this.#chart.clientWidth);
    this.#timeAt = timeAt;
    update(this.#chart, picture);
    update(this.#readout, ...this.#describe(item, chosen));
  }

  /** @param {Item} item @param {Point | undefined} chosen */
  #describe({ unit }, chosen) {
    /** @param {string} label @param {Point} point */
    const figure = (label, { sample }) =>
      h("span", {}, muted(`${label} `), valueOf({ ...sample, unit }));
    if (chosen) return [figure(localTime(chosen.time), chosen), quality(chosen.sample.quality)];
    const drawn = this.#points.filter((point) => !Number.isNaN(point.height));
    const hasGap = this.#points.some(
      (point) => Number.isNaN(point.height) && point.sample.quality !== "no data",
    );
    return [
      drawn.length === 0 && muted("There is no value in this span."),
      drawn.length > 0 &&
        figure(
          "Lowest",
          drawn.reduce((a, b) => (b.height < a.height ? b : a)),
        ),
      drawn.length > 0 &&
        figure(
          "Highest",
          drawn.reduce((a, b) => (b.height > a.height ? b : a)),
        ),
      hasGap && flag("bad", "Shaded: bad, or not a number"),
      drawn.some((point) => !point.sample.quality.startsWith("good")) &&
        flag("uncertain", "Dashed: uncertain"),
      this.#cut && muted("The span has too many samples, so its end is left out."),
    ];
  }
}
