// JSON in which 64-bit integers stay exact. One that a double cannot hold is a bigint.
import * as lossless from "lossless-json";

export type Json = null | boolean | number | bigint | string | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

const LONG_INTEGER = /(?:^|[:,[])\s*-?\d{16,}\s*(?:$|[,\]}])/;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function narrowed(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

/** The built-in parser is several times faster, so it gets all that it can read exactly. */
export function parse(text: string): Json {
  if (!LONG_INTEGER.test(text)) return JSON.parse(text) as Json;
  return lossless.parse(text, null, (digits) =>
    lossless.isInteger(digits) ? narrowed(BigInt(digits)) : Number(digits),
  ) as Json;
}

export function stringify(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    return lossless.stringify(value) ?? "null"; // There is a bigint in it.
  }
}
