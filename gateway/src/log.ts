import { stripVTControlCharacters } from "node:util";

/** One line on standard error, whatever a peer has put into the text. */
export function log(message: string): void {
  process.stderr.write(`opcua-gateway: ${oneLine(message)}\n`);
}

export function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(causeOf).join("; ");
  return oneLine(error instanceof Error ? error.message : String(error));
}

function oneLine(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}
