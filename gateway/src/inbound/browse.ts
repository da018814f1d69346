// Finding out what the OPC UA server holds.
import {
  AccessLevelFlag,
  AttributeIds,
  BrowseDirection,
  coerceNodeId,
  DataType,
  DataTypeIds,
  type DataValue,
  makeNodeId,
  NodeId,
  ObjectIds,
  ObjectTypeIds,
  type ReferenceDescription,
  ReferenceTypeIds,
  ResultMask,
  VariableIds,
} from "node-opcua-client";
import { NodeClass } from "node-opcua-types";
import type { System } from "../i3x.js";
import { isObject } from "../json.js";
import { type Scalar, SCALARS } from "../kinds.js";
import { zip } from "../lists.js";
import { isGood } from "../quality.js";
import type { Model, UaNode } from "./model.js";
import type { Session } from "./session.js";

const MOST_NODES = 2_000_000;
const MOST_SUPERTYPES = 32;
const LAST_BASIC_TYPE: number = DataTypeIds.Enumeration;
const OBJECTS_AT_ONCE = 20;
const EVERYTHING = 0x3f as ResultMask;

const ABSTRACT = new Map<number, Scalar>([
  [DataTypeIds.Number, SCALARS.Double],
  [DataTypeIds.Integer, SCALARS.Int64],
  [DataTypeIds.UInteger, SCALARS.UInt64],
  [DataTypeIds.Enumeration, SCALARS.Int32],
]);

/** A variable's EURange or EngineeringUnits. */
interface Property {
  owner: UaNode;
  nodeId: NodeId;
}

function isStandard(nodeId: NodeId, id: number): boolean {
  return nodeId.namespace === 0 && nodeId.value === id;
}

function valueOf(sample: DataValue): unknown {
  return isGood(sample.statusCode) ? sample.value.value : undefined;
}

function textIn(localized: unknown): string | undefined {
  return (isObject(localized) && typeof localized.text === "string" && localized.text) || undefined;
}

/** The NodeId with its namespace's URI, which outlasts a restart as its index may not. What an
 * elementId may not hold is percent-encoded. */
function elementIdOf(nodeId: NodeId, uris: string[]): string {
  const uri = uris[nodeId.namespace]?.replace(/[%;]/g, encodeURIComponent);
  const identifier = new NodeId(nodeId.identifierType, nodeId.value, 0)
    .toString()
    .replace(/^ns=0;/, "")
    .replaceAll("%", "%25");
  const namespace = uri === undefined ? `ns=${nodeId.namespace};` : `nsu=${uri};`;
  return ((nodeId.namespace ? namespace : "") + identifier).replace(
    /\p{Cc}|\s$/gu,
    encodeURIComponent,
  );
}

function resolveRoot(root: string, uris: string[]): NodeId {
  const [, uri, identifier] = /^nsu=(.+?);([isgb]=.+)$/.exec(root) ?? [];
  if (uri === undefined) return coerceNodeId(root);
  const index = uris.indexOf(uri);
  if (index < 0) throw new Error(`--root: the server has no namespace ${uri}`);
  return coerceNodeId(`ns=${index};${identifier}`);
}

/** Goes down level by level. A node with several parents stays under the first. */
class Walk {
  readonly model: Model = new Map();
  readonly variables: UaNode[] = [];
  readonly properties: Property[] = [];
  private readonly owners = new Set<UaNode>();

  constructor(
    private readonly session: Session,
    private readonly uris: string[],
    private readonly root: NodeId,
  ) {}

  async run(): Promise<void> {
    const [top = []] = await this.children([this.root]);
    const fromTop = isStandard(this.root, ObjectIds.ObjectsFolder);
    // The standard's own nodes there, such as Server, are not the plant's.
    let level = top.flatMap((child) =>
      fromTop && child.nodeId.namespace === 0 ? [] : this.add(undefined, child),
    );
    while (level.length > 0) {
      const objects = level.filter((node) => !this.owners.has(node));
      const variables = level.filter((node) => this.owners.has(node));
      level = [
        ...(await this.descend(objects, OBJECTS_AT_ONCE)),
        ...(await this.descend(variables)),
      ];
    }
  }

  private async descend(parents: UaNode[], atOnce?: number): Promise<UaNode[]> {
    const ids = parents.map((parent) => parent.nodeId);
    return zip(parents, await this.children(ids, atOnce)).flatMap(([parent, references]) =>
      references.flatMap((reference) => this.add(parent, reference)),
    );
  }

  private children(parents: NodeId[], atOnce?: number): Promise<ReferenceDescription[][]> {
    const wanted = {
      referenceTypeId: makeNodeId(ReferenceTypeIds.HierarchicalReferences),
      browseDirection: BrowseDirection.Forward,
      includeSubtypes: true,
      nodeClassMask: NodeClass.Object | NodeClass.Variable,
      resultMask: EVERYTHING,
    };
    const nodes = parents.map((nodeId) => ({ nodeId, ...wanted }));
    return this.session.browse(nodes, atOnce);
  }

