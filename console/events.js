// The event log.

import { messageCell } from "./alarms.js";
import { ask } from "./api.js";
import { card, h, muted, own, problemBox, screen, select } from "./dom.js";
import { moment, pathLink, quality, severityFlag } from "./format.js";
import { follow, pulse } from "./pulse.js";
import { Table } from "./table.js";

/** @import { Column } from "./table.js" */
/** @import { Logged } from "./types.js" */

/** @param {Logged} event */
const raises = ({ active, changes }) =>
  active && (changes.includes("active") || changes.includes("condition"));

/** @param {Logged} event */
function whatHappened(event) {
  const { kind, changes } = event;
  if (kind !== "alarm") return kind === "write" ? "Write" : "System";
  if (changes.includes("enabled")) return event.enabled ? "Alarm enabled" : "Alarm disabled";
  if (changes.includes("active")) return event.active ? "Alarm raised" : "Alarm cleared";
  if (changes.includes("condition")) return "Alarm changed";
  if (changes.includes("acknowledged")) return "Acknowledged";
  return h("span", {}, "Input is ", quality(event.quality ?? ""));
}

/** @type {Column<Logged>[]} */
const COLUMNS = [
  ["Time", (event) => moment(event.time), "tight"],
  ["Event", whatHappened, "tight"],
  [
    "Severity",
    (event) =>
      raises(event) || (event.kind === "system" && event.severity > 333)
        ? severityFlag(event.severity)
        : muted(String(event.severity)),
    "tight optional",
  ],
  [
    "Source",
    (event) => (event.pathname.length > 1 ? pathLink(event.pathname) : muted("Server")),
    "name",
  ],
  ["Message", messageCell, "message"],
  ["By", (event) => muted(own(event.actor)), "optional"],
];

/** @param {AbortSignal} signal */
export function eventsScreen(signal) {
  /** Where each page after the first begins, down to the one that is shown. @type {string[]} */
  let cursors = [];
  /** @type {string | undefined} */
  let next;
  /** @param {string[]} fresh */
  function turnTo(fresh) {
    cursors = fresh;
    next = undefined;
    turn();
  }
  const kind = select({ "aria-label": "Kind", onchange: () => turnTo([]) }, [
    ["", "All events"],
    ["alarm", "Alarms"],
    ["write", "Writes"],
    ["system", "System"],
  ]);
  const newer = h(
    "button",
    { type: "button", onclick: () => turnTo(cursors.slice(0, -1)) },
    "Newer",
  );
  const older = h(
    "button",
    { type: "button", onclick: () => next && turnTo([...cursors, next]) },
    "Older",
  );
  const table = new Table(
    COLUMNS,
    (event) => String(event.serial),
    "There is no such event in this part of the log.",
  );
  const problem = problemBox();
  const keyOf = () => [kind.value, cursors.at(-1) ?? pulse.events];
  const turn = follow(signal, problem, keyOf, async () => {
    const answer = await ask(
      "events",
      { kind: kind.value || null, before: cursors.at(-1) },
      signal,
    );
    next = answer.next;
    table.show(answer.events);
    newer.disabled = cursors.length === 0;
    older.disabled = !next;
  });
  const tools = h("div", { class: "tools" }, kind, newer, older);
  const lead = "Alarms, writes and the server’s own news. The first page is live.";
  return screen("Events", lead, card("Newest first", tools, problem, table.element));
}
