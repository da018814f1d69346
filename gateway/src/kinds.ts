// OPC UA's built-in data types as JSON, and back.
import { DataType, Variant, VariantArrayType } from "node-opcua-client";
import { Refusal } from "./i3x.js";
import { type Json, type JsonObject, narrowed, parse, stringify } from "./json.js";

/** How the values of one data type are translated. */
export interface Scalar {
  name: string;
  dataType: DataType;
  schema: JsonObject;
  /** Gives nothing for a value that JSON, or this type, cannot hold. */
  toJson(raw: unknown, actual: DataType): Json | undefined;
  /** Likewise. A type without it is read-only. */
  fromJson?(value: Json): unknown;
}

export interface Kind {
  scalar: Scalar;
  array: boolean;
}

/** node-opcua holds a 64-bit integer as its high and low halves, both unsigned. */
function joined(raw: unknown, actual: DataType): unknown {
  if (actual !== DataType.Int64 && actual !== DataType.UInt64) return raw;
  const [high, low] = raw as [number, number];
  const bits = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
  return narrowed(actual === DataType.Int64 ? BigInt.asIntN(64, bits) : bits);
}

function halves(integer: bigint): [number, number] {
  return [Number(BigInt.asUintN(32, integer >> 32n)), Number(BigInt.asUintN(32, integer))];
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

function integer(dataType: DataType, bits: number, signed: boolean): Scalar {
  const span = 1n << BigInt(signed ? bits - 1 : bits);
  const minimum = narrowed(signed ? -span : 0n);
  const maximum = narrowed(span - 1n);
  const fits = (value: unknown): value is number | bigint =>
    isNumeric(value) && Number.isInteger(Number(value)) && value >= minimum && value <= maximum;
  return {
    name: DataType[dataType],
    dataType,
    schema: { type: "integer", minimum, maximum },
    toJson(raw, actual) {
      const value = joined(raw, actual);
      return fits(value) ? value : undefined;
    },
    fromJson: (value) => (!fits(value) ? undefined : bits === 64 ? halves(BigInt(value)) : value),
  };
}

function real(dataType: DataType, round: (value: number) => number): Scalar {
  const finite = (value: unknown): number | undefined =>
    isNumeric(value) && Number.isFinite(round(Number(value))) ? round(Number(value)) : undefined;
  return {
    name: DataType[dataType],
    dataType,
    schema: { type: "number" },
    toJson: (raw, actual) => finite(joined(raw, actual)),
    fromJson: finite,
  };
}

function textOf(raw: unknown, actual: DataType): string | undefined {
  if (actual === DataType.ExtensionObject) return undefined;
  if (raw === null || raw === undefined) return "";
  if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? undefined : raw.toISOString();
  if (Buffer.isBuffer(raw)) return raw.toString("base64");
  if (actual === DataType.LocalizedText) return (raw as { text: string | null }).text ?? "";
  return (joined(raw, actual) as { toString(): string }).toString();
}

function textual(dataType: DataType, read?: (text: string) => unknown, more?: JsonObject): Scalar {
  return {
    name: DataType[dataType],
    dataType,
    schema: { type: "string", ...more },
    toJson: textOf,
    fromJson: read && ((value) => (typeof value === "string" ? read(value) : undefined)),
  };
}

/** An RFC 3339 time. */
export function parseTime(text: string): Date | undefined {
  const day = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/i.exec(text)?.[1];
  const time = new Date(text);
  if (!day || Number.isNaN(time.getTime())) return undefined;
  // Date takes 30 February for a day in March.
  return new Date(day).getUTCDate() === Number(day.slice(8)) ? time : undefined;
}

function parseBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64") === text ? bytes : undefined;
}

const GUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const truth = (value: unknown): boolean | undefined =>
  typeof value === "boolean" ? value : undefined;

export const SCALARS = {
  Boolean: {
    name: "Boolean",
    dataType: DataType.Boolean,
    schema: { type: "boolean" },
    toJson: truth,
    fromJson: truth,
  },
  SByte: integer(DataType.SByte, 8, true),
  Byte: integer(DataType.Byte, 8, false),
  Int16: integer(DataType.Int16, 16, true),
  UInt16: integer(DataType.UInt16, 16, false),
  Int32: integer(DataType.Int32, 32, true),
  UInt32: integer(DataType.UInt32, 32, false),
  Int64: integer(DataType.Int64, 64, true),
  UInt64: integer(DataType.UInt64, 64, false),
  Float: real(DataType.Float, Math.fround),
  Double: real(DataType.Double, (value) => value),
  String: textual(DataType.String, (text) => text),
  DateTime: textual(DataType.DateTime, parseTime, { format: "date-time" }),
  Guid: textual(DataType.Guid, (text) => (GUID.test(text) ? text : undefined)),
  ByteString: textual(DataType.ByteString, parseBase64, { contentEncoding: "base64" }),
  XmlElement: textual(DataType.XmlElement, (text) => text),
  LocalizedText: textual(DataType.LocalizedText, (text) => ({ text })),
  NodeId: textual(DataType.NodeId),
  ExpandedNodeId: textual(DataType.ExpandedNodeId),
  StatusCode: textual(DataType.StatusCode),
  QualifiedName: textual(DataType.QualifiedName),
  /** BaseDataType, whose values may have any type. */
  Variant: textual(DataType.Variant),
} satisfies Record<string, Scalar>;

/** Any JSON, held in a String. */
export const JSON_TEXT: Scalar = {
  name: "JSON",
  dataType: DataType.String,
  schema: {},
  toJson(raw) {
    try {
      return parse(String(raw));
    } catch {
      return undefined;
    }
  },
  fromJson: stringify,
};

export function variantToJson({ scalar, array }: Kind, variant: Variant): Json | undefined {
  if (variant.arrayType === VariantArrayType.Scalar)
    return array ? undefined : scalar.toJson(variant.value, variant.dataType);
  const values = Array.from((variant.value ?? []) as ArrayLike<unknown>, (raw) =>
    raw instanceof Variant
      ? variantToJson({ scalar, array: false }, raw)
      : scalar.toJson(raw, variant.dataType),
  );
  if (!values.every((value) => value !== undefined)) return undefined;
  return array ? values : scalar === SCALARS.Variant ? stringify(values) : undefined;
}

/** Refuses what the type cannot hold. */
export function jsonToVariant({ scalar, array }: Kind, value: Json): Variant {
  const convert = (element: Json): unknown => {
    const raw = scalar.fromJson?.(element);
    if (raw !== undefined) return raw;
    throw new Refusal(
      400,
      `${stringify(element).slice(0, 80)} does not fit the type ${scalar.name}`,
    );
  };
  const { dataType } = scalar;
  if (!array)
    return new Variant({ dataType, arrayType: VariantArrayType.Scalar, value: convert(value) });
  if (!Array.isArray(value)) throw new Refusal(400, `the value must be an array of ${scalar.name}`);
  return new Variant({ dataType, arrayType: VariantArrayType.Array, value: value.map(convert) });
}
