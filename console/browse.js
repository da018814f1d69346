// The side pane: the view, the search and the tree. It lasts while the nodes beside it change.

import { ask } from "./api.js";
import { h, labelled, update } from "./dom.js";
import { nodeScreen } from "./node.js";
import { follow, pulse } from "./pulse.js";
import { idUrl, nodeUrl } from "./route.js";
import { SearchBox, searchScreen } from "./search.js";
import { Tree } from "./tree.js";

/** @import { Route } from "./route.js" */

/** @param {string} view */
function viewTitle(view) {
  if (view.startsWith("source:")) return `As ${view.slice("source:".length)} names it`;
  return { default: "Everything", schema: "Types and properties" }[view] ?? view;
}

export class Browser {
  #views = ["default"];
  #chooser = h("select", { id: "view", onchange: () => this.#changeView() });
  #search = new SearchBox();
  #pane;
  #signal;
  #treeLife = new AbortController();
  /** @type {Tree | undefined} */
  #tree;
  #shownId = "";

  /** @param {HTMLElement} pane @param {AbortSignal} signal */
  constructor(pane, signal) {
    this.#pane = pane;
    this.#signal = signal;
    pane.replaceChildren(labelled("View", this.#chooser), this.#search.element);
    follow(
      signal,
      null,
      () => pulse.model,
      async () => {
        this.#views = (await ask("views", null, signal)).views;
        this.#listViews();
      },
    );
  }

  #listViews() {
    const current = this.#tree?.view ?? "default";
    const names = [...new Set([...this.#views, current])];
    update(this.#chooser, ...names.map((value) => h("option", { value }, viewTitle(value))));
    this.#chooser.value = current;
  }

  #changeView() {
    const view = this.#chooser.value;
    location.hash = this.#shownId ? idUrl(this.#shownId, view) : nodeUrl("/", view);
  }

  /** @param {string} view */
  #treeOf(view) {
    if (this.#tree?.view === view) return this.#tree;
    this.#treeLife.abort();
    this.#treeLife = new AbortController();
    this.#tree?.element.remove();
    this.#tree = new Tree(view, AbortSignal.any([this.#signal, this.#treeLife.signal]));
    this.#pane.append(this.#tree.element);
    this.#listViews();
    return this.#tree;
  }

  /** The screen that goes beside the pane. @param {Route} route @param {AbortSignal} signal */
  open(route, signal) {
    const tree = this.#treeOf(route.view);
    this.#shownId = "";
    this.#search.show(route);
    if (route.screen === "search") return searchScreen(route, this.#search, signal);
    return nodeScreen(route, signal, (node) => {
      this.#shownId = node.id;
      tree.reveal(node.trail);
    });
  }
}
