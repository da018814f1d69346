// From what a person types to the JSON of an i3X write, with no digit lost on the way.

/** @import { Field } from "./types.js" */

const INTEGER_TYPES = ["int", "int64", "unsigned", "uint64"];
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** Exact JSON: every string and name has an "s" before it, and every number is a string with an
 * "n". JSON.parse would round an integer beyond 2⁵³. @typedef {any} Exact */

/** @param {string} json @returns {Exact} */
export function parseExactly(json) {
  return JSON.parse(
    json.replace(STRING_OR_NUMBER, (token) =>
      token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`,
    ),
  );
}

/** @param {Exact} exact */
export function stringifyExactly(exact) {
  return JSON.stringify(exact).replace(STRING_OR_NUMBER, (token) =>
    token[1] === "s" ? `"${token.slice(2)}` : token.slice(2, -1),
  );
}

/** @param {Exact} exact @param {(string | number)[]} path @returns {Exact} */
export const memberAt = (exact, ...path) =>
  path.reduce((at, step) => at?.[typeof step === "string" ? `s${step}` : step], exact);

/** A copy with one member replaced. @param {Exact} exact @param {string[]} path @param {Exact} value @returns {Exact} */
export function withMember(exact, [name, ...rest], value) {
  if (name === undefined) return value;
  return { ...exact, [`s${name}`]: withMember(memberAt(exact, name), rest, value) };
}

/** The JSON for what was typed. Throws if it is not of the field's type. @param {Field} field @param {string} typed */
export function jsonOf({ type }, typed) {
  const text = typed.trim().replace("−", "-");
  if (type === "boolean") return text;
  if (INTEGER_TYPES.includes(type)) {
    if (!/^[+-]?\d+$/.test(text)) throw new Error(`“${typed}” is not a whole number`);
    return BigInt(text).toString();
  }
  if (type === "double") {
    const number = Number(text);
    if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(number))
      throw new Error(`“${typed}” is not a number such as 0.9 or 1.5e3`);
    // Written out, a large one would look like an integer that does not fit.
    return Math.abs(number) < 1e15 ? String(number) : number.toExponential();
  }
  if (type !== "json") return JSON.stringify(typed);
  try {
    JSON.parse(typed);
  } catch {
    throw new Error(`“${typed}” is not JSON, such as [1, 2] or "text"`);
  }
  return typed;
}
