// Making elements. Strings only ever become text nodes and the values of attributes.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined | EventListener>} Attributes */

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Child[]} children */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Someone else's text, whose direction must not spill over its neighbours. @param {string} text */
export const own = (text) => h("bdi", {}, text);

/** @param {Child[]} children */
export const muted = (...children) => h("span", { class: "muted" }, ...children);

/** An element of index.html. @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** A screen reader would repeat a text that is set again. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A place for an error, which is not seen while it is empty. */
export const problemBox = () => h("p", { class: "problem", role: "alert" });

/** @param {string} title @param {Child[]} children Those of class "tools" go beside the title. */
export function card(title, ...children) {
  /** @param {Child} child */
  const isTool = (child) => child instanceof Element && child.classList.contains("tools");
  return h(
    "section",
    { class: "card", "aria-label": title },
    h("header", {}, h("h2", {}, title), ...children.filter(isTool)),
    ...children.filter((child) => !isTool(child)),
  );
}

/** @param {string} title @param {Child} lead @param {Child[]} children */
export function screen(title, lead, ...children) {
  const head = h("header", {}, h("h1", {}, title), h("p", { class: "lead" }, lead));
  return h("div", { class: "screen" }, head, ...children);
}

/** @param {Child} label @param {HTMLElement} control */
export const labelled = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

/** @param {Attributes} attributes @param {[value: string, text: string][]} options */
export function select(attributes, options) {
  return h("select", attributes, ...options.map(([value, text]) => h("option", { value }, text)));
}

/** A form that is never sent anywhere. @param {Attributes} attributes @param {() => unknown} submit @param {Child[]} children */
export function form(attributes, submit, ...children) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { ...attributes, onsubmit }, ...children);
}

/** @param {Element} old @param {Element} fresh */
function copyAttributes(old, fresh) {
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    // The security policy lets styles be set only through the object model.
    if (name === "style" && old instanceof HTMLElement) old.style.cssText = value;
    else if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

/** Makes `old` look like `fresh`; it keeps its listeners. @param {ChildNode} old @param {ChildNode} fresh */
function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old instanceof Element && fresh instanceof Element && old.tagName === fresh.tagName) {
    copyAttributes(old, fresh);
    update(old, ...fresh.childNodes);
  } else {
    old.replaceWith(fresh);
  }
}

/**
 * Like replaceChildren, but it touches only what differs, so that the focus and any selected text
 * outlive an update.
 * @param {Element} parent @param {Child[]} children
 */
export function update(parent, ...children) {
  const fresh = [...h("div", {}, ...children).childNodes];
  const old = [...parent.childNodes];
  for (const extra of old.splice(fresh.length)) extra.remove();
  fresh.forEach((node, i) => (old[i] ? morph(old[i], node) : parent.append(node)));
}

/**
 * The same for rows, which are told apart by their `data-key`.
 * @param {Element} parent @param {HTMLElement[]} rows
 */
export function updateRows(parent, rows) {
  const focused = document.activeElement;
  const wanted = new Set(rows.map((row) => row.dataset.key));
  /** @type {Map<string | undefined, Element>} */
  const kept = new Map();
  for (const old of [...parent.children]) {
    const key = old.getAttribute("data-key") ?? "";
    if (wanted.has(key) && !kept.has(key)) kept.set(key, old);
    else old.remove();
  }
  rows.forEach((row, i) => {
    const old = kept.get(row.dataset.key);
    kept.delete(row.dataset.key);
    if (old) morph(old, row);
    if (parent.children[i] !== (old ?? row))
      parent.insertBefore(old ?? row, parent.children[i] ?? null);
  });
  if (focused instanceof HTMLElement && focused !== document.activeElement)
    (focused.isConnected ? focused : byId("main")).focus({ preventScroll: true });
}

/**
 * Asks in a dialog. The focus starts on its first input, or else on Cancel.
 * @param {string} title @param {string} verb @param {Child[]} children
 * @returns {Promise<boolean>}
 */
export function confirmed(title, verb, ...children) {
  const dialog = h("dialog", { "aria-labelledby": "question" });
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const buttons = h("footer", {}, cancel, h("button", { class: "primary" }, verb));
  const question = h("h2", { id: "question" }, title);
  dialog.append(form({}, () => dialog.close("yes"), question, ...children, buttons));
  document.body.append(dialog);
  dialog.showModal();
  (dialog.querySelector("input") ?? cancel).focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
