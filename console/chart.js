// Draws samples against time. A value holds until the next, so the line is one of steps.

import { svg } from "./dom.js";
import { clockOf, dayOf } from "./format.js";

/** @import { Sample } from "./types.js" */

/** @typedef {{time: number, height: number, sample: Sample}} Point The height is NaN in a gap. */
/** @typedef {{label: string, height: number}} Limit */
/**
 * @typedef {object} Plot
 * @property {Point[]} points In order of time.
 * @property {number} start
 * @property {number} end
 * @property {number} heldUntil When the last point stops counting.
 * @property {boolean} binary
 * @property {Limit[]} limits
 * @property {Point | undefined} chosen
 */

const HEIGHT = 220;
const TOP = 10;
const BOTTOM = HEIGHT - 24;
const RIGHT = 8;
const LETTER_WIDTH = 7.5;
const DAY = 86_400;
const TIME_STEPS = [
  1, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200,
];

/** @param {Sample} sample @returns {Point} */
export function pointOf(sample) {
  const usable = sample.value !== null && !sample.quality.startsWith("bad");
  const height = sample.value === "true" ? 1 : sample.value === "false" ? 0 : Number(sample.value);
  const time = Date.parse(sample.time ?? "");
  return { time, height: usable && Number.isFinite(height) ? height : NaN, sample };
}

/** The first of 1, 2, 5, 10, 20... that is at least `rough`. @param {number} rough */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

/** The range of the vertical axis, and its marks. Halves keep huge ranges finite. @param {Plot} plot */
function heightAxis({ points, binary }) {
  if (binary)
    return {
      low: -0.15,
      high: 1.15,
      marks: [
        { at: 0, text: "false" },
        { at: 1, text: "true" },
      ],
    };
  const heights = points.map((point) => point.height).filter(Number.isFinite);
  if (heights.length === 0) return { low: 0, high: 0, marks: [] };
  const least = Math.min(...heights);
  const most = Math.max(...heights);
  const room = Math.max(
    (most / 2 - least / 2) / 4 || Math.abs(most) / 20 || 1,
    Math.abs(most) * 1e-12,
    1e-300,
  );
  const low = Math.max(least - room, -Number.MAX_VALUE);
  const high = Math.min(most + room, Number.MAX_VALUE);
  const step = roundStep((high / 2 - low / 2) / 3);
  const marks = Array.from({ length: 8 }, (_, i) => (Math.ceil(low / step) + i) * step)
    .filter((at) => at <= high)
    .map((at) => ({ at, text: String(Number(at.toPrecision(14))) }));
  return { low, high, marks };
}

/** Round times in this machine's zone. @param {number} start @param {number} end @param {number} most */
function timeMarks(start, end, most) {
  const rough = (end - start) / 1000 / most;
  const step = TIME_STEPS.find((one) => one >= rough) ?? DAY * Math.max(1, roundStep(rough / DAY));
  const shift = new Date(end).getTimezoneOffset() * 60;
  const marks = [];
  for (let i = Math.ceil((start / 1000 - shift) / step); (i * step + shift) * 1000 <= end; i++) {
    const date = new Date((i * step + shift) * 1000);
    const clock = step < 60 ? clockOf(date) : clockOf(date).slice(0, 5);
    marks.push({
      at: date.getTime(),
      text: step >= DAY || clock === "00:00" ? dayOf(date) : clock,
    });
  }
  return marks;
}

/**
 * @param {Plot} plot @param {(time: number) => number} x @param {(height: number) => number} y
 * @returns {SVGElement[]} Good stretches are solid, uncertain ones dashed, and bad ones a band.
 */
function lines({ points, heldUntil }, x, y) {
  const paths = { good: "", uncertain: "", bad: "" };
  let last = "";
  points.forEach(({ time, height, sample }, i) => {
    const from = x(time).toFixed(1);
    const to = Math.max(x(points[i + 1]?.time ?? heldUntil), x(time) + 0.1).toFixed(1);
    const kind = Number.isNaN(height)
      ? "bad"
      : sample.quality.startsWith("good")
        ? "good"
        : "uncertain";
    if (kind !== "bad")
      paths[kind] += `${kind === last ? "V" : `M${from} `}${y(height).toFixed(1)}H${to}`;
    else if (sample.quality !== "no data") paths.bad += `M${from} ${TOP}H${to}V${BOTTOM}H${from}Z`;
    last = kind;
  });
  return Object.entries(paths).flatMap(([kind, d]) =>
    d ? svg("path", { class: `line ${kind}`, d }) : [],
  );
}

/** @param {Plot} plot @param {number} width */
export function drawChart(plot, width) {
  const { start, end, chosen } = plot;
  const { low, high, marks } = heightAxis(plot);
  const left = 14 + LETTER_WIDTH * Math.max(3, ...marks.map((mark) => mark.text.length));
  const right = width - RIGHT;
  const x = (/** @type {number} */ time) =>
    left + (right - left) * Math.min(1, Math.max(0, (time - start) / (end - start)));
  const y = (/** @type {number} */ height) =>
    BOTTOM - (BOTTOM - TOP) * ((height / 2 - low / 2) / (high / 2 - low / 2));
  /** @param {string} classes @param {number} height */
  const level = (classes, height) =>
    svg("path", { class: classes, d: `M${left} ${y(height)}H${right}` });

  const grid = marks.flatMap(({ at, text }) => [
    level("grid", at),
    svg("text", { x: left - 8, y: y(at) + 4, "text-anchor": "end" }, text),
  ]);
  const times = timeMarks(start, end, Math.max(2, (right - left) / 100))
    .filter(({ at }) => x(at) < right - 24)
    .flatMap(({ at, text }) => [
      svg("path", { class: "grid", d: `M${x(at)} ${TOP}V${BOTTOM + 4}` }),
      svg("text", { x: x(at), y: HEIGHT - 5, "text-anchor": "middle" }, text),
    ]);
  const limits = plot.limits
    .filter(({ height }) => height > low && height < high)
    .flatMap(({ label, height }) => [
      level("limit", height),
      svg("text", { x: left + 6, y: y(height) - 4 }, `${label} ${height}`),
    ]);
  const dotted = chosen ?? plot.points.at(-1);
  const picture = svg(
    "svg",
    { width, height: HEIGHT, "aria-hidden": "true" },
    ...grid,
    ...times,
    ...limits,
    ...lines(plot, x, y),
    chosen && svg("path", { class: "limit", d: `M${x(chosen.time)} ${TOP}V${BOTTOM}` }),
    dotted &&
      !Number.isNaN(dotted.height) &&
      svg("circle", { cx: x(chosen?.time ?? plot.heldUntil), cy: y(dotted.height), r: 3.5 }),
  );
  const timeAt = (/** @type {number} */ offset) =>
    start + ((offset - left) / (right - left)) * (end - start);
  return { picture, timeAt };
}