  /** Gives the node if it is new and may have children. */
  private add(parent: UaNode | undefined, reference: ReferenceDescription): UaNode[] {
    const { identifierType, value, namespace, namespaceUri, serverIndex } = reference.nodeId;
    const index = namespaceUri ? this.uris.indexOf(namespaceUri) : namespace;
    if (serverIndex || index < 0) return [];
    const nodeId = new NodeId(identifierType, value, index);
    const name = reference.browseName.name ?? "";
    const isProperty = isStandard(reference.referenceTypeId, ReferenceTypeIds.HasProperty);
    if (isProperty && parent && this.owners.has(parent)) {
      if (name === "EURange" || name === "EngineeringUnits")
        this.properties.push({ owner: parent, nodeId });
      return [];
    }
    const elementId = elementIdOf(nodeId, this.uris);
    if (this.model.has(elementId) || NodeId.sameNodeId(nodeId, this.root)) return [];
    if (this.model.size >= MOST_NODES)
      throw new Error(`the server has more than ${MOST_NODES} nodes; choose a part with --root`);
    const node: UaNode = {
      elementId,
      nodeId,
      name: reference.displayName.text || name || elementId,
      parent,
      children: [],
      isFolder: isStandard(reference.typeDefinition, ObjectTypeIds.FolderType),
      system: {},
    };
    this.model.set(elementId, node);
    parent?.children.push(node);
    if (reference.nodeClass === NodeClass.Variable) {
      this.variables.push(node);
      this.owners.add(node);
    }
    return isProperty ? [] : [node];
  }
}

/** Gives nothing for a structure. */
async function scalarOf(session: Session, dataType: NodeId): Promise<Scalar | undefined> {
  let nodeId: NodeId | undefined = dataType;
  for (let step = 0; nodeId && step < MOST_SUPERTYPES; step++) {
    const { namespace, value } = nodeId;
    if (namespace === 0 && typeof value === "number" && value <= LAST_BASIC_TYPE) {
      const builtIn = (SCALARS as Record<string, Scalar>)[DataType[value] ?? ""];
      return nodeId.isEmpty() ? SCALARS.Variant : (ABSTRACT.get(value) ?? builtIn);
    }
    const referenceTypeId = makeNodeId(ReferenceTypeIds.HasSubtype);
    const supertypes: ReferenceDescription[][] = await session.browse([
      { nodeId, referenceTypeId, browseDirection: BrowseDirection.Inverse },
    ]);
    nodeId = supertypes[0]?.[0]?.nodeId;
  }
  return SCALARS.Variant;
}

async function attribute(
  session: Session,
  nodes: { nodeId: NodeId }[],
  attributeId: AttributeIds,
): Promise<unknown[]> {
  return (await session.read(nodes.map(({ nodeId }) => ({ nodeId, attributeId })))).map(valueOf);
}

async function readKinds(session: Session, variables: UaNode[]): Promise<void> {
  const dataTypes = await attribute(session, variables, AttributeIds.DataType);
  const ranks = await attribute(session, variables, AttributeIds.ValueRank);
  const levels = await attribute(session, variables, AttributeIds.UserAccessLevel);
  const scalars = new Map<string, Scalar | undefined>();
  for (const [index, variable] of variables.entries()) {
    const dataType = dataTypes[index] instanceof NodeId ? dataTypes[index] : NodeId.nullNodeId;
    const key = dataType.toString();
    if (!scalars.has(key)) scalars.set(key, await scalarOf(session, dataType));
    const scalar = scalars.get(key);
    if (!scalar) continue;
    const rank = Number(ranks[index] ?? -1);
    const level = Number(levels[index] ?? AccessLevelFlag.CurrentRead);
    const writable = level & AccessLevelFlag.CurrentWrite && scalar.fromJson && rank <= 1;
    const readable = level & AccessLevelFlag.CurrentRead;
    variable.kind = { scalar, array: rank >= 0 };
    variable.system["daisd:access"] = !writable ? "read" : readable ? "read-write" : "write";
  }
}

/** A limit that is not known is NaN, and a range that nobody set is usually 0 to 0. */
function noteProperty(system: System, value: unknown): void {
  if (!isObject(value)) return;
  const { low, high, displayName } = value;
  if (displayName) system.engineeringUnit = textIn(displayName);
  if (typeof low !== "number" || typeof high !== "number" || low >= high) return;
  if (Number.isFinite(low)) system.minValue = low;
  if (Number.isFinite(high)) system.maxValue = high;
}

export async function browseModel(session: Session, root: string): Promise<Model> {
  const uris = await session.serverValue(VariableIds.Server_NamespaceArray);
  if (!Array.isArray(uris)) throw new Error("the server does not give its NamespaceArray");
  const nodeId = resolveRoot(root, uris as string[]);
  const [nodeClass] = await attribute(session, [{ nodeId }], AttributeIds.NodeClass);
  if (nodeClass === undefined) throw new Error(`--root: the server has no node ${root}`);

  const walk = new Walk(session, uris as string[], nodeId);
  await walk.run();
  const nodes = [...walk.model.values()];
  for (const [node, text] of zip(nodes, await attribute(session, nodes, AttributeIds.Description)))
    node.description = textIn(text);
  await readKinds(session, walk.variables);
  const values = await attribute(session, walk.properties, AttributeIds.Value);
  for (const [{ owner }, value] of zip(walk.properties, values)) noteProperty(owner.system, value);
  return walk.model;
}
