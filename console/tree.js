// The tree of one view. Only the rows in sight are in the page.

import { ask, Refusal } from "./api.js";
import { Branch, PAGE } from "./branch.js";
import { h, muted, own, problemBox, updateRows } from "./dom.js";
import { count, markFlag } from "./format.js";
import { follow, pulse } from "./pulse.js";
import { nodeUrl } from "./route.js";

/** @import { Row } from "./branch.js" */
/** @import { Mark, Step } from "./types.js" */

const ROW_HEIGHT = 28; // As in screens.css.
const SPARE_ROWS = 6;
const TALLEST = 8_000_000; // Browsers limit an element's height; past this, scrolling is scaled.

const modelVersion = () => `${pulse.started} ${pulse.model}`;

export class Tree {
  #root = new Branch(undefined, 0);
  #cursor = 0;
  #selected = "";
  /** @type {Row[]} */
  #inSight = [];
  /** @type {Map<string, Mark | undefined>} */
  #marks = new Map();
  #rows = h("div", { class: "rows", role: "none" });
  #extent = h("div", { class: "extent", role: "none" }, this.#rows);
  #list = h(
    "div",
    { class: "tree", role: "tree", tabindex: 0, "aria-label": "Nodes" },
    this.#extent,
  );
  #signal;
  #checks;

  /** @param {string} view @param {AbortSignal} signal */
  constructor(view, signal) {
    const problem = problemBox();
    this.view = view;
    this.element = h("div", { class: "tree-pane" }, problem, this.#list);
    this.#signal = signal;
    this.#list.addEventListener("scroll", () => this.#draw());
    this.#list.addEventListener("click", (event) => this.#click(event));
    this.#list.addEventListener("keydown", (event) => this.#press(event));
    const observer = new ResizeObserver(() => this.#draw());
    observer.observe(this.#list);
    signal.addEventListener("abort", () => observer.disconnect());

    follow(signal, problem, modelVersion, async () => {
      await this.#survey(this.#root);
      this.#draw();
    });
    /** @param {Row | undefined} row */
    const pageKey = (row) => row && [row.branch.id, row.place, modelVersion()];
    this.#checks = [
      follow(
        signal,
        null,
        () => pageKey(this.#wanting()),
        () => this.#fetchPage(),
      ),
      follow(
        signal,
        null,
        () => [pulse.alarms, this.#idsInSight()],
        () => this.#fetchMarks(),
      ),
    ];
  }

  /** Opens the way to a node, and selects it. @param {Step[]} trail */
  reveal(trail) {
    let branch = this.#root;
    this.#selected = trail.at(-1)?.id ?? "";
    for (const step of trail) {
      branch.total = Math.max(branch.total, step.place + 1);
      this.#cursor = branch.indexOf(step.place);
      if (step.children > 0) branch = branch.expand(step, step.place);
    }
    const scrolled = this.#list.scrollTop;
    this.#moveTo(this.#cursor);
    // A node that was out of sight comes to the middle, with its neighbours around it.
    const way = Math.sign(this.#list.scrollTop - scrolled);
    this.#list.scrollTop += (way * this.#list.clientHeight) / 2 / this.#fit();
  }

  /** After a change of the model: finds where each open branch is now. @param {Branch} branch */
  async #survey(branch) {
    try {
      const input = { view: this.view, id: branch.id, limit: 0 };
      const { id, parent, place, total } = await ask("children", input, this.#signal);
      Object.assign(branch, { id, place, total });
      if (branch.parent && (parent !== branch.parent.id || total === 0)) branch.close();
    } catch (error) {
      if (!branch.parent || !(error instanceof Refusal) || error.status !== 404) throw error;
      return branch.close();
    }
    await Promise.all(branch.open.map((child) => this.#survey(child)));
    branch.sort();
  }

  /** The first row in sight whose page is missing or old. */
  #wanting() {
    return this.#inSight.find(
      ({ branch, place }) => branch.pages.get(Math.floor(place / PAGE))?.version !== modelVersion(),
    );
  }

  async #fetchPage() {
    const row = this.#wanting();
    if (!row) return;
    const page = Math.floor(row.place / PAGE);
    const version = modelVersion();
    const input = { view: this.view, id: row.branch.id, offset: page * PAGE, limit: PAGE };
    const { nodes, total } = await ask("children", input, this.#signal);
    row.branch.keep(page, nodes, version);
    row.branch.total = total;
    this.#draw();
  }

  #idsInSight() {
    return this.#inSight.flatMap(({ branch, place }) => branch.nodeAt(place)?.id ?? []);
  }

  async #fetchMarks() {
    const ids = this.#idsInSight();
    if (ids.length === 0) return;
    const { marks } = await ask("alarms/marks", { view: this.view, ids }, this.#signal);
    this.#marks = new Map(ids.map((id, i) => [id, marks[i]]));
    this.#draw();
  }

  /** @param {number} index */
  #nodeAt(index) {
    const { branch, place } = this.#root.rowAt(index);
    return branch.nodeAt(place);
  }

  /** Sizes the list, and returns how many pixels of rows one pixel of scrolling stands for. */
  #fit() {
    const full = this.#root.size * ROW_HEIGHT;
    const seen = this.#list.clientHeight;
    this.#extent.style.height = `${Math.min(full, TALLEST)}px`;
    return full > TALLEST ? (full - seen) / (TALLEST - seen) : 1;
  }

  #draw() {
    const size = this.#root.size;
    const scale = this.#fit();
    const { scrollTop, clientHeight } = this.#list;
    const first = Math.max(0, Math.floor((scrollTop * scale) / ROW_HEIGHT) - SPARE_ROWS);
    const wanted = clientHeight && Math.ceil(clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const length = Math.min(size - first, wanted);
    this.#cursor = Math.max(0, Math.min(this.#cursor, size - 1));
    this.#inSight = Array.from({ length }, (_, i) => this.#root.rowAt(first + i));
    this.#rows.style.top = `${scrollTop * (1 - scale) + first * ROW_HEIGHT}px`;
    updateRows(
      this.#rows,
      this.#inSight.map((row, i) => this.#drawRow(row, first + i)),
    );
    if (this.#cursor >= first && this.#cursor < first + length)
      this.#list.setAttribute("aria-activedescendant", `row-${this.#cursor}`);
    else this.#list.removeAttribute("aria-activedescendant");
    for (const check of this.#checks) check();
  }

  /** @param {Row} row @param {number} index */
  #drawRow({ branch, place }, index) {
    const node = branch.nodeAt(place);
    const link = node && {
      href: nodeUrl(node.pathname, this.view),
      title: node.label,
      tabindex: -1,
    };
    const element = h(
      "div",
      {
        id: `row-${index}`,
        class: index === this.#cursor && "cursor",
        role: "treeitem",
        "data-key": index,
        "aria-level": branch.level,
        "aria-setsize": branch.total,
        "aria-posinset": place + 1,
        "aria-expanded": !!node?.children && String(!!branch.openAt(place)),
        "aria-selected": String(node?.id === this.#selected),
      },
      h("span", { class: "twisty" }),
      node ? h("a", link, own(node.label)) : muted("…"),
      node && markFlag(this.#marks.get(node.id)),
      !!node?.children &&
        h("span", { class: "count", "aria-hidden": "true" }, count(node.children)),
    );
    element.style.setProperty("--level", String(branch.level - 1));
    return element;
  }

  /** @param {number} index */
  #moveTo(index) {
    this.#cursor = Math.max(0, Math.min(index, this.#root.size - 1));
    const scale = this.#fit();
    const top = this.#cursor * ROW_HEIGHT;
    const least = Math.ceil((top + ROW_HEIGHT - this.#list.clientHeight) / scale);
    this.#list.scrollTop = Math.min(Math.max(this.#list.scrollTop, least), Math.floor(top / scale));
    this.#draw();
  }

  /** @param {number} index @param {boolean} open */
  #setOpen(index, open) {
    const { branch, place } = this.#root.rowAt(index);
    const node = branch.nodeAt(place);
    if (!open) branch.openAt(place)?.close();
    else if (node?.children) branch.expand(node, place);
    this.#moveTo(index);
  }

  /** @param {number} index */
  #choose(index) {
    const node = this.#nodeAt(index);
    this.#setOpen(index, true);
    if (node) location.hash = nodeUrl(node.pathname, this.view);
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const target = /** @type {Element} */ (event.target);
    const row = target.closest("[role=treeitem]");
    if (!row || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const index = Number(row.getAttribute("data-key"));
    this.#list.focus({ preventScroll: true });
    if (target.matches("[aria-expanded] > .twisty"))
      this.#setOpen(index, row.ariaExpanded !== "true");
    else this.#choose(index);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const at = this.#cursor;
    const { branch, place } = this.#root.rowAt(at);
    const open = branch.openAt(place);
    const page = Math.max(1, Math.floor(this.#list.clientHeight / ROW_HEIGHT) - 1);
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowDown: () => this.#moveTo(at + 1),
      ArrowUp: () => this.#moveTo(at - 1),
      PageDown: () => this.#moveTo(at + page),
      PageUp: () => this.#moveTo(at - page),
      Home: () => this.#moveTo(0),
      End: () => this.#moveTo(Infinity),
      ArrowRight: () => (open ? this.#moveTo(at + 1) : this.#setOpen(at, true)),
      ArrowLeft: () =>
        open ? this.#setOpen(at, false) : this.#moveTo(branch.parent?.indexOf(branch.place) ?? at),
      Enter: () => this.#choose(at),
      " ": () => this.#choose(at),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}
