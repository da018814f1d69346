// A list of nodes with their live values: the children of one, or what a search has found.

import { ask } from "./api.js";
import { card, h, muted, own, problemBox } from "./dom.js";
import { age, markFlag, pathLink, plural, quality, valueOf } from "./format.js";
import { always, follow, pulse } from "./pulse.js";
import { nodeUrl } from "./route.js";
import { Pager, Table } from "./table.js";

/** @import { Column } from "./table.js" */
/** @import { Item, Listed, Mark, Nodes } from "./types.js" */

/** @typedef {Listed & {item?: Item | null, mark?: Mark}} Entry */

/** @param {Listed} node */
function describe({ description, type, children }) {
  return description || (children > 0 ? `${type} of ${plural(children, "node")}` : type);
}

/**
 * @param {object} options
 * @param {string} options.title
 * @param {string} options.view
 * @param {boolean} options.paths Whether to show whole pathnames.
 * @param {string} options.empty
 * @param {(page: {offset: number, limit: number}) => Promise<Nodes>} options.load
 * @param {AbortSignal} signal
 */
export function listing({ title, view, paths, empty, load }, signal) {
  /** @param {Entry} node */
  const link = (node) =>
    paths
      ? pathLink(node.pathname, view)
      : h("a", { href: nodeUrl(node.pathname, view) }, own(node.label));
  /** @type {Column<Entry>[]} */
  const columns = [
    ["Name", (node) => h("span", { class: "marked" }, link(node), markFlag(node.mark)), "name"],
    ["Description", (node) => muted(own(describe(node))), "optional"],
    ["Value", (node) => node.item && valueOf(node.item), "number reading live"],
    ["Quality", (node) => node.item && quality(node.item.quality), "quality live"],
    ["Age", (node) => node.item && age(node.item.time), "number age live"],
  ];
  const table = new Table(columns, (node) => node.id, empty);
  const pager = new Pager(() => turn());
  const problem = problemBox();
  /** @type {Entry[]} */
  let entries = [];
  let loads = 0;
  const idsOf = (/** @type {Entry[]} */ nodes) => nodes.map((node) => node.id);

  /** @param {Entry[]} nodes */
  async function addValues(nodes) {
    const { values } = await ask("values", { ids: idsOf(nodes) }, signal);
    nodes.forEach((node, i) => (node.item = values[i]));
  }

  const turn = follow(
    signal,
    problem,
    () => [pulse.model, pager.offset],
    async () => {
      const { nodes, total } = await load(pager.page);
      await addValues(nodes);
      entries = nodes;
      loads++;
      pager.show(total);
      table.element.classList.toggle("valueless", !entries.some((node) => node.item));
      table.show(entries);
      mark();
    },
  );
  const stalled = problemBox();
  follow(signal, stalled, always, async () => {
    if (!entries.some((node) => node.item)) return;
    await addValues(entries);
    table.show(entries);
  });
  const mark = follow(
    signal,
    null,
    () => [pulse.alarms, loads],
    async () => {
      const nodes = entries;
      if (nodes.length === 0) return;
      const { marks } = await ask("alarms/marks", { view, ids: idsOf(nodes) }, signal);
      nodes.forEach((node, i) => (node.mark = marks[i]));
      table.show(entries);
    },
  );
  return card(title, pager.element, problem, stalled, table.element);
}
