import { fromTo, inDirection, inTime, type Rule, type Sides, whoReads } from "../../../compat/rule.js";
import type { Span } from "../../../text/source.js";
import { typeCodes } from "../field-rules.js";
import { NEW_NUMBER, order, type Pair } from "../pairs.js";
import { describeType, type Resolved } from "../type-table.js";
import type { Entry } from "./bodies.js";
import { enumOf } from "./pairing.js";
import { misreadNumber } from "./ranges.js";

const numberNarrowed: Rule<Pair<Entry>> = {
  id: "protobuf/number-narrowed",
  severity: "risky",
  summary: "The reader's integer type has the writer's encoding but not its range, so values are cut or change sign.",
  example: { writer: order("int64 count = 1;"), reader: order("int32 count = 1;") },
  *check(pair, context) {
    const misread = partsOf(pair)
      .map(({ reader, writer }) => misreadNumber(reader, writer))
      .find(Boolean);
    if (!misread) return;
    const change = fromTo(context, describeType(pair.writer.type), describeType(pair.reader.type));
    yield {
      ...typeSpans(pair),
      message: `${pair.path} changed ${change}, so ${whoReads(context)} read ${misread}.`,
      fix: inDirection(context, NEW_NUMBER, "Upgrade every consumer before such a value is written."),
    };
  },
};

const bytesReadAsText: Rule<Pair<Entry>> = {
  id: "protobuf/bytes-read-as-text",
  severity: "risky",
  summary: "The reader takes the writer's bytes for a string, which they may not be.",
  example: { writer: order("bytes body = 1;"), reader: order("string body = 1;") },
  *check(pair, context) {
    const misreads = ({ reader, writer }: Sides<Resolved>): boolean =>
      describeType(writer) === "bytes" && describeType(reader) === "string";
    if (!partsOf(pair).some(misreads)) return;
    yield {
      ...typeSpans(pair),
      message: `${pair.path} changed ${fromTo(context, "bytes", "string")}, so ${whoReads(context)} refuse or mangle values that are not UTF-8, such as the byte ff.`,
      fix: NEW_NUMBER,
    };
  },
};

const listReadAsOne: Rule<Pair<Entry>> = {
  id: "protobuf/list-read-as-one",
  severity: "risky",
  summary: "The writer's field is repeated and the reader's is not, so it keeps one value or none.",
  example: { writer: order("repeated string tags = 1;"), reader: order("string tags = 1;") },
  *check({ reader, writer, path }, context) {
    if (writer.field.label !== "repeated" || reader.field.label === "repeated" || reader.type.kind === "map") return;
    const merges = writer.type.kind === "message";
    const effect = isPacked(writer)
      ? "see none of the values"
      : merges
        ? "merge the values into one"
        : "keep only the last value";
    yield {
      reader: reader.field,
      writer: writer.field,
      message: `${path} is ${inDirection(context, "no longer", "now")} repeated, so ${whoReads(context)} ${effect} of a list.`,
      fix: NEW_NUMBER,
    };
  },
};

function isPacked({ field, type, syntax }: Entry): boolean {
  const option = field.options.findLast(({ name }) => name === "packed");
  return (
    type.kind === "scalar" && type.wireClass !== "text" && (option ? option.value === "true" : syntax === "proto3")
  );
}

const defaultChanged: Rule<Pair<Entry>> = {
  id: "protobuf/default-changed",
  severity: "risky",
  summary: "A field has another default, so a message that leaves it out means something else.",
  example: {
    writer: "message Order { optional int32 units = 1 [default = 1]; }",
    reader: "message Order { optional int32 units = 1 [default = 10]; }",
  },
  *check({ reader, writer, path }, context) {
    if (writer.field.label === "required" || typeCodes(reader.type, writer.type).length > 0) return;
    const [read, written] = [defaultOf(reader), defaultOf(writer)];
    if (!read || !written || read.value === written.value) return;
    yield {
      reader: read.span,
      writer: written.span,
      message: `${path} changed its default ${fromTo(context, written.text, read.text)}, so ${whoReads(context)} read ${read.text} where the writer meant ${written.text}.`,
      fix: "Keep the default, and set the new value in the producers.",
    };
  },
};

