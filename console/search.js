// Searching a view: by plain text, by a pattern, or by an expression.

import { ask, Refusal } from "./api.js";
import { form, h, own, problemBox, screen, select, setText, update } from "./dom.js";
import { plural } from "./format.js";
import { listing } from "./listing.js";
import { searchUrl } from "./route.js";

/** @import { Route } from "./route.js" */

/** A pattern for the pathnames that hold this text, in either case. @param {string} text */
function patternFor(text) {
  const sets = [...text].map((letter) => {
    const cases = [letter, letter.toLowerCase(), letter.toUpperCase()];
    const single = new Set(cases.filter((one) => [...one].length === 1));
    return single.size > 1 || "*?#[%".includes(letter) ? `[${[...single].join("")}]` : letter;
  });
  return `*${sets.join("")}*`;
}

/** @typedef {{title: string, example: string, help: string, filter: (text: string) => string}} Way */

/** @type {Way} */
const BY_TEXT = {
  title: "Text",
  example: "Part of a name",
  help: "Text is looked for anywhere in a node’s pathname, in either case.",
  filter: patternFor,
};

/** @type {Map<string, Way>} */
const WAYS = new Map([
  ["text", BY_TEXT],
  [
    "pattern",
    {
      title: "Pattern",
      example: "/plant/*/LT-1##",
      help: "A pattern must match the whole pathname: * is any run of characters, ? any one, # a digit, and [a-z] one of a set.",
      filter: (text) => text,
    },
  ],
  [
    "expression",
    {
      title: "Expression",
      example: "value > hiLimit",
      help: "An expression is asked at each node, as in: value > 10 and engineeringUnit = 'kPa'.",
      filter: (text) => `xpath:${text}`,
    },
  ],
]);

export class SearchBox {
  #view = "default";
  #by = select(
    { "aria-label": "Search by", onchange: () => this.#suggest() },
    [...WAYS].map(([name, way]) => [name, way.title]),
  );
  #text = h("input", {
    id: "search",
    type: "search",
    spellcheck: "false",
    autocomplete: "off",
    "aria-label": "Search",
    "aria-describedby": "search-problem",
    oninput: () => this.complain(""),
  });
  #problem = problemBox();

  constructor() {
    const caption = h("label", { for: "search" }, "Search");
    const row = h("div", { class: "joined" }, this.#by, this.#text);
    this.#problem.id = "search-problem";
    const attributes = { class: "field", role: "search" };
    this.element = form(attributes, () => this.#submit(), caption, row, this.#problem);
    this.#suggest();
  }

  #suggest() {
    this.#text.placeholder = WAYS.get(this.#by.value)?.example ?? "";
  }

  #submit() {
    const url = searchUrl(this.#view, this.#by.value, this.#text.value);
    if (!this.#text.value.trim()) return;
    if (url === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
    else location.hash = url;
  }

  /** @param {Route} route */
  show({ screen, view, query }) {
    this.#view = view;
    this.complain("");
    if (screen !== "search") return;
    const by = query.get("by") ?? "";
    this.#by.value = WAYS.has(by) ? by : "text";
    this.#text.value = query.get("for") ?? "";
    this.#suggest();
  }

  /** Words an error under the box, and puts the caret where it is. @param {string} message */
  complain(message) {
    const letters = [...this.#text.value];
    const column = Number(/^column (\d+):/.exec(message)?.[1] ?? 0);
    const before = letters.slice(0, column - 1).join("");
    const spot = h("mark", {}, letters[column - 1] ?? " ");
    const after = letters.slice(column, column + 12).join("");
    update(this.#problem, message, column > 0 && h("code", {}, before.slice(-20), spot, after));
    this.#text.ariaInvalid = String(message !== "");
    if (column > 0) this.#text.setSelectionRange(before.length, before.length);
  }
}

/** @param {Route} route @param {SearchBox} box @param {AbortSignal} signal */
export function searchScreen({ view, query }, box, signal) {
  const way = WAYS.get(query.get("by") ?? "") ?? BY_TEXT;
  const text = query.get("for") ?? "";
  const found = h("span", { role: "status" }, "Searching for");
  /** @param {{offset: number, limit: number}} page */
  async function load(page) {
    try {
      const answer = await ask("search", { view, filter: way.filter(text), ...page }, signal);
      setText(found, `${plural(answer.total, "node")} found for`);
      return answer;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 400) throw error;
      box.complain(error.message);
      setText(found, "Cannot search for");
      return { total: 0, nodes: [] };
    }
  }
  const lead = h("span", {}, found, " ", h("code", {}, own(text)));
  const results = listing({ title: "Results", view, paths: true, empty: way.help, load }, signal);
  return screen("Search", lead, results);
}
