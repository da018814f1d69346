// Status codes to qualities and back, by OPC UA Part 8, A.3.2.3 and A.4.3.3.
import { StatusCode, StatusCodes } from "node-opcua-client";
import type { Grade } from "./i3x.js";

const GOOD = 0xc0;
const UNCERTAIN = 0x40;
const BAD = 0x00;
const WAITING_FOR_INITIAL_DATA = 0x20;
export const CONFIG_ERROR = 0x04;

const QUALITY_BITS = 0xc0;
const STATUS_BITS = 0xfc;
const LIMIT_BITS = 0x03;
const LIMIT_SHIFT = 8;
const INFO_TYPE_DATA_VALUE = 0x400;

/** Where two qualities share a code, the later one is the code's quality. */
const TABLE: [number, StatusCode][] = [
  [GOOD, StatusCodes.Good],
  [0xd8, StatusCodes.GoodLocalOverride],
  [UNCERTAIN, StatusCodes.Uncertain],
  [0x44, StatusCodes.UncertainLastUsableValue],
  [0x50, StatusCodes.UncertainSensorNotAccurate],
  [0x54, StatusCodes.UncertainEngineeringUnitsExceeded],
  [0x58, StatusCodes.UncertainSubNormal],
  [BAD, StatusCodes.Bad],
  [CONFIG_ERROR, StatusCodes.BadConfigurationError],
  [0x08, StatusCodes.BadNotConnected],
  [0x0c, StatusCodes.BadDeviceFailure],
  [0x10, StatusCodes.BadSensorFailure],
  [0x14, StatusCodes.BadOutOfService], // Last known.
  [0x18, StatusCodes.BadNoCommunication],
  [0x1c, StatusCodes.BadOutOfService],
  [WAITING_FOR_INITIAL_DATA, StatusCodes.BadWaitingForInitialData],
];
const CODES = new Map(TABLE);
const OPC_QUALITIES = new Map(TABLE.map(([quality, code]) => [code.value >>> 16, quality]));
const PLAIN = { Good: GOOD, Uncertain: UNCERTAIN, Bad: BAD, GoodNoData: WAITING_FOR_INITIAL_DATA };

export function isGood(code: StatusCode): boolean {
  return code.value >>> 30 === 0;
}

function severityOf(code: StatusCode): "Good" | "Uncertain" | "Bad" {
  return isGood(code) ? "Good" : code.value >>> 30 === 1 ? "Uncertain" : "Bad";
}

/** A code that is not in the table keeps its severity and its limit. */
export function gradeOf(code: StatusCode): Grade {
  const quality = severityOf(code);
  const status = OPC_QUALITIES.get(code.value >>> 16) ?? PLAIN[quality];
  if (status === WAITING_FOR_INITIAL_DATA) return { quality: "GoodNoData" };
  const opcQuality = status | ((code.value >>> LIMIT_SHIFT) & LIMIT_BITS);
  return opcQuality === GOOD || opcQuality === UNCERTAIN ? { quality } : { quality, opcQuality };
}

/** Whether `opcQuality` says what `quality` does. DA's unused quality 10 counts as bad. */
export function isConsistent({ quality, opcQuality }: Grade): boolean {
  if (opcQuality === undefined) return true;
  const bits = opcQuality & UNCERTAIN ? opcQuality & QUALITY_BITS : BAD;
  return bits === (PLAIN[quality] & QUALITY_BITS);
}

export function statusOf(grade: Grade): StatusCode {
  const plain = CODES.get(PLAIN[grade.quality]) ?? StatusCodes.Bad;
  if (grade.opcQuality === undefined || grade.quality === "GoodNoData" || !isConsistent(grade))
    return plain;
  const code = CODES.get(grade.opcQuality & STATUS_BITS) ?? plain;
  const limit = grade.opcQuality & LIMIT_BITS;
  if (!limit) return code;
  return StatusCode.makeStatusCode(code, INFO_TYPE_DATA_VALUE | (limit << LIMIT_SHIFT));
}
