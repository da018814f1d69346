// The frame around the screens: which one is shown, the link to the server, and the theme.

import { alarmsScreen } from "./alarms.js";
import { ask, hasToken, messageOf, Refusal, setToken } from "./api.js";
import { Browser } from "./browse.js";
import { byId, h, screen, setText, update } from "./dom.js";
import { eventsScreen } from "./events.js";
import { count, flag, localTime, markFlag } from "./format.js";
import { chooseFiles, importScreen } from "./import.js";
import { beat, follow, heart, needsToken, pulse } from "./pulse.js";
import { currentRoute } from "./route.js";
import { signInScreen } from "./signin.js";
import { statusScreen } from "./status.js";

const THEME_KEY = "daisd-theme";
const SCREENS = new Map([
  ["alarms", alarmsScreen],
  ["events", eventsScreen],
  ["status", statusScreen],
  ["import", importScreen],
]);

const main = byId("main");

/** It lasts while one caller has one role. @type {{who: string, life: AbortController, browser: Browser} | null} */
let visit = null;
let screenLife = new AbortController();

function showScreen() {
  if (!visit) return;
  const route = currentRoute();
  const browsing = route.screen === "browse" || route.screen === "search";
  const hadFocus = main.contains(document.activeElement);
  screenLife.abort();
  screenLife = new AbortController();
  document.querySelector("dialog")?.close();
  byId("side").hidden = !browsing;
  const signal = screenLife.signal;
  const shown = browsing ? visit.browser.open(route, signal) : SCREENS.get(route.screen)?.(signal);
  main.replaceChildren(shown ?? screen("Not found", "The console has no such screen."));
  main.scrollTop = 0;
  if (hadFocus) main.focus({ preventScroll: true });
  for (const link of byId("screens").querySelectorAll("a")) {
    link.ariaCurrent = link.dataset.screen === (browsing ? "browse" : route.screen) ? "page" : null;
    if (route.screen === "browse" && link.ariaCurrent) link.href = location.hash || link.href;
  }
}

/** @param {AbortSignal} signal */
function countAlarms(signal) {
  follow(
    signal,
    null,
    () => pulse.alarms,
    async () => {
      const root = await ask("children", { limit: 0 }, signal);
      const { marks } = await ask("alarms/marks", { ids: [root.id] }, signal);
      update(byId("alarm-count"), markFlag(marks[0]));
    },
  );
}

function endVisit() {
  visit?.life.abort();
  screenLife.abort();
  visit = null;
  document.querySelector("dialog")?.close();
  for (const id of ["screens", "side", "sign-out"]) byId(id).hidden = true;
  for (const id of ["caller", "side"]) update(byId(id));
}

/** @param {string} who */
function beginVisit(who) {
  endVisit();
  const life = new AbortController();
  visit = { who, life, browser: new Browser(byId("side"), life.signal) };
  byId("screens").hidden = false;
  byId("sign-out").hidden = pulse.caller === null;
  setText(byId("caller"), pulse.caller === null ? "" : `${pulse.caller} · ${pulse.role}`);
  countAlarms(life.signal);
  showScreen();
}

/** @param {string} notice Empty while the link is up. */
function showLink(notice) {
  document.body.classList.toggle("stale", notice !== "");
  update(byId("lost"), notice && h("strong", {}, "The link to the server is lost. "), notice);
}

heart.addEventListener("beat", () => {
  const who = `${pulse.caller} ${pulse.role}`;
  showLink("");
  if (visit?.who !== who) beginVisit(who);
  const down = pulse.mirrorsDown;
  update(byId("mirror-count"), down > 0 && flag("bad", `${count(down)} down`));
});

heart.addEventListener("miss", (event) => {
  const error = /** @type {CustomEvent<unknown>} */ (event).detail;
  if (needsToken(error)) {
    showLink("");
    endVisit();
    if (hasToken() || !byId("token")) main.replaceChildren(signInScreen(hasToken()));
    setToken(null);
    byId("token").focus();
    return;
  }
  const why = error instanceof Refusal ? `It says: ${messageOf(error)}. ` : "";
  const old = visit ? `What you see is from ${localTime(pulse.now)}, and is not live. ` : "";
  showLink(`${why}${old}Trying again…`);
});

function isDark() {
  const chosen = document.documentElement.dataset.theme;
  return chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
}

/** @param {string | null} theme With null, the system decides. */
function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  setText(byId("theme"), isDark() ? "Light theme" : "Dark theme");
}

byId("theme").addEventListener("click", () => {
  const theme = isDark() ? "light" : "dark";
  localStorage.setItem(THEME_KEY, theme);
  setTheme(theme);
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => setTheme(null));
byId("skip").addEventListener("click", () => main.focus());
byId("sign-out").addEventListener("click", () => {
  setToken(null);
  location.reload();
});

addEventListener("hashchange", showScreen);
addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.matches("input, select");
  if (event.key !== "/" || typing || byId("side").hidden) return;
  event.preventDefault();
  byId("search").focus();
});

// Left to itself, a browser would leave the page for a file that is dropped on it.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  chooseFiles(event.dataTransfer.files);
  location.hash = "#/import";
});

// A browser slows the timers of a tab that is out of sight.
document.addEventListener("visibilitychange", () => visit && !document.hidden && beat());

new MutationObserver(() => {
  const title = [main.querySelector("h1")?.textContent, "daisd"].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
}).observe(main, { childList: true, subtree: true });

setTheme(localStorage.getItem(THEME_KEY));
beat();
