// The screen of one node.

import { alarmsOf } from "./alarms.js";
import { ask, Refusal } from "./api.js";
import { card, h, muted, own, problemBox, setText, update } from "./dom.js";
import { age, count, quality, shortLink, valueOf } from "./format.js";
import { listing } from "./listing.js";
import { always, follow, pulse } from "./pulse.js";
import { idUrl, nodeUrl } from "./route.js";
import { Table } from "./table.js";
import { Trend } from "./trend.js";
import { WriteForm } from "./write.js";

/** @import { Route } from "./route.js" */
/** @import { Column } from "./table.js" */
/** @import { Detail, Item, Link, Name } from "./types.js" */

/** @type {Column<Item>[]} */
const LIVE_COLUMNS = [
  ["Item", (item) => own(item.label)],
  ["Value", valueOf, "number reading live"],
  ["Quality", (item) => quality(item.quality), "quality live"],
  ["Age", (item) => age(item.time), "number age live"],
  ["Type", (item) => muted(item.type), "tight optional"],
];

/** @type {Column<Item>[]} */
const PROPERTY_COLUMNS = [
  ["Property", (item) => muted(own(item.label))],
  ["Value", valueOf],
];

/** @param {string} id Of the node that has the names. @returns {Column<Name>[]} */
const nameColumns = (id) => [
  ["System", (name) => h("a", { href: idUrl(id, `source:${name.source}`) }, own(name.source))],
  [
    "Name there",
    (name) =>
      h(
        "span",
        {},
        h("a", { href: nodeUrl(name.pathname), title: name.registry }, own(name.idInSource)),
        name.inactive && muted(" (retired)"),
        name.name && h("div", { class: "muted" }, own(name.name)),
      ),
  ],
];

/** @type {Column<Link>[]} */
const LINK_COLUMNS = [
  ["Relationship", (link) => muted(own(link.relationship))],
  ["Node", (link) => shortLink(link.pathname)],
];

/** @param {string} title @param {string} text */
function copyable(title, text) {
  const code = h("code", {}, own(text));
  const button = h("button", { type: "button", class: "quiet", "aria-label": `Copy the ${title}` });
  const word = h("span", { role: "status" }, "Copy");
  button.append(word);
  button.addEventListener("click", async () => {
    // A page that is served over plain HTTP to another machine has no clipboard of its own.
    const copied = await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    );
    if (!copied) getSelection()?.selectAllChildren(code);
    setText(word, copied || document.execCommand("copy") ? "Copied" : "Selected");
    setTimeout(() => setText(word, "Copy"), 2000);
  });
  return h("div", {}, h("dt", {}, title, button), h("dd", {}, code));
}

/** @param {Detail} node */
function identity(node) {
  const rows = [copyable("Pathname", node.pathname), copyable("ResourceID", node.id)];
  if (node.elementId) rows.push(copyable("i3X elementId", node.elementId));
  return h("dl", { class: "identity" }, ...rows);
}

/** @param {Detail} node @param {string} view */
function heading(node, view) {
  const above = [{ pathname: "/", label: "Top" }, ...node.trail].slice(0, -1);
  const crumbs = above.map(({ pathname, label }) =>
    h("li", {}, h("a", { href: nodeUrl(pathname, view) }, own(label))),
  );
  return [
    h("nav", { "aria-label": "Path" }, h("ol", { class: "crumbs" }, ...crumbs)),
    h("h1", {}, own(node.label || "Top")),
    h(
      "p",
      { class: "lead" },
      node.type && h("span", { class: "chip" }, own(node.type)),
      own(node.description),
    ),
  ];
}

/** @param {number} shown @param {number} total */
const cutShort = (shown, total) =>
  total > shown ? `Only the first ${count(shown)} of ${count(total)} are shown.` : "";

/**
 * A card with a table, which is hidden while it has no rows.
 * @template T @param {string} title @param {Column<T>[]} columns @param {(row: T) => string} keyOf
 */
