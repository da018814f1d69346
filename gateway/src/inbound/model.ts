// The browsed nodes, and how i3X shows them.
import type { NodeId } from "node-opcua-client";
import type { I3xObject, ObjectType, System } from "../i3x.js";
import { type Kind, SCALARS } from "../kinds.js";

export interface UaNode {
  elementId: string;
  nodeId: NodeId;
  name: string;
  description?: string;
  parent?: UaNode;
  children: UaNode[];
  isFolder: boolean;
  /** Only a variable whose values can be translated has one. */
  kind?: Kind;
  system: System;
}

export type Variable = UaNode & { kind: Kind };

/** By elementId, parents first. */
export type Model = Map<string, UaNode>;

const UA = "http://opcfoundation.org/UA/?projection=i3X";
const I3X = "https://cesmii.org/i3x";

export const NAMESPACES = [
  { uri: UA, displayName: "OPC UA" },
  { uri: I3X, displayName: "i3X" },
];

export const RELATIONSHIP_TYPES = [
  ["HasParent", "HasChildren"],
  ["HasChildren", "HasParent"],
].map(([name = "", reverseOf]) => ({
  elementId: name,
  displayName: name,
  namespaceUri: I3X,
  relationshipId: name,
  reverseOf,
}));

function objectType(name: string, schema: ObjectType["schema"]): ObjectType {
  const names = { elementId: `opcua:${name}`, displayName: name, sourceTypeId: name };
  return { ...names, namespaceUri: UA, schema };
}

const OBJECT_TYPES = [
  objectType("FolderType", { type: "object" }),
  objectType("BaseObjectType", { type: "object" }),
  ...Object.values(SCALARS).flatMap(({ name, schema }) => [
    objectType(name, schema),
    objectType(`ListOf${name}`, { type: "array", items: schema }),
  ]),
];

function typeName({ kind, isFolder }: UaNode): string {
  if (kind) return (kind.array ? "ListOf" : "") + kind.scalar.name;
  return isFolder ? "FolderType" : "BaseObjectType";
}

/** Those that some node has. */
export function objectTypes(model: Model): ObjectType[] {
  const used = new Set(Array.from(model.values(), typeName));
  return OBJECT_TYPES.filter((type) => used.has(type.sourceTypeId));
}

export function isReadable(node: UaNode | undefined): node is Variable {
  return node?.kind !== undefined && node.system["daisd:access"] !== "write";
}

export function describe(node: UaNode, withMetadata: boolean): I3xObject {
  const { parent, children } = node;
  const object: I3xObject = {
    elementId: node.elementId,
    displayName: node.name,
    typeElementId: `opcua:${typeName(node)}`,
    parentId: parent?.elementId ?? null,
    isComposition: false,
    isExtended: false,
  };
  if (withMetadata)
    object.metadata = {
      typeNamespaceUri: UA,
      sourceTypeId: typeName(node),
      description: node.description,
      relationships: {
        HasParent: parent?.elementId,
        HasChildren: children.length > 0 ? children.map((child) => child.elementId) : undefined,
      },
      system: node.system,
    };
  return object;
}
