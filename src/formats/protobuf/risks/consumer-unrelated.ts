// A message's name is not on the wire, so two messages are compared field by field. Where they plainly stand for
// different things, that would blame fields which have nothing to do with each other, or find nothing by chance. One
// problem is then reported instead, at the field that holds them.
import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import type { MessageType } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import { getBuiltInPath } from "../schema/type-table.js";
import { describeType, findFieldProblems } from "./consumer-fields.js";
import { type ConsumerFields, type ConsumerMessages, getSimpleName, type WireContext } from "./consumer-pairs.js";

const WRAPPER = /^google\.protobuf\.(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/;

export function areUnrelated(messages: ConsumerMessages, holder: ConsumerFields, context: WireContext): boolean {
  const { reader, writer, former } = messages;
  if (reader.isEntry && writer.isEntry) return false;
  const isBuiltIn = [isSupplied(reader, context.schemas.reader), isSupplied(writer, context.schemas.writer)];
  // A Timestamp and a Duration have the same fields. Two wrappers differ in nothing but their field.
  const areWrappers = WRAPPER.test(reader.fullName) && WRAPPER.test(writer.fullName);
  if (isBuiltIn.every(Boolean) && !areWrappers) return reader.fullName !== writer.fullName;

  const name = getSimpleName(writer.path);
  const isSwitched = former !== undefined && getSimpleName(former.path) !== name && getSimpleName(reader.path) !== name;
  if (isSwitched && !shareFieldName(former, writer) && !shareFieldName(reader, writer)) return true;
  // Nobody can edit the fields of these, so a problem in them is one of the choice of type.
  const isFixed = isBuiltIn.some(Boolean) || reader.isEntry || writer.isEntry;
  return isFixed && !haveMatchingFields(messages, holder, context);
}

export function describeUnrelated(fields: ConsumerFields, { writerName }: WireContext): ConsumerProblem {
  const [read, written] = [describeType(fields.reader), describeType(fields.writer)];
  return {
    cause: "protobuf/message-replaced",
    effect: "misreads",
    reader: fields.spans.reader,
    writer: fields.spans.writer,
    path: fields.path,
    reason: `${writerName} writes ${written}, which it takes for ${read}`,
    readerFix: `use ${written}`,
    writerFix: `write ${read} here, and other values in a new field`,
  };
}

function isSupplied({ fullName }: MessageType, { types }: ProtoSchema): boolean {
  const file = types.findByFullName(fullName)?.file;
  return file !== undefined && getBuiltInPath(file) !== undefined;
}

/** A message without fields has nothing to lose or to misread, and so fits any other. */
function shareFieldName(first: MessageType, second: MessageType): boolean {
  const names = new Set([...first.fields().values()].map(({ name }) => name));
  return names.size === 0 || [...second.fields().values()].some(({ name }) => names.has(name));
}

/** Whether the consumer gets some of the message's own fields, and gets them intact. */
function haveMatchingFields(messages: ConsumerMessages, holder: ConsumerFields, context: WireContext): boolean {
  const isInMap = messages.writer.isEntry;
  const pairs = [...messages.reader.fields().values()].flatMap((reader) => {
    const writer = messages.writer.fields().get(reader.number);
    return writer ? { ...holder, reader, writer, former: undefined, isInMap } : [];
  });
  const isIntact = (fields: ConsumerFields): boolean =>
    [...findFieldProblems(fields, context)].every(({ effect }) => effect === "falls-back");
  return (pairs.length > 0 || messages.reader.fields().size === 0) && pairs.every(isIntact);
}