function optionalCard(title, columns, keyOf) {
  const table = new Table(columns, keyOf);
  const note = h("p", { class: "note" });
  const element = card(title, table.element, note);
  element.hidden = true;
  /** @param {T[]} rows @param {string} remark */
  function show(rows, remark) {
    table.show(rows);
    setText(note, remark);
    element.hidden = rows.length === 0;
  }
  return { element, show };
}

/** What stays while the node does. @param {Detail} first @param {string} view @param {AbortSignal} signal */
function nodeBody(first, view, signal) {
  const { id } = first;
  const values = optionalCard("Values", LIVE_COLUMNS, (item) => item.label);
  const properties = optionalCard("Properties", PROPERTY_COLUMNS, (item) => item.label);
  const names = optionalCard("Names in other systems", nameColumns(id), (name) => name.id);
  const links = optionalCard("Relationships", LINK_COLUMNS, (link) => link.relationship + link.id);
  const trend = new Trend(id, signal);
  const writer = new WriteForm(signal);
  const problem = problemBox();
  const ids = h("div");
  const bare = h("p", { class: "card empty", hidden: true }, "Nothing is in here yet. ");
  bare.append(h("a", { href: "#/import" }, "Import a file"), " to add to the plant.");
  const load = (/** @type {object} */ page) => ask("children", { view, id, ...page }, signal);
  const contents = listing({ title: "Contents", view, paths: false, empty: "", load }, signal);
  let node = first;

  follow(signal, problem, always, async () => {
    const { items, total } = await ask("items", { id }, signal);
    const live = items.filter((item) => item.live);
    const constants = items.filter((item) => !item.live);
    values.show(live, cutShort(items.length, total));
    values.element.classList.toggle("single", live.length === 1);
    properties.show(constants, cutShort(items.length, total));
    trend.show(items);
    writer.show(node, items);
    bare.hidden = node.children > 0 || total > 0 || !["Folder", ""].includes(node.type);
  });

  /** @param {Detail} fresh */
  function show(fresh) {
    if (ids.childElementCount === 0 || fresh.pathname !== node.pathname)
      ids.replaceChildren(identity(fresh));
    node = fresh;
    const others = node.names.filter(
      (name) => name.source !== "daisd" || name.idInSource !== node.elementId,
    );
    names.show(others, cutShort(node.names.length, node.totalNames));
    links.show(node.links, cutShort(node.links.length, node.totalLinks));
    contents.hidden = node.children === 0;
  }

  const wide = [alarmsOf(id, signal), values.element, trend.element, writer.element, contents];
  const narrow = [names.element, links.element, properties.element, card("Identity", ids)];
  const element = h(
    "div",
    { class: "columns" },
    h("div", {}, problem, ...wide, bare),
    h("div", {}, ...narrow),
  );
  return { id, element, show };
}

/**
 * A link by id may name a node that the view lacks, and then leads to its pathname instead.
 * @param {Route} route @param {AbortSignal} signal
 */
async function locate({ view, pathname, query }, signal) {
  const id = query.get("id");
  try {
    if (id) return await ask("node", { view, id }, signal);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return ask("node", { view, pathname }, signal);
}

/** @param {Route} route @param {AbortSignal} signal @param {(node: Detail) => void} found */
export function nodeScreen(route, signal, found) {
  const head = h("header");
  const problem = problemBox();
  const element = h("div", { class: "screen" }, head, problem);
  let life = new AbortController();
  /** @type {ReturnType<typeof nodeBody> | undefined} */
  let body;

  function dropBody() {
    life.abort();
    life = new AbortController();
    body?.element.remove();
    body = undefined;
  }

  follow(
    signal,
    problem,
    () => pulse.model,
    async () => {
      const node = await locate(route, signal).catch((error) => {
        if (error instanceof Refusal && error.status === 404) {
          dropBody();
          update(head, h("h1", {}, "Not found"));
        }
        throw error;
      });
      if (route.query.has("id")) history.replaceState(null, "", nodeUrl(node.pathname, route.view));
      update(head, ...heading(node, route.view));
      if (body?.id !== node.id) {
        dropBody();
        body = nodeBody(node, route.view, AbortSignal.any([signal, life.signal]));
        element.append(body.element);
        found(node);
      }
      body.show(node);
    },
  );
  return element;
}
