// OPC UA's Read and Write, passed on to daisd. node-opcua's own go one node at a time, and keep a
// written value even if its source has refused it.
import type { ISessionContext } from "node-opcua-address-space";
import {
  apply_timestamps_no_copy,
  AttributeIds,
  DataType,
  type DataValue,
  extractRange,
  resolveNodeId,
  type StatusCode,
  StatusCodes,
  TimestampsToReturn,
  VariantArrayType,
} from "node-opcua-client";
import type { ServerEngine } from "node-opcua-server";
import type { ReadRequestOptions, WriteValue } from "node-opcua-types";
import { Refusal, type Vqt } from "../i3x.js";
import { variantToJson } from "../kinds.js";
import { Turns } from "../link.js";
import { zip } from "../lists.js";
import { causeOf, log } from "../log.js";
import { gradeOf } from "../quality.js";
import { sourceTimeOf } from "../samples.js";
import type { Daisd } from "./daisd.js";
import type { Value } from "./plan.js";
import type { Space } from "./space.js";
import { failed, sampleOf, withField } from "./values.js";

type Accessor = NonNullable<ServerEngine["addressSpaceAccessor"]>;

/** A write that has passed the checks here. */
interface Write {
  target: Value;
  vqt: Omit<Vqt, "timestamp"> & Partial<Vqt>;
  verdict: StatusCode;
}

/** The status code for daisd's refusal of one item. The type was right, so 400 is the value. */
const VERDICTS: Record<number, StatusCode> = {
  400: StatusCodes.BadOutOfRange,
  403: StatusCodes.BadNotWritable,
  404: StatusCodes.BadNodeIdUnknown,
  502: StatusCodes.BadCommunicationError,
  503: StatusCodes.BadNoCommunication,
  504: StatusCodes.BadTimeout,
};

function verdictOf(refusal: Refusal | null): StatusCode {
  return refusal ? (VERDICTS[refusal.status] ?? StatusCodes.BadUnexpectedError) : StatusCodes.Good;
}

/** For a request that failed as a whole. With no answer, it is not known what daisd did. */
function verdictOfAll(error: unknown): StatusCode {
  if (!(error instanceof Refusal)) return StatusCodes.BadTimeout;
  log(`a write was refused: ${causeOf(error)}`);
  if (error.status === 401 || error.status === 403) return StatusCodes.BadUserAccessDenied;
  return error.status === 413 ? StatusCodes.BadRequestTooLarge : verdictOf(error);
}

function checked(target: Value, { value: sample, indexRange }: WriteValue): Write | StatusCode {
  const grade = gradeOf(sample.statusCode);
  const plain = grade.quality === "Good" && grade.opcQuality === undefined;
  if (indexRange.isDefined() || (target.path.length > 0 && !plain))
    return StatusCodes.BadWriteNotSupported;
  const vqt: Write["vqt"] = { value: null, ...grade, timestamp: sourceTimeOf(sample) };
  if (grade.quality === "Good" || grade.quality === "Uncertain") {
    const { dataType, arrayType } = sample.value;
    const rank = target.kind.array ? VariantArrayType.Array : VariantArrayType.Scalar;
    if (
      dataType === DataType.Null ||
      dataType !== target.kind.scalar.dataType ||
      arrayType !== rank
    )
      return StatusCodes.BadTypeMismatch;
    const value = variantToJson(target.kind, sample.value);
    if (value === undefined) return StatusCodes.BadOutOfRange;
    vqt.value = value;
  }
  return { target, vqt, verdict: StatusCodes.BadNoCommunication };
}

async function send(daisd: Daisd, groups: [Partial<Vqt>, Write[]][]): Promise<void> {
  if (groups.length === 0 || daisd.link.cause) return;
  const updates = groups.map(([value, [first]]) => ({
    elementId: first?.target.elementId ?? "",
    value,
  }));
  const verdicts = await daisd.write(updates).then(
    (refusals) => refusals.map(verdictOf),
    (error: unknown) => new Array<StatusCode>(updates.length).fill(verdictOfAll(error)),
  );
  for (const [[, writes], verdict] of zip(groups, verdicts))
    for (const write of writes) write.verdict = verdict;
}

