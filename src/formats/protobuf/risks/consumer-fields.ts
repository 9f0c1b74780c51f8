import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import { asPrimitive, type CodecField, type CodecType, getMapEntry } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import { INT32_RANGE } from "../schema/scalar-types.js";
import type { ResolvedType } from "../schema/type-table.js";
import { findEnumProblems } from "./consumer-enums.js";
import { type ConsumerFields, getSimpleName, type WireContext } from "./consumer-pairs.js";
import { findMisreadInteger } from "./integer-ranges.js";

/** What becomes of the values that are written under one number. A message's own fields are compared by themselves. */
export function* findFieldProblems(fields: ConsumerFields, context: WireContext): Iterable<ConsumerProblem> {
  const { reader, writer, path, spans } = fields;
  const { writerName } = context;
  const [read, written] = [describeType(reader), describeType(writer)];
  const place = { path, reader: spans.reader, writer: spans.writer };
  const misread = (cause: string, effect: string): ConsumerProblem => ({
    ...place,
    cause,
    effect: "misreads",
    reason: `${writerName} writes ${written}, ${effect}`,
    readerFix: `use ${written}`,
    writerFix: `write ${read} here, and other values in a new field`,
  });

  if (reader.type.kind === "undefined" || writer.type.kind === "undefined") {
    const [ours, theirs] = [reader, writer].map(({ type }) => getSimpleName(getTypeName(type)));
    const message = `${path} is read as ${read} and written as ${written}, of which a definition is not on disk.`;
    if (ours !== theirs) context.reportCutShort?.({ ...place, message });
  } else if (getEncoding(reader) !== getEncoding(writer)) {
    return yield misread("protobuf/type-changed", `which is encoded otherwise than its ${read}`);
  }

  // Fast path: two enums have the same range, and may have thousands of constants.
  const areEnums = reader.type.kind === "enum" && writer.type.kind === "enum";
  const integer =
    !areEnums && findMisreadInteger(resolve(reader, context.schemas.reader), resolve(writer, context.schemas.writer));
  if (integer) yield misread("protobuf/number-narrowed", `and its ${read} reads ${integer}`);
  else yield* findEnumProblems(fields, context);
  if (isScalar(writer, "bytes") && isScalar(reader, "string")) {
    yield misread("protobuf/bytes-read-as-text", "and as a string it refuses or mangles those that are not UTF-8");
  }

  if (writer.presence === "repeated" && reader.presence !== "repeated") {
    const kept = writer.isPacked ? "none of them" : writer.type.kind === "message" ? "them merged" : "only the last";
    yield misread("protobuf/list-read-as-one", `and its single ${read} gets ${kept}`);
  } else if (reader.presence === "required" && writer.presence !== "required" && !fields.isInMap) {
    yield {
      ...place,
      cause: "protobuf/field-now-required",
      effect: "fails",
      reason: `it requires the field, which ${writerName} may leave out`,
      readerFix: `make ${reader.name} optional`,
      writerFix: `make ${writer.name} required`,
    };
  } else if (writer.presence !== "required" && !fields.isInMap && haveOtherDefaults(fields)) {
    const [assumed, meant] = [reader.default?.text, writer.default?.text];
    yield {
      ...place,
      cause: "protobuf/default-changed",
      effect: "misreads",
      reason: `it reads an unset field as ${assumed}, where ${writerName} means ${meant}`,
      readerFix: `make ${meant} the default of ${reader.name}`,
      writerFix: `make ${assumed} the default of ${writer.name}`,
    };
  }
}

/** Fields with the same encoding can read each other's bytes. */
function getEncoding({ type, isGroup }: CodecField): string {
  return asPrimitive(type)?.encoding ?? (isGroup ? "group" : "message");
}

/** A constant that has the same name under another number is still the same default. */
function haveOtherDefaults({ reader: { default: read }, writer: { default: written } }: ConsumerFields): boolean {
  return read !== undefined && written !== undefined && read.value !== written.value && read.text !== written.text;
}

function isScalar({ type }: CodecField, name: string): boolean {
  return type.kind === "scalar" && type.name === name;
}

/** The type as the risk rules take it, to which an enum is an int32 with constants. */
function resolve({ type }: CodecField, { types }: ProtoSchema): ResolvedType {
  if (type.kind === "scalar") return type;
  const name = getTypeName(type);
  if (type.kind !== "enum") return { kind: "message", name, spelling: name };
  return {
    kind: "scalar",
    name,
    encoding: "varint",
    integer: INT32_RANGE,
    target: types.findByFullName(type.fullName),
  };
}

export function describeType(field: CodecField): string {
  const entry = getMapEntry(field);
  if (entry) return `map<${entry.map(({ type }) => getTypeName(type)).join(", ")}>`;
  return `${field.presence === "repeated" ? "repeated " : ""}${field.isGroup ? "group " : ""}${getTypeName(field.type)}`;
}

function getTypeName(type: CodecType): string {
  return "path" in type ? type.path : type.name;
}
