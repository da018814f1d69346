// i3X's envelopes. Like daisd's, a failure also carries the working draft's member `error`.
import { STATUS_CODES } from "node:http";
import { Refusal } from "../i3x.js";

export interface Answer {
  status: number;
  body: object;
}

export function detail(status: number, text: string): object {
  return { title: STATUS_CODES[status], status, detail: text };
}

export function failure({ status, message }: Refusal): Answer {
  const error = { code: status, message };
  return { status, body: { success: false, responseDetail: detail(status, message), error } };
}

export function single(result: unknown): Answer {
  return { status: 200, body: { success: true, result } };
}

/** From each id with its result, or its refusal. */
export function bulk(outcomes: [string, unknown][], key = "elementId"): Answer {
  const results = outcomes.map(([id, outcome]) =>
    outcome instanceof Refusal
      ? { ...failure(outcome).body, [key]: id }
      : { success: true, [key]: id, result: outcome ?? null },
  );
  const success = !outcomes.some(([, outcome]) => outcome instanceof Refusal);
  return { status: 200, body: { success, results } };
}
