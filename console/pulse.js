// The page asks for the server's pulse every second. That shows whether the link is up, and what
// has changed; everything that is live on the page follows it.

import { ask, messageOf, Refusal } from "./api.js";
import { setText } from "./dom.js";

/** @import { Pulse, Role } from "./types.js" */

const INTERVAL_MS = 1000;
const PATIENCE_MS = 5000;
const ROLES = ["read", "write", "admin"];

/** Sends "beat" for each pulse, and "miss", with the error as its detail, for each failure. */
export const heart = new EventTarget();

/** The latest. No screen is shown before the first. @type {Pulse} */
export let pulse;
let heardAt = 0;
let timer = 0;

/** The server's time, in milliseconds: the clock of this machine may be wrong. */
export const now = () => Date.parse(pulse.now) + performance.now() - heardAt;

/** Takes the pulse now, and from now on until a token is needed. */
export async function beat() {
  let event;
  try {
    pulse = await ask("pulse", null, AbortSignal.timeout(PATIENCE_MS));
    heardAt = performance.now();
    event = new Event("beat");
  } catch (error) {
    event = new CustomEvent("miss", { detail: error });
  }
  clearTimeout(timer);
  if (!(event instanceof CustomEvent && needsToken(event.detail)))
    timer = setTimeout(beat, INTERVAL_MS);
  heart.dispatchEvent(event);
}

/** @param {unknown} error */
export const needsToken = (error) => error instanceof Refusal && error.status === 401;

/**
 * Runs a task now, and again whenever its key has changed, but never twice at once. It is tried
 * again after a failure, unless the request itself was at fault.
 *
 * @param {AbortSignal} signal Ends it.
 * @param {HTMLElement | null} problem Where to word a failure.
 * @param {() => unknown} keyOf What the task's result depends on.
 * @param {() => Promise<void>} task
 * @returns {() => Promise<void>} Looks at the key without waiting for the next pulse.
 */
export function follow(signal, problem, keyOf, task) {
  let busy = false;
  let done = "";
  async function check() {
    const key = JSON.stringify([pulse.started, keyOf()]);
    if (busy || key === done || signal.aborted) return;
    busy = true;
    try {
      await task();
      done = key;
      if (problem) setText(problem, "");
    } catch (error) {
      if (error instanceof Refusal && error.status < 429) done = key;
      else done = "";
      if (problem && !signal.aborted) setText(problem, messageOf(error));
    }
    busy = false;
    if (done === key) await check();
  }
  heart.addEventListener("beat", check, { signal });
  queueMicrotask(check);
  return check;
}

/** A key for what is to be asked at every pulse. */
export const always = () => pulse.now;

/** Why the caller may not do something; or "". @param {Role} role @param {string} doing */
export function lacks(role, doing) {
  return ROLES.indexOf(pulse.role) >= ROLES.indexOf(role)
    ? ""
    : `${doing} needs the role ${role}, and the token “${pulse.caller}” has ${pulse.role}.`;
}
