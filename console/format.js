// How times, values, qualities and severities look. What is normal is grey; what is not has a
// colour, a shape and a word.

import { h, muted, own } from "./dom.js";
import { now } from "./pulse.js";
import { nodeUrl } from "./route.js";

/** @import { Item, Mark, Sample } from "./types.js" */

/** @param {number} number */
export const count = (number) => number.toLocaleString("en");

/** @param {number} number @param {string} noun */
export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} number */
const two = (number) => String(number).padStart(2, "0");

/** @param {Date} date */
export const dayOf = (date) =>
  `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;

/** @param {Date} date */
export const clockOf = (date) =>
  [date.getHours(), date.getMinutes(), date.getSeconds()].map(two).join(":");

/** In this machine's zone. @param {string | number} time */
export function localTime(time) {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : `${dayOf(date)} ${clockOf(date)}`;
}

/** @param {string | null} time */
export const moment = (time) => (time ? h("time", { title: time }, localTime(time)) : muted("–"));

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 172_800) return `${Math.floor(seconds / 3600)} h`;
  return `${count(Math.floor(seconds / 86_400))} days`;
}

/** @param {string | null} time */
export function age(time) {
  const seconds = (now() - Date.parse(time ?? "")) / 1000;
  if (!time || Number.isNaN(seconds)) return moment(time);
  const text = seconds < -2 ? `${duration(-seconds)} ahead` : duration(Math.max(seconds, 0));
  return h("time", { class: "muted", title: localTime(time) }, text);
}

/** @param {"high" | "medium" | "low" | "bad" | "uncertain"} tone @param {string} text @param {boolean} [filled] */
export const flag = (tone, text, filled = false) =>
  h("span", { class: `flag ${tone}${filled ? " filled" : ""}` }, text);

/** @param {string} text */
export function quality(text) {
  if (text.startsWith("bad")) return flag("bad", text);
  return text.startsWith("uncertain") ? flag("uncertain", text) : muted(text);
}

/** In thirds of the range from 1 to 1000. @param {number} severity */
const toneOf = (severity) => (severity > 666 ? "high" : severity > 333 ? "medium" : "low");

/** @param {number} severity @param {boolean} [filled] */
export function severityFlag(severity, filled) {
  const word = { high: "Critical", medium: "Warning", low: "Notice" }[toneOf(severity)];
  return flag(toneOf(severity), `${word} ${severity}`, filled);
}

/** The alarms at and below a node. @param {Mark | undefined} mark */
export function markFlag(mark) {
  if (!mark?.count) return null;
  const element = flag(toneOf(mark.severity), count(mark.count), mark.unacknowledged > 0);
  element.title = `${plural(mark.count, "alarm")}, ${count(mark.unacknowledged)} unacknowledged`;
  element.role = "img";
  element.ariaLabel = element.title;
  return element;
}

/** The labels of a pathname, decoded. @param {string} pathname */
const labelsOf = (pathname) => pathname.split("/").slice(1).map(decodeURIComponent);

/** A link that shows a pathname as people read it. @param {string} pathname @param {string} [view] */
export function pathLink(pathname, view) {
  const labels = labelsOf(pathname);
  if (labels.length > 1 && labels[0] === "plant" && (view ?? "default") === "default")
    labels.shift();
  const parts = labels.flatMap((label, i) => [i > 0 && muted(" / "), own(label || "/")]);
  return h("a", { href: nodeUrl(pathname, view) }, ...parts);
}

/** A link that shows the last label alone. @param {string} pathname */
export function shortLink(pathname) {
  const labels = labelsOf(pathname);
  return h("a", { href: nodeUrl(pathname), title: labels.join(" / ") }, own(labels.at(-1) || "/"));
}

/** @param {Sample & Partial<Item>} sample */
export function valueOf(sample) {
  if (sample.access === "write") return muted("write-only");
  if (sample.value === null) return muted("–");
  if (sample.target) return shortLink(sample.target);
  return h(
    "span",
    { class: "value" },
    sample.value === "" ? muted("empty") : own(sample.value),
    !!sample.fullSize && muted(`… (${count(sample.fullSize)} bytes)`),
    !!sample.unit && h("span", { class: "unit" }, " ", own(sample.unit)),
  );
}
