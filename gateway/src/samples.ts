// A DataValue as a VQT, and back.
import { DataType, DataValue } from "node-opcua-client";
import type { Vqt } from "./i3x.js";
import { jsonToVariant, type Kind, variantToJson } from "./kinds.js";
import { CONFIG_ERROR, gradeOf, statusOf } from "./quality.js";

// node-opcua keeps what is finer than a Date's millisecond as picoseconds. A tick is 100 ns.
const PICOSECONDS_PER_TICK = 100_000;
const TICKS_PER_MS = 10_000;

/** OPC UA's earliest time, in 1601, stands for none. */
function isSet(time: Date | null): time is Date {
  return time !== null && time.getUTCFullYear() > 1601 && time.getUTCFullYear() <= 9999;
}

export function sourceTimeOf({
  sourceTimestamp,
  sourcePicoseconds,
}: DataValue): string | undefined {
  if (!isSet(sourceTimestamp)) return undefined;
  const ticks = Math.floor(sourcePicoseconds / PICOSECONDS_PER_TICK) % TICKS_PER_MS;
  const text = sourceTimestamp.toISOString();
  return ticks ? `${text.slice(0, -1)}${String(ticks).padStart(4, "0")}Z` : text;
}

export function noData(): Vqt {
  return { value: null, quality: "GoodNoData", timestamp: new Date().toISOString() };
}

export function toVqt(kind: Kind, sample: DataValue): Vqt {
  const { serverTimestamp, value: variant } = sample;
  const timestamp =
    sourceTimeOf(sample) ?? (isSet(serverTimestamp) ? serverTimestamp : new Date()).toISOString();
  const grade = gradeOf(sample.statusCode);
  if (grade.quality === "Bad" || grade.quality === "GoodNoData")
    return { value: null, ...grade, timestamp };
  if (variant.dataType === DataType.Null) return { value: null, quality: "GoodNoData", timestamp };
  const value = variantToJson(kind, variant);
  if (value !== undefined) return { value, ...grade, timestamp };
  const notFinite = typeof variant.value === "number" && !Number.isFinite(variant.value);
  return { value: null, quality: "Bad", opcQuality: notFinite ? 0 : CONFIG_ERROR, timestamp };
}

/** Refuses a value that the kind cannot hold. */
export function toDataValue(kind: Kind, vqt: Omit<Vqt, "timestamp"> & Partial<Vqt>): DataValue {
  const sample = new DataValue(null);
  sample.statusCode = statusOf(vqt);
  if (vqt.value !== null) sample.value = jsonToVariant(kind, vqt.value);
  if (vqt.timestamp !== undefined) {
    const ticks = /\.\d{3}(\d{1,4})/.exec(vqt.timestamp)?.[1] ?? "";
    sample.sourceTimestamp = new Date(vqt.timestamp);
    sample.sourcePicoseconds = Number(ticks.padEnd(4, "0")) * PICOSECONDS_PER_TICK;
  }
  return sample;
}
