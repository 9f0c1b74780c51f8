import { fromTo, inDirection, type ReaderWriter, type Rule, toBeforeAfter, whoReads } from "../../../compat/rule.js";
import type { Span } from "../../../text/source.js";
import { DEFAULT_FEATURES } from "../schema/features.js";
import { getDefault, isPacked } from "../schema/field-semantics.js";
import { describeType, type ResolvedType } from "../schema/type-table.js";
import { FIX_WITH_NEW_NUMBER, order, type Pair } from "../verdict/pairs.js";
import { findTypeChanges } from "../verdict/type-changes.js";
import { findMisreadInteger } from "./integer-ranges.js";
import type { RiskField } from "./model.js";
import { asPrimitive } from "./model.js";
import { uncheckedChange } from "./unchecked-change.js";

const numberNarrowed: Rule<Pair<RiskField>> = {
  id: "protobuf/number-narrowed",
  severity: "risky",
  summary: "The reader's integer type has the writer's encoding but not its range, so values are cut or change sign.",
  example: { writer: order("int64 count = 1;"), reader: order("int32 count = 1;") },
  *check(pair, context) {
    const misread = pairTypeParts(pair)
      .map(({ reader, writer }) => findMisreadInteger(reader, writer))
      .find(Boolean);
    if (!misread) return;
    const change = fromTo(context, describeType(pair.writer.type), describeType(pair.reader.type));
    yield {
      ...getTypeSpans(pair),
      message: `${pair.path} changed ${change}, so ${whoReads(context)} read ${misread}.`,
      fix: inDirection(context, FIX_WITH_NEW_NUMBER, "Upgrade every consumer before such a value is written."),
    };
  },
};

const bytesReadAsText: Rule<Pair<RiskField>> = {
  id: "protobuf/bytes-read-as-text",
  severity: "risky",
  summary: "The reader takes the writer's bytes for a string, which they may not be.",
  example: { writer: order("bytes body = 1;"), reader: order("string body = 1;") },
  *check(pair, context) {
    const misreads = ({ reader, writer }: ReaderWriter<ResolvedType>): boolean =>
      describeType(writer) === "bytes" && describeType(reader) === "string";
    if (!pairTypeParts(pair).some(misreads)) return;
    yield {
      ...getTypeSpans(pair),
      message: `${pair.path} changed ${fromTo(context, "bytes", "string")}, so ${whoReads(context)} refuse or mangle values that are not UTF-8, such as the byte ff.`,
      fix: FIX_WITH_NEW_NUMBER,
    };
  },
};

const listReadAsOne: Rule<Pair<RiskField>> = {
  id: "protobuf/list-read-as-one",
  severity: "risky",
  summary: "The writer's field is repeated and the reader's is not, so it keeps one value or none.",
  example: { writer: order("repeated string tags = 1;"), reader: order("string tags = 1;") },
  *check({ reader, writer, path }, context) {
    if (writer.field.label !== "repeated" || reader.field.label === "repeated" || reader.type.kind === "map") return;
    const merges = writer.type.kind === "message";
    const effect = isPacked(writer.field, asPrimitive(writer.type), DEFAULT_FEATURES[writer.syntax])
      ? "see none of the values"
      : merges
        ? "merge the values into one"
        : "keep only the last value";
    yield {
      reader: reader.field,
      writer: writer.field,
      message: `${path} is ${inDirection(context, "no longer", "now")} repeated, so ${whoReads(context)} ${effect} of a list.`,
      fix: FIX_WITH_NEW_NUMBER,
    };
  },
};

const defaultChanged: Rule<Pair<RiskField>> = {
  id: "protobuf/default-changed",
  severity: "risky",
  summary: "A field has another default, so a message that leaves it out means something else.",
  example: {
    writer: "message Order { optional int32 units = 1 [default = 1]; }",
    reader: "message Order { optional int32 units = 1 [default = 10]; }",
  },
  *check({ reader, writer, path }, context) {
    if (writer.field.label === "required" || findTypeChanges(reader.type, writer.type).length > 0) return;
    const [read, written] = [reader, writer].map(({ field, type, syntax }) =>
      getDefault(field, asPrimitive(type), syntax),
    );
    if (!read || !written || read.value === written.value) return;
    yield {
      reader: read.option ?? reader.field,
      writer: written.option ?? writer.field,
      message: `${path} changed its default ${fromTo(context, written.text, read.text)}, so ${whoReads(context)} read ${read.text} where the writer meant ${written.text}.`,
      fix: "Keep the default, and set the new value in the producers.",
    };
  },
};

const fieldRenamed: Rule<Pair<RiskField>> = {
  id: "protobuf/field-renamed",
  severity: "info",
  summary: "A field number has another name, which changes JSON and generated code but no bytes.",
  example: { writer: order("int32 kg = 1;"), reader: order("int32 mass = 1;") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    if (before.field.name === after.field.name) return;
    yield {
      reader: pair.reader.field,
      writer: pair.writer.field,
      message: `${pair.path} has the number of the former ${before.field.name}. The bytes stay the same, but JSON output and generated code change.`,
      fix: "If it is the same field, json_name can keep its JSON. If it is another, give it a new number.",
    };
  },
};

export const fieldRules = [
  numberNarrowed,
  bytesReadAsText,
  listReadAsOne,
  defaultChanged,
  uncheckedChange,
  fieldRenamed,
];

/** The pair of types, or for two maps the pair of keys and the pair of values. */
function pairTypeParts({
  reader: { type: reader },
  writer: { type: writer },
}: ReaderWriter<RiskField>): ReaderWriter<ResolvedType>[] {
  if (reader.kind !== "map" || writer.kind !== "map") return [{ reader, writer }];
  return [
    { reader: reader.key, writer: writer.key },
    { reader: reader.value, writer: writer.value },
  ];
}

function getTypeSpans({ reader, writer }: ReaderWriter<RiskField>): ReaderWriter<Span> {
  return { reader: reader.field.type, writer: writer.field.type };
}
