// The form that writes a node's values. It goes through i3X, as any other client's write does.

import { explainFailure, messageOf, patience, Refusal, send } from "./api.js";
import { card, confirmed, form, h, labelled, own, problemBox, select, setText } from "./dom.js";
import { clockOf, flag, pathLink, valueOf } from "./format.js";
import { beat, lacks, now } from "./pulse.js";
import { Table } from "./table.js";
import { jsonOf, memberAt, parseExactly, stringifyExactly, withMember } from "./value.js";

/** @import { Column } from "./table.js" */
/** @import { Detail, Field, Item } from "./types.js" */

/** @typedef {{field: Field, item: Item, json: string}} Change */

/** @type {Column<Change>[]} */
const CHANGE_COLUMNS = [
  ["Item", ({ item }) => own(item.label)],
  ["Now", ({ item }) => valueOf(item), "number"],
  [
    "New",
    ({ field, item, json }) => {
      const value = field.type !== "json" && json.startsWith('"') ? JSON.parse(json) : json;
      return h("strong", {}, valueOf({ value, unit: item.unit, quality: "good", time: null }));
    },
    "number",
  ],
];

/** @param {Field} field @param {boolean} alone */
function controlFor({ type, choices }, alone) {
  const options = type === "boolean" ? ["true", "false"] : choices;
  const blank = alone ? "" : "unchanged";
  if (options.length === 0) return h("input", { autocomplete: "off", placeholder: blank });
  /** @type {[string, string][]} */
  const pairs = options.map((option) => [option, option]);
  return select({}, [["", blank], ...pairs]);
}

/** An i3X write replaces the whole value, so the members that stay are read first. @param {string} elementId */
async function readWhole(elementId) {
  const body = JSON.stringify({ elementIds: [elementId] });
  const answer = parseExactly(await send("POST", "v1/objects/value", body, patience()));
  return memberAt(answer, "results", 0, "result");
}

/** @param {Detail} node @param {Change[]} changes */
async function write({ elementId, fields }, changes) {
  const isScalar = fields[0]?.members.length === 0;
  const held = isScalar || !elementId ? undefined : await readWhole(elementId);
  if (memberAt(held, "quality") === "sBad" && changes.length < fields.length)
    throw new Error("the object is bad, so its other items cannot be kept; give a value for each");
  const value = changes.reduce(
    (whole, { field, json }) => withMember(whole, field.members, parseExactly(json)),
    memberAt(held, "value"),
  );
  const update = `{"elementId":${JSON.stringify(elementId)},"value":{"value":${stringifyExactly(value)}}}`;
  const answer = await send("PUT", "v1/objects/value", `{"updates":[${update}]}`, patience());
  const [result] = JSON.parse(answer).results;
  if (!result.success)
    throw new Refusal(result.responseDetail.status, result.responseDetail.detail);
}

export class WriteForm {
  /** @type {Detail | undefined} */
  #node;
  /** @type {Item[]} */
  #items = [];
  /** @type {Map<Field, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();
  #busy = false;
  #fields = h("fieldset");
  #problem = problemBox();
  #outcome = h("p", { class: "note", role: "status" }, lacks("write", "Writing"));
  #form = form({}, () => this.#submit(), this.#fields);
  #signal;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#signal = signal;
    this.#fields.disabled = lacks("write", "Writing") !== "";
    this.element = card("Write", this.#form, this.#problem, this.#outcome);
    this.element.hidden = true;
  }

  /** @param {Detail} node @param {Item[]} items */
  show(node, items) {
    const { fields } = node;
    const same = JSON.stringify(fields) === JSON.stringify(this.#node?.fields);
    this.#node = node;
    this.#items = items;
    if (same) return;
    const alone = fields.length === 1;
    this.#controls = new Map(fields.map((field) => [field, controlFor(field, alone)]));
    const labels = [...this.#controls].map(([field, control]) => {
      const unit = this.#itemOf(field).unit;
      const name = alone && field.item === "value" ? "New value" : field.item;
      return labelled(own(unit ? `${name}, in ${unit}` : name), control);
    });
    this.#fields.replaceChildren(...labels, h("button", {}, "Write…"));
    this.element.hidden = fields.length === 0;
  }

  /** @param {Field} field @returns {Item} */
  #itemOf({ item: label, type }) {
    const unlisted = {
      label,
      type,
      access: "",
      live: true,
      unit: "",
      value: null,
      quality: "",
      time: null,
    };
    return this.#items.find((item) => item.label === label) ?? unlisted;
  }

  /** A blank control leaves its item alone, unless it is the only one and takes text. @returns {Change[]} */
  #changes() {
    const changes = [];
    for (const [field, control] of this.#controls) {
      const meansEmpty =
        this.#controls.size === 1 && field.type === "string" && !field.choices.length;
      control.ariaInvalid = "false";
      if (control.value === "" && !meansEmpty) continue;
      try {
        changes.push({ field, item: this.#itemOf(field), json: jsonOf(field, control.value) });
      } catch (error) {
        control.ariaInvalid = "true";
        control.focus();
        throw error;
      }
    }
    if (changes.length === 0) throw new Error("Give a new value first.");
    return changes;
  }

  /** @param {Detail} node @param {Change[]} changes */
  #confirm(node, changes) {
    const others = [...this.#controls.keys()]
      .filter((field) => !changes.some((change) => change.field === field))
      .map((field) => this.#itemOf(field));
    const doubtful = others.filter((item) => item.quality.startsWith("uncertain"));
    const whole =
      "The object is written whole: its other items keep their values, and are stamped anew.";
    return confirmed(
      "Write to the plant?",
      "Write",
      h("p", {}, ...pathLink(node.pathname).childNodes),
      new Table(CHANGE_COLUMNS, ({ field }) => field.item).show(changes).element,
      others.length > 0 && h("p", { class: "muted" }, whole),
      ...doubtful.map(({ label }) =>
        h("p", {}, flag("uncertain", `${label} is uncertain, and will become good.`)),
      ),
    );
  }

  /** The form may be at the very foot of the window. @param {HTMLElement} place @param {string} text */
  #tell(place, text) {
    setText(place, text);
    place.scrollIntoView({ block: "nearest" });
  }

  async #submit() {
    const node = this.#node;
    if (!node || this.#busy) return;
    setText(this.#problem, "");
    setText(this.#outcome, "");
    let changes;
    try {
      changes = this.#changes();
    } catch (error) {
      return this.#tell(this.#problem, messageOf(error));
    }
    if (!(await this.#confirm(node, changes)) || this.#signal.aborted) return;
    this.#busy = true;
    setText(this.#outcome, "Writing…");
    try {
      await write(node, changes);
      this.#form.reset();
      this.#tell(this.#outcome, `Written at ${clockOf(new Date(now()))}.`);
    } catch (error) {
      setText(this.#outcome, "");
      this.#tell(this.#problem, explainFailure("Not written", error));
    }
    this.#busy = false;
    await beat();
  }
}
