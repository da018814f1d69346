// Calls to the server, and the token that goes with them.

/** @import { Answers } from "./types.js" */

const TOKEN_KEY = "daisd-token";
const PATIENCE_MS = 60_000;

/** The server has answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** There was no answer, so a change may or may not have been made. */
export class Silence extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

/** Keeps a token until the tab is closed. @param {string | null} token */
export function setToken(token) {
  if (token === null) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, token);
}

/** @param {number} status @param {string} text */
function refusalOf(status, text) {
  try {
    return new Refusal(status, JSON.parse(text).responseDetail.detail);
  } catch {
    return new Refusal(status, `the server answered with status ${status}`);
  }
}

/**
 * @param {string} method
 * @param {string} path Relative, so that a proxy may put the console anywhere.
 * @param {string} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<string>}
 */
export async function send(method, path, body, signal) {
  const headers = new Headers(body ? { "Content-Type": "application/json" } : {});
  if (hasToken()) headers.set("Authorization", `Bearer ${sessionStorage.getItem(TOKEN_KEY)}`);
  let response, text;
  try {
    // With credentials, a 401 would bring up the browser's own prompt for a password.
    response = await fetch(path, { method, headers, body, signal, credentials: "omit" });
    text = await response.text();
  } catch (cause) {
    throw new Silence("the server did not answer", { cause });
  }
  if (!response.ok) throw refusalOf(response.status, text);
  return text;
}

/** A signal that also ends a call that takes too long. @param {AbortSignal} [signal] */
export function patience(signal) {
  return AbortSignal.any([AbortSignal.timeout(PATIENCE_MS), ...(signal ? [signal] : [])]);
}

/**
 * @template {keyof Answers} R
 * @param {R} route
 * @param {object | null} input With null, the route is one for GET.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[R]>}
 */
export async function ask(route, input, signal) {
  const body = input ? JSON.stringify(input) : undefined;
  return JSON.parse(await send(input ? "POST" : "GET", `api/${route}`, body, patience(signal)));
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** Words for a change that has failed. @param {string} undone @param {unknown} error */
export function explainFailure(undone, error) {
  // A mirrored server, or one behind a proxy, may have done it and then failed to say so.
  if (error instanceof Refusal && [502, 504].includes(error.status))
    return `Not confirmed: ${error.message}`;
  return error instanceof Silence
    ? "The server did not answer, so it is not known whether this was done. Check before you try again."
    : `${undone}: ${messageOf(error)}`;
}