/** What a reader sees where the field is not set: the written default, else an enum's first constant, else zero. */
function defaultOf({ field, type, syntax }: Entry): { value: string; text: string; span: Span } | undefined {
  if (type.kind !== "scalar" || field.label === "repeated") return undefined;
  const option = syntax === "proto2" ? field.options.findLast(({ name }) => name === "default") : undefined;
  const span = option ?? field;
  const constants = enumOf(type)?.constants;
  if (constants) {
    const constant = constants.find(({ name }) => !option || name === option.value);
    return constant && { value: `${constant.number}`, text: constant.name, span };
  }
  const text = option?.value ?? (type.wireClass === "text" ? '""' : type.name === "bool" ? "false" : "0");
  const number = text === "true" ? 1 : text === "false" ? 0 : Number(text);
  const isExact = !Number.isNaN(number) && Math.abs(number) <= Number.MAX_SAFE_INTEGER;
  return { value: isExact ? `${number}` : text, text, span };
}

const uncheckedChange: Rule<Pair<Entry>> = {
  id: "protobuf/unchecked-change",
  severity: "risky",
  summary: "A type changed where the registry does not look: in a group, in an extension or, for 8.3, between oneofs.",
  example: {
    writer: "message Order { optional group Line = 1 { optional int32 sku = 2; } }",
    reader: "message Order { optional group Line = 1 { optional string sku = 2; } }",
  },
  *check(pair, context) {
    const { reader, writer, path } = pair;
    const moves = reader.field.oneof?.name.text !== writer.field.oneof?.name.text && context.release() === "8.3";
    const place = reader.hidden ?? writer.hidden ?? (moves ? "move between oneofs" : undefined);
    if (!place || typeCodes(reader.type, writer.type).length === 0 || isRenamedMessage(pair)) return;
    const change = fromTo(context, describeType(writer.type), describeType(reader.type));
    yield {
      ...typeSpans(pair),
      message: `${path} changed ${change}, so ${whoReads(context)} lose or misread its values. The registry does not look into ${place === "extension" ? "an" : "a"} ${place}.`,
      fix: NEW_NUMBER,
    };
  },
};

/** The wire carries no names of types. */
function isRenamedMessage({ reader, writer }: Sides<Entry>): boolean {
  const [read, written] = [reader, writer].map(({ type }) => {
    const fields = type.kind === "message" ? type.target?.definition.fields : undefined;
    return fields?.map(({ number, label, type: { text } }) => `${number} ${label} ${text}`).join();
  });
  return read !== undefined && read === written;
}

const fieldRenamed: Rule<Pair<Entry>> = {
  id: "protobuf/field-renamed",
  severity: "info",
  summary: "A field number has another name, which changes JSON and generated code but no bytes.",
  example: { writer: order("int32 kg = 1;"), reader: order("int32 mass = 1;") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    if (before.field.name === after.field.name) return;
    yield {
      reader: pair.reader.field,
      writer: pair.writer.field,
      message: `${pair.path} has the number of the former ${before.field.name}. The bytes stay the same, but JSON output and generated code change.`,
      fix: "If it is the same field, json_name can keep its JSON. If it is another, give it a new number.",
    };
  },
};

export const entryRules = [
  numberNarrowed,
  bytesReadAsText,
  listReadAsOne,
  defaultChanged,
  uncheckedChange,
  fieldRenamed,
];

/** The two types, or for maps their keys and their values. */
function partsOf({ reader: { type: reader }, writer: { type: writer } }: Sides<Entry>): Sides<Resolved>[] {
  if (reader.kind !== "map" || writer.kind !== "map") return [{ reader, writer }];
  return [
    { reader: reader.key, writer: writer.key },
    { reader: reader.value, writer: writer.value },
  ];
}

function typeSpans({ reader, writer }: Sides<Entry>): Sides<Span> {
  return { reader: reader.field.type, writer: writer.field.type };
}
