// The address of each screen, which is all in the URL's fragment: #/SCREEN/PATHNAME?QUERY.

/** @typedef {{screen: string, pathname: string, view: string, query: URLSearchParams}} Route */

/** @returns {Route} */
export function currentRoute() {
  const [, screen, pathname, rest] = /^#\/([^/?]*)([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const query = new URLSearchParams(rest);
  const view = query.get("view") ?? "default";
  if (!screen) return { screen: "browse", pathname: "/plant", view, query };
  return { screen, pathname: pathname || "/", view, query };
}

/** @param {string} path @param {string} view @param {Record<string, string>} [members] */
function url(path, view, members = {}) {
  const query = new URLSearchParams(view === "default" ? members : { view, ...members });
  return `#/${path}${query.size > 0 ? "?" : ""}${query}`;
}

/** @param {string} pathname Percent-encoded, as the server gives it. */
export const nodeUrl = (pathname, view = "default") => url(`browse${pathname}`, view);

/** Leads to the node in that view, or to the view's top if it is not there. @param {string} id @param {string} view */
export const idUrl = (id, view) => url("browse/", view, { id });

/** @param {string} view @param {string} by @param {string} text */
export const searchUrl = (view, by, text) => url("search", view, { by, for: text });
