// What the tree knows of one open node. Children are fetched a page at a time, when they are seen,
// so a branch costs the same whether it has ten or a million.

/** @import { Listed } from "./types.js" */

export const PAGE = 200;
const MOST_PAGES = 20;

/** @typedef {{branch: Branch, place: number}} Row The child at that place in the branch. */

export class Branch {
  /** @type {Map<number, {nodes: Listed[], version: string}>} */
  pages = new Map();
  /** The children that are open, in order. @type {Branch[]} */
  open = [];

  /**
   * @param {string | undefined} id None for the root.
   * @param {number} total Its children.
   * @param {Branch | null} parent
   * @param {number} place Among the children of the parent.
   */
  constructor(id, total, parent = null, place = 0) {
    this.id = id;
    this.total = total;
    this.parent = parent;
    this.place = place;
    /** @type {number} */
    this.level = parent ? parent.level + 1 : 1;
  }

  /** The rows that it shows, at all levels. @returns {number} */
  get size() {
    return this.open.reduce((sum, child) => sum + child.size, this.total);
  }

  /** @param {number} place */
  nodeAt(place) {
    return this.pages.get(Math.floor(place / PAGE))?.nodes[place % PAGE];
  }

  /** @param {number} place */
  openAt(place) {
    return this.open.find((child) => child.place === place);
  }

  /** @param {number} page @param {Listed[]} nodes @param {string} version */
  keep(page, nodes, version) {
    this.pages.delete(page);
    this.pages.set(page, { nodes, version });
    for (const oldest of this.pages.keys())
      if (this.pages.size > MOST_PAGES) this.pages.delete(oldest);
  }

  /** @param {{id: string, children: number}} node @param {number} place */
  expand(node, place) {
    const child = this.open.find(({ id }) => id === node.id) ?? new Branch(node.id, 0, this);
    child.place = place;
    child.total = node.children;
    this.open = [...this.open.filter((other) => other !== child && other.place !== place), child];
    this.sort();
    return child;
  }

  sort() {
    this.open.sort((a, b) => a.place - b.place);
  }

  close() {
    if (this.parent) this.parent.open = this.parent.open.filter((child) => child !== this);
  }

  /** @param {number} index Among the rows that it shows. @returns {Row} */
  rowAt(index) {
    for (const child of this.open) {
      if (index <= child.place) break;
      const size = child.size;
      if (index <= child.place + size) return child.rowAt(index - child.place - 1);
      index -= size;
    }
    return { branch: this, place: index };
  }

  /** A child's index among the rows of the whole tree. @param {number} place @returns {number} */
  indexOf(place) {
    const before = this.open.filter((child) => child.place < place);
    const first = this.parent ? this.parent.indexOf(this.place) + 1 : 0;
    return before.reduce((sum, child) => sum + child.size, first + place);
  }
}
