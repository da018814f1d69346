// The OPC UA nodes that daisd's objects become.
import type { Access, I3xObject, ObjectType, System } from "../i3x.js";
import { isObject, type Json, type JsonObject } from "../json.js";
import { JSON_TEXT, type Kind, type Scalar, SCALARS } from "../kinds.js";

/** Where a variable's value is in i3X, and what it is like. */
export interface Value {
  elementId: string;
  /** The members that lead to a field; none for a scalar object. */
  path: string[];
  kind: Kind;
  access: Access;
  unit?: string;
  low?: number;
  high?: number;
}

export interface Planned {
  /** An object's is its elementId, and a field's starts with FIELD. */
  key: string;
  parent?: string;
  name: string;
  browseName: string;
  description?: string;
  isFolder: boolean;
  value?: Value;
}

/** By key, parents first. */
export type Plan = Map<string, Planned>;

/** No elementId has a control character. */
export const FIELD = "\0";

const TAG_TYPES = new Map<string | undefined, Scalar>([
  ["int", SCALARS.Int32],
  ["unsigned", SCALARS.UInt32],
  ["int64", SCALARS.Int64],
  ["uint64", SCALARS.UInt64],
]);

const SCHEMA_TYPES = new Map<Json | undefined, Scalar>([
  ["number", SCALARS.Double],
  ["integer", SCALARS.Int64],
  ["boolean", SCALARS.Boolean],
  ["string", SCALARS.String],
]);

/** A schema with its allOf folded in. */
function flattened(schema: Json | undefined): JsonObject {
  if (!isObject(schema)) return {};
  const parts = [...(Array.isArray(schema.allOf) ? schema.allOf.map(flattened) : []), schema];
  const fields = parts.flatMap(({ properties }) =>
    isObject(properties) ? Object.entries(properties) : [],
  );
  return {
    ...parts.reduce((all, part) => ({ ...all, ...part })),
    properties: Object.fromEntries(fields),
  };
}

/** Its one type besides null, if it has but one. */
function typeOf({ type }: JsonObject): Json | undefined {
  const types = [type].flat().filter((name) => name !== "null");
  return types.length === 1 ? types[0] : undefined;
}

/** What a schema makes of a value: a variable, or an object of fields. */
interface Shape {
  schema: JsonObject;
  kind: Kind;
  fields: [string, Shape][];
}

function shapeOf(given: Json | undefined): Shape {
  const schema = flattened(given);
  const array = typeOf(schema) === "array";
  const scalar = SCHEMA_TYPES.get(typeOf(array ? flattened(schema.items) : schema));
  const members = isObject(schema.properties) ? Object.entries(schema.properties) : [];
  return {
    schema,
    kind: scalar ? { scalar, array } : { scalar: JSON_TEXT, array: false },
    fields: members.map(([name, member]) => [name, shapeOf(member)]),
  };
}

function numberIn(value: unknown): number | undefined {
  return typeof value === "number" || typeof value === "bigint" ? Number(value) : undefined;
}

function textIn(value: unknown): string | undefined {
  return typeof value === "string" && value ? value : undefined;
}

function valueOf(
  elementId: string,
  path: string[],
  { kind, schema }: Shape,
  system: System,
): Value {
  const tagType = kind.scalar === SCALARS.Int64 ? TAG_TYPES.get(system["daisd:type"]) : undefined;
  const access = system["daisd:access"] ?? (schema.readOnly ? "read" : "read-write");
  const value = { elementId, path, kind: tagType ? { ...kind, scalar: tagType } : kind, access };
  if (kind.scalar !== SCALARS.Double && kind.scalar !== SCALARS.Int64) return value;
  return {
    ...value,
    unit: textIn(system.engineeringUnit),
    low: numberIn(system.minValue ?? schema.minimum),
    high: numberIn(system.maxValue ?? schema.maximum),
  };
}

class Planner {
  readonly plan: Plan = new Map();
  private readonly taken = new Set<string>();

  addObject({ elementId, displayName, metadata }: I3xObject, shape: Shape, parent?: string): void {
    const system = metadata?.system ?? {};
    const isLeaf = shape.fields.length === 0;
    const isFolder = isLeaf && typeOf(shape.schema) === "object";
    const value = isLeaf && !isFolder ? valueOf(elementId, [], shape, system) : undefined;
    const description = metadata?.description;
    this.add({ key: elementId, parent, name: displayName, description, isFolder, value });
    this.addFields(elementId, [], shape, elementId, system);
  }

  private addFields(
    id: string,
    above: string[],
    shape: Shape,
    parent: string,
    system: System,
  ): void {
    for (const [name, field] of shape.fields) {
      const path = [...above, name];
      const steps = path.map((step) => step.replace(/[%#/]/g, encodeURIComponent));
      const key = `${FIELD}${id}#${steps.join("/")}`;
      // An object's unit and range are those of its field `value`, as with a CIM measurement.
      const own = above.length === 0 && name === "value" ? system : {};
      const value = field.fields.length === 0 ? valueOf(id, path, field, own) : undefined;
      this.add({
        key,
        parent,
        name,
        description: textIn(field.schema.description),
        isFolder: false,
        value,
      });
      this.addFields(id, path, field, key, system);
    }
  }

  /** A later sibling of the same name is name~elementId, as in daisd's own tree. */
  private add(node: Omit<Planned, "browseName">): void {
    const place = `${node.parent ?? ""}\n${node.name}`;
    const browseName = this.taken.has(place) ? `${node.name}~${node.key}` : node.name;
    this.taken.add(place);
    this.plan.set(node.key, { ...node, browseName });
  }
}

/** An object whose parent is not listed becomes a root. */
export function makePlan(types: ObjectType[], objects: I3xObject[]): Plan {
  const shapes = new Map(types.map(({ elementId, schema }) => [elementId, shapeOf(schema)]));
  const folder = shapeOf({ type: "object" });
  const children = new Map<string | null, I3xObject[]>(
    objects.map(({ elementId }) => [elementId, []]),
  );
  const queue: [I3xObject, string?][] = [];
  for (const object of objects)
    if (!children.get(object.parentId)?.push(object)) queue.push([object]);
  const planner = new Planner();
  for (const [object, parent] of queue) {
    if (planner.plan.has(object.elementId)) continue;
    planner.addObject(object, shapes.get(object.typeElementId) ?? folder, parent);
    for (const child of children.get(object.elementId) ?? []) queue.push([child, object.elementId]);
  }
  return planner.plan;
}
