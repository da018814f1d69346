// The server's address space, kept in step with a plan. Nodes are changed in place where they can
// be, since clients' monitored items hold on to them.
import { setImmediate as breathe } from "node:timers/promises";
import type { AddressSpace, BaseNode, Namespace, UAVariable } from "node-opcua-address-space";
import {
  AccessLevelFlag,
  DataType,
  type DataValue,
  makeNodeId,
  NodeId,
  ObjectTypeIds,
  QualifiedName,
  ReferenceTypeIds,
  type StatusCode,
  StatusCodes,
  VariableTypeIds,
  type VariantOptions,
} from "node-opcua-client";
import { standardUnits } from "node-opcua-data-access";
import { EUInformation, Range } from "node-opcua-types";
import type { Refusal, Vqt } from "../i3x.js";
import { FIELD, type Plan, type Planned, type Value } from "./plan.js";
import { failed, sampleOf } from "./values.js";

const NODES_PER_TURN = 500;

const LEVELS = {
  read: AccessLevelFlag.CurrentRead,
  write:
    AccessLevelFlag.CurrentWrite | AccessLevelFlag.StatusWrite | AccessLevelFlag.TimestampWrite,
  get "read-write"() {
    return this.read | this.write;
  },
};

const UNITS = new Map(
  Object.values({ ...standardUnits }).map((unit) => [unit.displayName.text, unit] as const),
);

/** What node-opcua's variables have beyond their declared interface. */
type Variable = UAVariable & {
  _internal_set_dataValue(sample: DataValue): void;
};

interface Entry {
  planned: Planned;
  node: BaseNode;
  /** The reference from its parent. Without one it has left the model, but is still monitored. */
  attachment?: { referenceType: NodeId; nodeId: NodeId; isForward: false };
}

function typeDefinitionOf({ value, isFolder }: Planned): NodeId {
  if (!value) return makeNodeId(isFolder ? ObjectTypeIds.FolderType : ObjectTypeIds.BaseObjectType);
  if (value.low !== undefined || value.high !== undefined)
    return makeNodeId(VariableTypeIds.AnalogItemType);
  return makeNodeId(
    value.unit ? VariableTypeIds.BaseAnalogType : VariableTypeIds.BaseDataVariableType,
  );
}

/** Of two versions of one node. */
function looksTheSame(a: Planned, b: Planned): boolean {
  const traits = ({ name, description, isFolder, value: v }: Planned): unknown[] => [
    ...[name, description, isFolder, v?.kind.scalar, v?.kind.array],
    ...[v?.access, v?.unit, v?.low, v?.high],
  ];
  const others = traits(b);
  return traits(a).every((trait, index) => trait === others[index]);
}

export class Space {
  readonly namespaces: { objects: Namespace; fields: Namespace; properties: Namespace };
  private readonly entries = new Map<string, Entry>();
  /** The variables of each elementId. */
  private variables = new Map<string, Entry[]>();
  private showing = false;

  constructor(private readonly addressSpace: AddressSpace) {
    // Otherwise each child becomes a member of its parent's JavaScript object.
    Object.assign(addressSpace, { isFrugal: true });
    this.namespaces = {
      objects: addressSpace.registerNamespace("urn:daisd:objects"),
      fields: addressSpace.registerNamespace("urn:daisd:fields"),
      properties: addressSpace.registerNamespace("urn:daisd:properties"),
    };
  }

  /** The objects that have a value. */
  elementIds(): string[] {
    return [...this.variables.keys()];
  }

  /** Gives nothing for a node that is not one of daisd's variables. */
  find(nodeId: NodeId): { node: UAVariable; value: Value; retired: boolean } | undefined {
    const { objects, fields } = this.namespaces;
    const { namespace, value: name } = nodeId;
    if (typeof name !== "string" || (namespace !== objects.index && namespace !== fields.index))
      return undefined;
    const entry = this.entries.get(namespace === fields.index ? FIELD + name : name);
    if (!entry?.planned.value) return undefined;
    return {
      node: entry.node as UAVariable,
      value: entry.planned.value,
      retired: !entry.attachment,
    };
  }

  show(elementId: string, vqt: Vqt | Refusal): void {
    this.showing = true;
    for (const { node, planned, attachment } of this.variables.get(elementId) ?? [])
      if (planned.value && attachment) this.set(node, sampleOf(planned.value, vqt));
  }

  /** Does nothing if no value has been shown since the last time. */
  failAll(code: StatusCode): void {
    if (!this.showing) return;
    this.showing = false;
    for (const { node, planned, attachment } of this.entries.values())
      if (planned.value && attachment) this.set(node, failed(code));
  }

  /** Gives the elementIds whose variables are new or changed, and whether any node was. */
  async adopt(plan: Plan): Promise<{ fresh: Set<string>; changed: boolean }> {
    const fresh = new Set<string>();
    const variables = new Map<string, Entry[]>();
    let changed = await this.prune(plan);
    let count = 0;
    for (const planned of plan.values()) {
      if (++count % NODES_PER_TURN === 0) await breathe();
      let entry = this.entries.get(planned.key);
      const untouched = entry?.attachment && looksTheSame(entry.planned, planned);
      if (!entry) this.entries.set(planned.key, (entry = this.create(planned)));
      else if (!untouched) this.revise(entry, planned);
      entry.planned = planned;
      if (!entry.attachment) this.attach(entry);
      changed ||= !untouched;
      if (!planned.value) continue;
      const { elementId } = planned.value;
      if (!variables.get(elementId)?.push(entry)) variables.set(elementId, [entry]);
      if (!untouched) fresh.add(elementId);
    }
    this.variables = variables;
    return { fresh, changed };
  }

