// The state of the server: its own figures, its mirrors, and its clients.

import { ask, patience, send } from "./api.js";
import { card, h, muted, own, problemBox, screen, setText, update } from "./dom.js";
import { age, count, duration, flag, localTime, moment } from "./format.js";
import { follow, now, pulse } from "./pulse.js";
import { nodeUrl } from "./route.js";
import { Table } from "./table.js";

/** @import { Column } from "./table.js" */
/** @import { Group, Mirror, Session } from "./types.js" */

const INTERVAL_MS = 2000;

/** Metrics, and whether any number but 0 is abnormal. @type {[string, string, boolean?][]} */
const FIGURES = [
  ["sessions", "DAIS sessions"],
  ["groups", "DAIS groups"],
  ["i3x_subscriptions", "i3X subscriptions"],
  ["http_connections", "HTTP connections"],
  ["commits_total", "Changes to the store"],
  ["commit_failures_total", "Changes it refused", true],
];

/** @param {Mirror} mirror */
function mirrorState({ state, error }) {
  const word =
    state === "up"
      ? "Up"
      : state === "down"
        ? flag("bad", "Down", true)
        : flag("uncertain", "Connecting");
  return h("div", {}, word, state !== "up" && error && h("div", { class: "muted" }, own(error)));
}

/** @type {Column<Mirror>[]} */
const MIRROR_COLUMNS = [
  [
    "Name",
    ({ name }) => h("a", { href: nodeUrl(`/plant/${encodeURIComponent(name)}`) }, own(name)),
    "name",
  ],
  ["Server", ({ url }) => muted(own(url)), "optional"],
  ["State", mirrorState, "live"],
  ["For", ({ since }) => age(since), "number age"],
  ["Lag", ({ lag, changes }) => (changes > 0 ? `${lag.toFixed(2)} s` : muted("–")), "number tight"],
  ["Objects", ({ objects }) => count(objects), "number tight"],
  ["Changes", ({ changes }) => count(changes), "number tight optional"],
  ["Outages", ({ outages }) => count(outages), "number tight optional"],
];

/** @type {Column<Session>[]} */
const SESSION_COLUMNS = [
  ["Session", ({ name }) => own(name), "name"],
  ["Role", ({ role }) => muted(role), "tight"],
  ["Started", ({ started }) => moment(started), "tight optional"],
  ["Since its last call", ({ idle }) => muted(duration(idle)), "number"],
  ["Since its last update", ({ lastCallback }) => age(lastCallback), "number optional"],
  ["Groups", ({ totalGroups }) => count(totalGroups), "number tight"],
  ["Event subscriptions", ({ subscriptions }) => count(subscriptions), "number"],
];

/** @type {Column<Group & {session: string}>[]} */
const GROUP_COLUMNS = [
  ["Group", ({ name }) => own(name), "name"],
  ["Session", ({ session }) => muted(own(session))],
  [
    "State",
    ({ active, connected }) => (!active ? "Inactive" : connected ? "Subscribed" : "Polled"),
    "tight",
  ],
  ["Update rate", ({ updateRate }) => `${count(updateRate)} ms`, "number tight optional"],
  ["Items", ({ entries }) => count(entries), "number tight"],
  ["Changes waiting", ({ waiting }) => count(waiting), "number"],
];

/** @param {string} metrics In Prometheus's text format. */
function tiles(metrics) {
  return FIGURES.map(([name, title, abnormal]) => {
    const number = Number(new RegExp(`^daisd_${name} (\\S+)$`, "m").exec(metrics)?.[1]);
    const figure = abnormal && number > 0 ? flag("high", count(number)) : count(number);
    return h("div", { class: "card" }, h("dt", {}, title), h("dd", { class: "live" }, figure));
  });
}

/** @param {AbortSignal} signal */
export function statusScreen(signal) {
  const lead = h("span");
  const problem = problemBox();
  const figures = h("dl", { class: "tiles" });
  const mirrors = new Table(
    MIRROR_COLUMNS,
    ({ name }) => name,
    "No other server is mirrored. To bring one into the plant, start daisd with --mirror NAME=URL.",
  );
  const sessions = new Table(SESSION_COLUMNS, ({ name }) => name, "No DAIS client is connected.");
  const groups = new Table(
    GROUP_COLUMNS,
    ({ session, name }) => JSON.stringify([session, name]),
    "There are no groups. A group is a list of items that a DAIS client reads or subscribes to.",
  );
  follow(
    signal,
    problem,
    () => Math.floor(Date.parse(pulse.now) / INTERVAL_MS),
    async () => {
      const [status, metrics] = await Promise.all([
        ask("status", null, signal),
        send("GET", "metrics", undefined, patience(signal)),
      ]);
      const uptime = duration(Math.max(0, now() - Date.parse(pulse.started)) / 1000);
      setText(
        lead,
        `daisd ${pulse.version} has run for ${uptime}, since ${localTime(pulse.started)}.`,
      );
      update(figures, ...tiles(metrics));
      mirrors.show(status.mirrors);
      sessions.show(status.sessions);
      groups.show(
        status.sessions.flatMap((one) =>
          one.groups.map((group) => ({ ...group, session: one.name })),
        ),
      );
    },
  );
  const cards = [
    card("Mirrors", mirrors.element),
    card("Sessions", sessions.element),
    card("Groups", groups.element),
  ];
  return screen("Status", lead, problem, figures, ...cards);
}
