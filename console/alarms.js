// The list of alarms, and acknowledging them.

import { ask, explainFailure } from "./api.js";
import { card, confirmed, h, labelled, muted, own, problemBox, screen, setText } from "./dom.js";
import { count, moment, pathLink, plural, quality, severityFlag } from "./format.js";
import { beat, follow, lacks, pulse } from "./pulse.js";
import { Pager, Table } from "./table.js";

/** @import { Column } from "./table.js" */
/** @import { Alarm, Happening } from "./types.js" */

const MOST_NAMED = 8; // In the question.

const refusal = () => lacks("write", "Acknowledging");

/** @param {Alarm} alarm */
const keyOf = (alarm) => `${alarm.source} ${alarm.space} ${alarm.activation}`;

/** @param {Happening} alarm */
export function messageCell({ message, condition }) {
  return h(
    "span",
    {},
    own(message),
    !!condition && condition !== message && muted(" · ", own(condition)),
  );
}

/** @type {Column<Alarm>} */
const SEVERITY = [
  "Severity",
  (alarm) => severityFlag(alarm.severity, !alarm.acknowledged),
  "tight",
];
/** @type {Column<Alarm>} */
const SOURCE = ["Source", (alarm) => pathLink(alarm.pathname), "name"];
/** @type {Column<Alarm>} */
const MESSAGE = ["Message", messageCell, "message"];

/** @param {Alarm} alarm */
function stateCell(alarm) {
  const doubt = alarm.quality && !alarm.quality.startsWith("good") && quality(alarm.quality);
  return h("span", { class: "marked" }, alarm.active ? "Active" : muted("Cleared"), doubt);
}

/** @param {Alarm[]} alarms @param {HTMLElement} problem */
async function acknowledge(alarms, problem) {
  const comment = h("input", { maxlength: 2000, autocomplete: "off" });
  const named = new Table([SEVERITY, SOURCE, MESSAGE], keyOf).show(alarms.slice(0, MOST_NAMED));
  const rest = alarms.length - MOST_NAMED;
  const agreed = await confirmed(
    `Acknowledge ${plural(alarms.length, "alarm")}?`,
    "Acknowledge",
    named.element,
    rest > 0 && h("p", { class: "muted" }, `And ${count(rest)} more.`),
    labelled("Comment, if any", comment),
  );
  if (!agreed) return;
  try {
    const targets = alarms.map(({ source, space, activation }) => ({ source, space, activation }));
    const answer = await ask("alarms/acknowledge", { alarms: targets, comment: comment.value });
    const missed = answer.acknowledged.filter((done) => !done).length;
    const why = `${plural(missed, "alarm")} could not be acknowledged. That happens when one has changed meanwhile, or its mirrored server does not agree.`;
    setText(problem, missed > 0 ? why : "");
  } catch (error) {
    setText(problem, explainFailure("Not acknowledged", error));
  }
  await beat();
}

/** @param {Column<Alarm>[]} first @param {HTMLElement} problem */
function alarmTable(first, problem) {
  /** @param {Alarm} alarm */
  function action(alarm) {
    if (alarm.acknowledged && !alarm.actor) return muted("Not needed");
    if (alarm.acknowledged)
      return muted("By ", own(alarm.actor), alarm.comment && ": ", own(alarm.comment));
    if (refusal()) return "Not yet";
    return h(
      "button",
      { type: "button", onclick: () => acknowledge([alarm], problem) },
      "Acknowledge",
    );
  }
  /** @type {Column<Alarm>[]} */
  const rest = [
    ["State", stateCell, "live"],
    ["Raised", (alarm) => moment(alarm.activeTime), "tight optional"],
    ["Acknowledged", action, "action"],
  ];
  return new Table(
    [...first, ...rest],
    keyOf,
    "No alarm is active, and none waits to be acknowledged.",
  );
}

/** A card with the alarms of one node, hidden while it has none. @param {string} source @param {AbortSignal} signal */
export function alarmsOf(source, signal) {
  const problem = problemBox();
  const table = alarmTable([SEVERITY, MESSAGE], problem);
  const element = card("Alarms", problem, table.element);
  element.hidden = true;
  follow(
    signal,
    null,
    () => pulse.alarms,
    async () => {
      const { alarms } = await ask("alarms", { source }, signal);
      table.show(alarms);
      element.hidden = alarms.length === 0;
    },
  );
  return element;
}

/** @param {AbortSignal} signal */
export function alarmsScreen(signal) {
  /** @type {Alarm[]} */
  let waiting = [];
  const [problem, failure] = [problemBox(), problemBox()];
  const table = alarmTable([SEVERITY, SOURCE, MESSAGE], failure);
  const pager = new Pager(() => turn());
  const summary = h("span", { role: "status" });
  const onclick = () => acknowledge(waiting, failure);
  const all = h("button", { type: "button", disabled: true, onclick }, "Acknowledge all shown");
  const turn = follow(
    signal,
    problem,
    () => [pulse.alarms, pager.offset],
    async () => {
      const { alarms, total, unacknowledged } = await ask("alarms", pager.page, signal);
      waiting = alarms.filter((alarm) => !alarm.acknowledged);
      table.show(alarms);
      pager.show(total);
      all.disabled = waiting.length === 0 || refusal() !== "";
      setText(summary, `${plural(total, "alarm")}, ${count(unacknowledged)} unacknowledged.`);
    },
  );
  const tools = h("div", { class: "tools" }, all);
  const note = h("p", { class: "note" }, refusal());
  const list = card(
    "Most urgent first",
    pager.element,
    tools,
    problem,
    failure,
    table.element,
    note,
  );
  return screen("Alarms", summary, list);
}
