import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import { differsOnlyInSpelling } from "../../../compat/renames/words.js";
import { fileStart, type Span } from "../../../text/source.js";
import type { CodecField } from "../codec/model.js";
import { findFieldProblems } from "./consumer-fields.js";
import { findOneofProblems } from "./consumer-oneofs.js";
import { type ConsumerMessages, getName, type WireContext } from "./consumer-pairs.js";
import { areUnrelated, describeUnrelated } from "./consumer-unrelated.js";
import { getNestedPair } from "./wire-pairs.js";

/** Goes through the consumer's fields, and hands the messages in those that arrive to `enter`. */
export function* findMessageProblems(
  pair: ConsumerMessages,
  context: WireContext,
  enter: (nested: ConsumerMessages) => void,
): Iterable<ConsumerProblem> {
  const written = pair.writer.fields();
  const writtenByName = new Map([...written.values()].map((field) => [getName(field), field]));
  const readNames = new Set([...pair.reader.fields().values()].map(getName));
  const isInMap = pair.reader.isEntry || pair.writer.isEntry;

  for (const [number, reader] of pair.reader.fields()) {
    const writer = written.get(number);
    const place = locateField(pair, reader, writer, context);
    const namesake =
      isInMap || (writer && getName(writer) === getName(reader)) ? writer : writtenByName.get(getName(reader));
    if (namesake && namesake !== writer) {
      yield describeRenumbering(reader, namesake, place, context);
    } else if (!writer) {
      yield* checkUnwritten(reader, pair, place, context);
    } else if (!namesake && readNames.has(getName(writer))) {
      // The consumer has the writer's field under another number, and the problem is reported there.
    } else if (!namesake && isNumberReused(reader, writer, pair)) {
      yield {
        ...place,
        cause: "protobuf/number-reused",
        effect: "misreads",
        reason: `${context.writerName} gives its number, ${number}, to another field, ${getName(writer)}`,
        readerFix: `remove ${getName(reader)}`,
        writerFix: `give ${getName(writer)} a number that was never used`,
      };
    } else {
      const former = pair.former?.fields().get(number);
      const fields = { reader, writer, former, path: place.path, spans: place, isInMap };
      const [nested] = reader.isGroup === writer.isGroup ? getNestedPair({ pair, number }) : [];
      const messages = nested && { ...nested, former: former?.type.kind === "message" ? former.type : undefined };
      if (messages && areUnrelated(messages, fields, context)) {
        yield describeUnrelated(fields, context);
        continue;
      }
      yield* findFieldProblems(fields, context);
      if (messages) enter(messages);
    }
  }
  yield* findOneofProblems(pair, context);
}

interface Place {
  readonly path: string;
  readonly reader: Span;
  readonly writer: Span;
}

/** A map's key and value are not declared by themselves, so the map stands for them. */
function locateField(
  { reader: message, writer: owner, via }: ConsumerMessages,
  reader: CodecField,
  writer: CodecField | undefined,
  { schemas }: WireContext,
): Place {
  const holder = via?.parent.reader.fields().get(via.field.number);
  const definition = schemas.writer.types.findByFullName(owner.fullName)?.definition;
  return {
    path:
      message.isEntry && via && holder
        ? `${via.parent.reader.path}.${getName(holder)}`
        : `${message.path}.${getName(reader)}`,
    reader: reader.node ?? holder?.node ?? fileStart(schemas.reader.root.source),
    writer: writer?.node ?? definition?.name ?? via?.field.node ?? fileStart(schemas.writer.root.source),
  };
}

function describeRenumbering(
  reader: CodecField,
  writer: CodecField,
  place: Place,
  { writerName }: WireContext,
): ConsumerProblem {
  return {
    ...place,
    writer: writer.node ?? place.writer,
    cause: "protobuf/field-renumbered",
    effect: reader.presence === "required" ? "fails" : "misreads",
    reason: `it reads the field from number ${reader.number}, and ${writerName} writes it as number ${writer.number}`,
    readerFix: `use ${getName(reader)} = ${writer.number}`,
    writerFix: `use ${getName(writer)} = ${reader.number}`,
  };
}

function* checkUnwritten(
  field: CodecField,
  { former }: ConsumerMessages,
  place: Place,
  { writerName }: WireContext,
): Iterable<ConsumerProblem> {
  const { number, presence } = field;
  const name = getName(field);
  const problem = { ...place, writer: { missingFrom: place.writer }, writerFix: `write ${name} as number ${number}` };
  const absence = `${writerName} has no field ${number}`;
  if (presence === "required") {
    const [reason, readerFix] = [`it requires the field, and ${absence}`, `make ${name} optional`];
    yield { ...problem, cause: "protobuf/required-field-unwritten", effect: "fails", reason, readerFix };
  } else if (former?.fields().has(number)) {
    // Without presence, a consumer cannot tell a field that is never written from one that is zero.
    const isHidden = presence === "implicit";
    const value = presence === "repeated" ? "empty" : "unset";
    yield {
      ...problem,
      cause: "protobuf/number-not-reserved",
      effect: isHidden ? "misreads" : "falls-back",
      reason: `${absence}, so ${isHidden ? `it takes ${field.default?.text} for the value` : `the field is always ${value}`}`,
      readerFix: isHidden ? `remove ${name} or make it optional` : `get it from another field than ${name}`,
    };
  }
}

/** Another name is a rename, unless the former writer did not use the number. */
function isNumberReused(reader: CodecField, writer: CodecField, { former }: ConsumerMessages): boolean {
  const isNew = former !== undefined && !former.fields().has(writer.number);
  return isNew && !differsOnlyInSpelling(getName(reader), getName(writer));
}
