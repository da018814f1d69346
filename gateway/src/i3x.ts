// The shapes of i3X 1.0 that both directions use.
import type { Json, JsonObject } from "./json.js";

export const QUALITIES = ["Good", "Uncertain", "Bad", "GoodNoData"] as const;

export interface Grade {
  quality: (typeof QUALITIES)[number];
  /** daisd's addition: the OPC DA quality, QQSSSSLL, in the low 8 bits. */
  opcQuality?: number;
}

export interface Vqt extends Grade {
  value: Json;
  timestamp: string;
}

export interface Update extends Vqt {
  elementId: string;
}

export interface ObjectType {
  elementId: string;
  displayName: string;
  namespaceUri: string;
  sourceTypeId: string;
  schema: JsonObject;
}

export type Access = "read" | "write" | "read-write";

export interface System {
  engineeringUnit?: string;
  minValue?: number;
  maxValue?: number;
  "daisd:access"?: Access;
  "daisd:type"?: string;
}

export interface I3xObject {
  elementId: string;
  displayName: string;
  typeElementId: string;
  parentId: string | null;
  isComposition: boolean;
  isExtended: boolean;
  metadata?: {
    typeNamespaceUri: string;
    sourceTypeId: string;
    description?: string;
    relationships?: Record<string, string | string[] | undefined>;
    system?: System;
  };
}

/** The failure of a request, or of one item in it, with its HTTP status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

/** Gives a refusal as a result, so that one item of many can fail alone. */
export function alone<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
