// Tables that are updated in place, and their pages.

import { h, setText, updateRows } from "./dom.js";
import { count } from "./format.js";

/** @import { Child } from "./dom.js" */

/**
 * @template T
 * @typedef {[title: string, cell: (row: T) => Child, classes?: string]} Column
 */

/** @template T */
export class Table {
  #body = h("tbody");
  #columns;
  #keyOf;
  #table;
  #empty;

  /**
   * @param {Column<T>[]} columns A cell's listeners may depend only on what the row's key does.
   * @param {(row: T) => string} keyOf
   * @param {string} [empty] What to say when there is no row.
   */
  constructor(columns, keyOf, empty = "") {
    const titles = columns.map(([title, , classes]) =>
      h("th", { scope: "col", class: classes }, title),
    );
    this.#columns = columns;
    this.#keyOf = keyOf;
    this.#table = h("table", { hidden: true }, h("thead", {}, h("tr", {}, ...titles)), this.#body);
    this.#empty = h("p", { class: "empty", hidden: true }, empty);
    this.element = h("div", { class: "table" }, this.#table, this.#empty);
  }

  /** @param {T[]} rows */
  show(rows) {
    const made = rows.map((row) => {
      const cells = this.#columns.map(([, cell, classes]) =>
        h("td", { class: classes }, cell(row)),
      );
      return h("tr", { "data-key": this.#keyOf(row) }, ...cells);
    });
    updateRows(this.#body, made);
    this.#table.hidden = rows.length === 0;
    this.#empty.hidden = rows.length > 0;
    return this;
  }
}

export class Pager {
  offset = 0;
  limit = 100;
  #range = h("span", { class: "muted", role: "status" });
  #back;
  #on;

  /** @param {() => unknown} turned */
  constructor(turned) {
    /** @param {string} text @param {number} pages */
    const button = (text, pages) => {
      const onclick = () => {
        this.offset = Math.max(0, this.offset + pages * this.limit);
        turned();
      };
      return h("button", { type: "button", onclick }, text);
    };
    this.#back = button("Previous", -1);
    this.#on = button("Next", 1);
    this.element = h("div", { class: "tools", hidden: true }, this.#range, this.#back, this.#on);
  }

  get page() {
    return { offset: this.offset, limit: this.limit };
  }

  /** If the list has shrunk past the page, the offset moves back. @param {number} total */
  show(total) {
    if (this.offset >= total)
      this.offset = Math.max(0, Math.ceil(total / this.limit) - 1) * this.limit;
    const end = Math.min(this.offset + this.limit, total);
    setText(this.#range, `${count(this.offset + 1)}–${count(end)} of ${count(total)}`);
    this.#back.disabled = this.offset === 0;
    this.#on.disabled = end === total;
    this.element.hidden = total <= this.limit;
  }
}