  /** Detaches what has moved or gone, and then deletes what is gone and not monitored. */
  private async prune(plan: Plan): Promise<boolean> {
    const survives = (key: string): boolean =>
      plan.has(key) && !plan.get(key)?.value === !this.entries.get(key)?.planned.value;
    let count = 0;
    for (const [key, entry] of this.entries) {
      const { parent, browseName } = entry.planned;
      const next = plan.get(key);
      const stays = next?.parent === parent && next?.browseName === browseName && survives(key);
      if (!entry.attachment || (stays && (parent === undefined || survives(parent)))) continue;
      if (++count % NODES_PER_TURN === 0) await breathe();
      entry.node.removeReference(entry.attachment);
      entry.attachment = undefined;
    }
    const changed = count > 0;
    for (const [key, { node, planned }] of this.entries) {
      if (survives(key)) continue;
      if (++count % NODES_PER_TURN === 0) await breathe();
      const monitored = node.listenerCount("dispose") > 0;
      if (monitored && planned.value && !plan.has(key))
        this.set(node, failed(StatusCodes.BadNodeIdUnknown));
      else {
        this.entries.delete(key);
        this.addressSpace.deleteNode(node);
      }
    }
    return changed;
  }

  private browseNameOf({ browseName }: Planned): QualifiedName {
    return new QualifiedName({ name: browseName, namespaceIndex: this.namespaces.objects.index });
  }

  private create(planned: Planned): Entry {
    const { key, value } = planned;
    const isField = key.startsWith(FIELD);
    const namespace = isField ? this.namespaces.fields : this.namespaces.objects;
    const options = {
      nodeId: new NodeId(NodeId.NodeIdType.STRING, isField ? key.slice(1) : key, namespace.index),
      browseName: this.browseNameOf(planned),
      displayName: { text: planned.name },
      description: { text: planned.description },
      typeDefinition: typeDefinitionOf(planned),
    };
    if (!value) return { planned, node: namespace.addObject(options) };
    const node = namespace.addVariable({
      ...options,
      dataType: makeNodeId(value.kind.scalar.dataType),
    });
    this.set(node, failed(StatusCodes.BadWaitingForInitialData));
    this.shape(node, value);
    return { planned, node };
  }

  private revise({ node, planned: old }: Entry, planned: Planned): void {
    Object.assign(node, { browseName: this.browseNameOf(planned) });
    node.setDisplayName({ text: planned.name });
    node.setDescription({ text: planned.description });
    const [before, after] = [typeDefinitionOf(old), typeDefinitionOf(planned)];
    if (!NodeId.sameNodeId(before, after)) {
      node.removeReference({ referenceType: "HasTypeDefinition", nodeId: before });
      node.addReference({ referenceType: "HasTypeDefinition", nodeId: after });
    }
    if (!planned.value) return;
    const { scalar, array } = planned.value.kind;
    if (old.value?.kind.scalar !== scalar || old.value.kind.array !== array) {
      this.set(node, failed(StatusCodes.BadWaitingForInitialData));
      Object.assign(node, { dataType: makeNodeId(scalar.dataType), _basicDataType: undefined });
    }
    this.shape(node as UAVariable, planned.value);
  }

  private attach(entry: Entry): void {
    const { parent: key, value } = entry.planned;
    const parent = key === undefined ? undefined : this.entries.get(key);
    const organized = !parent || parent.planned.isFolder || (parent.planned.value && !value);
    entry.attachment = {
      referenceType: makeNodeId(
        organized ? ReferenceTypeIds.Organizes : ReferenceTypeIds.HasComponent,
      ),
      nodeId: (parent?.node ?? this.addressSpace.rootFolder.objects).nodeId,
      isForward: false,
    };
    entry.node.addReference(entry.attachment);
  }

  private shape(node: UAVariable, { kind, access, unit, low, high }: Value): void {
    const [valueRank, arrayDimensions] = kind.array ? [1, [0]] : [-1, null];
    Object.assign(node, { valueRank, arrayDimensions, accessLevel: LEVELS[access] });
    const ranged = low !== undefined || high !== undefined;
    this.setProperty(node, "EURange", ranged && new Range({ low: low ?? NaN, high: high ?? NaN }));
    const units =
      !!unit && (UNITS.get(unit) ?? new EUInformation({ unitId: -1, displayName: { text: unit } }));
    this.setProperty(node, "EngineeringUnits", units);
  }

  private setProperty(owner: UAVariable, name: string, value: Range | EUInformation | false): void {
    const { properties } = this.namespaces;
    const id = `${owner.nodeId.namespace}:${String(owner.nodeId.value)}#${name}`;
    const nodeId = new NodeId(NodeId.NodeIdType.STRING, id, properties.index);
    let node = this.addressSpace.findNode(nodeId) as UAVariable | null;
    if (!value) {
      if (node) this.addressSpace.deleteNode(node);
      return;
    }
    node ??= properties.addVariable({
      nodeId,
      browseName: new QualifiedName({ name, namespaceIndex: 0 }),
      propertyOf: owner,
      dataType: value.schema.name,
      accessLevel: LEVELS.read,
    });
    const variant: VariantOptions = { dataType: DataType.ExtensionObject, value };
    node.setValueFromSource(variant);
  }

  /** setValueFromSource would drop the picoseconds, and misdate the server time stamp. */
  private set(node: BaseNode, sample: DataValue): void {
    sample.serverTimestamp = new Date();
    (node as Variable)._internal_set_dataValue(sample);
  }
}
