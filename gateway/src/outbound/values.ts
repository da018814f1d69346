// A variable's share of an object's VQT.
import { DataValue, type StatusCode, StatusCodes } from "node-opcua-client";
import { alone, Refusal, type Vqt } from "../i3x.js";
import { isObject, type Json, type JsonObject } from "../json.js";
import { toDataValue } from "../samples.js";
import type { Value } from "./plan.js";

export function failed(statusCode: StatusCode): DataValue {
  const sample = new DataValue(null);
  sample.statusCode = statusCode;
  sample.sourceTimestamp = new Date();
  return sample;
}

function memberOf(value: Json | undefined, name: string): Json {
  return isObject(value) && Object.hasOwn(value, name) ? (value[name] ?? null) : null;
}

/** A field has its object's quality and time. One that is null or absent has no data. */
export function sampleOf({ path, kind }: Value, vqt: Vqt | Refusal): DataValue {
  if (vqt instanceof Refusal)
    return failed(
      vqt.status === 404 ? StatusCodes.BadNodeIdUnknown : StatusCodes.BadNoCommunication,
    );
  const value = path.reduce(memberOf, vqt.value);
  const quality = value === null && vqt.quality !== "Bad" ? "GoodNoData" : vqt.quality;
  const sample = alone(() => toDataValue(kind, { ...vqt, value, quality }));
  return sample instanceof Refusal ? failed(StatusCodes.BadConfigurationError) : sample;
}

/** A copy of `whole` with one field replaced. */
export function withField(whole: Json, [name, ...rest]: string[], field: Json): Json {
  if (name === undefined) return field;
  const members: JsonObject = isObject(whole) ? whole : {};
  return { ...members, [name]: withField(memberOf(whole, name), rest, field) };
}