/** i3X writes whole objects, so each is read, and written back with these fields replaced. */
async function writeFields(daisd: Daisd, writes: Write[]): Promise<void> {
  const byObject = new Map<string, Write[]>(writes.map(({ target }) => [target.elementId, []]));
  for (const write of writes) byObject.get(write.target.elementId)?.push(write);
  const wholes = await daisd.read([...byObject.keys()]).catch(() => undefined);
  if (!wholes) return;
  const groups: [Partial<Vqt>, Write[]][] = [];
  for (const [fields, held] of zip([...byObject.values()], wholes)) {
    if (held instanceof Refusal || held.quality === "Bad") {
      // i3X does not tell a bad object's other fields, which the write would erase.
      const verdict = held instanceof Refusal ? verdictOf(held) : StatusCodes.BadInvalidState;
      for (const field of fields) field.verdict = verdict;
      continue;
    }
    const value = fields.reduce(
      (whole, { target, vqt }) => withField(whole, target.path, vqt.value),
      held.value,
    );
    const grade = held.quality === "Uncertain" && {
      quality: held.quality,
      opcQuality: held.opcQuality,
    };
    groups.push([{ value, ...grade, timestamp: fields.at(-1)?.vqt.timestamp }, fields]);
  }
  await send(daisd, groups);
}

export class Services {
  /** Absent while daisd is lost. */
  daisd?: Daisd;
  private readonly own: Pick<Accessor, "read" | "write">;
  private readonly fieldTurns = new Turns();

  constructor(
    accessor: Accessor,
    private readonly space: Space,
  ) {
    this.own = { read: accessor.read.bind(accessor), write: accessor.write.bind(accessor) };
    accessor.read = (context, request) => this.read(context, request);
    accessor.write = (context, writes) => this.write(context, writes);
  }

  /** With a maxAge of 0 daisd is asked, so that a client sees what it has just written. */
  private async read(context: ISessionContext, request: ReadRequestOptions): Promise<DataValue[]> {
    const results = await this.own.read(context, request);
    if (request.maxAge || !this.daisd) return results;
    const wanted = (request.nodesToRead ?? []).flatMap(
      ({ nodeId, attributeId, indexRange }, at) => {
        const found =
          nodeId && attributeId === AttributeIds.Value && this.space.find(resolveNodeId(nodeId));
        return found && found.node.isUserReadable(context) ? { ...found, indexRange, at } : [];
      },
    );
    const ids = [...new Set(wanted.map(({ value }) => value.elementId))];
    const values = new Map(
      await this.daisd.read(ids).then(
        (read) => zip(ids, read),
        () => [],
      ),
    );
    for (const { value, indexRange, at, retired } of wanted) {
      if (retired) continue;
      const vqt = values.get(value.elementId);
      let sample = vqt ? sampleOf(value, vqt) : failed(StatusCodes.BadNoCommunication);
      if (!sample.statusCode.isBad()) sample = extractRange(sample, indexRange);
      const stamps = request.timestampsToReturn ?? TimestampsToReturn.Source;
      results[at] = apply_timestamps_no_copy(sample, stamps, AttributeIds.Value);
    }
    return results;
  }

  private async write(context: ISessionContext, requests: WriteValue[]): Promise<StatusCode[]> {
    const outcomes: (Write | StatusCode)[] = [];
    for (const request of requests) outcomes.push(await this.admit(context, request));
    const writes = outcomes.filter((outcome) => "target" in outcome);
    const fields = writes.filter(({ target }) => target.path.length > 0);
    const scalars = writes.filter(({ target }) => target.path.length === 0);
    const { daisd } = this;
    if (daisd)
      await send(
        daisd,
        scalars.map((write) => [write.vqt, [write]]),
      );
    if (daisd && fields.length > 0) await this.fieldTurns.take(() => writeFields(daisd, fields));
    return outcomes.map((outcome) => ("target" in outcome ? outcome.verdict : outcome));
  }

  private async admit(context: ISessionContext, request: WriteValue): Promise<Write | StatusCode> {
    const found =
      request.attributeId === Number(AttributeIds.Value) && this.space.find(request.nodeId);
    if (!found)
      return (await this.own.write(context, [request]))[0] ?? StatusCodes.BadInternalError;
    if (found.retired) return StatusCodes.BadNodeIdUnknown;
    if (!found.node.isWritable(context)) return StatusCodes.BadNotWritable;
    if (!found.node.isUserWritable(context)) return StatusCodes.BadUserAccessDenied;
    return checked(found.value, request);
  }
}
