import { fromTo, inDirection, type ReaderWriter, type Rule, toBeforeAfter, whoReads } from "../../../compat/rule.js";
import { getMember, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { misreadDate } from "../../shared/logical-types.js";
import { formatDecimal } from "../schema/decimal-bytes.js";
import { type DeclaredLogicalType, findLogicalType } from "../schema/logical-type.js";
import type { Slot } from "../schema/model.js";
import type { TypePair } from "../verdict/pairs.js";
import { spellingFor } from "../verdict/repairs.js";

export interface ValuePair extends TypePair<Slot> {
  readonly logicalTypes: ReaderWriter<DeclaredLogicalType | undefined>;
}

export function withLogicalTypes(pair: TypePair<Slot>): ValuePair {
  return {
    ...pair,
    logicalTypes: { reader: findLogicalType(pair.reader.type), writer: findLogicalType(pair.writer.type) },
  };
}

const NEW_FIELD_FIX = "Keep this field as it was, and put the new type in a new field beside it.";
const decimal = (precision: number, scale: number): string =>
  `{ "type": "bytes", "logicalType": "decimal", "precision": ${precision}, "scale": ${scale} }`;

const logicalTypeChanged: Rule<ValuePair> = {
  id: "avro/logical-type-changed",
  severity: "risky",
  summary: "A logical type, or a Connect or Debezium type, was added, dropped or changed, so values change meaning.",
  example: {
    writer: `{ "type": "long", "logicalType": "timestamp-millis" }`,
    reader: `{ "type": "long", "logicalType": "timestamp-micros" }`,
  },
  *check({ reader, writer, logicalTypes, path }, context) {
    const { reader: read, writer: written } = logicalTypes;
    if (read?.represents === written?.represents || (!read && written?.isOnlyCheck)) return;
    const change = fromTo(context, written?.name ?? writer.type.kind, read?.name ?? reader.type.kind);
    const effect = read?.isOnlyCheck
      ? `refuse values that are not ${read.represents}`
      : `read ${written?.represents ?? describePlainValues(writer)} as ${read?.represents ?? describePlainValues(reader)}`;
    yield {
      reader: read?.span ?? reader.span,
      writer: written?.span ?? writer.span,
      message: `${path} changed ${change}, so ${whoReads(context)} ${effect}${misreadDate(written, read)}.`,
      fix: NEW_FIELD_FIX,
    };
  },
};

const decimalChanged: Rule<ValuePair> = {
  id: "avro/decimal-changed",
  severity: "risky",
  summary: "A decimal has another scale, which moves the point in every value, or a lower precision.",
  example: { writer: decimal(9, 2), reader: decimal(9, 4) },
  *check(pair, context) {
    const [read, written] = [pair.logicalTypes.reader?.decimal, pair.logicalTypes.writer?.decimal];
    if (!read || !written) return;
    const key = read.scale === written.scale ? "precision" : "scale";
    const isLowered = context.direction === "backward" && read.precision < written.precision;
    if (key === "precision" && (!isLowered || written.precision === Infinity)) return;
    const effect =
      key === "scale"
        ? `read ${formatSampleDecimal(written.scale)} as ${formatSampleDecimal(read.scale)}`
        : `can refuse or round values of more than ${read.precision} digits`;
    yield {
      ...parameterSpans(pair, key),
      message: `${pair.path} changed its ${key} ${fromTo(context, `${written[key]}`, `${read[key]}`)}, so ${whoReads(context)} ${effect}.`,
      fix: key === "scale" ? NEW_FIELD_FIX : "Keep the precision.",
    };
  },
};

const typeLoosened: Rule<ValuePair> = {
  id: "avro/logical-type-loosened",
  severity: "info",
  summary: "A decimal's precision was raised, or `uuid` was dropped. Existing values read as before.",
  example: { writer: decimal(9, 2), reader: decimal(18, 2) },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair.logicalTypes);
    const fix = "Check that the columns and the code that hold these values take the wider ones.";
    const [from, to] = [before?.decimal?.precision ?? Infinity, after?.decimal?.precision ?? 0];
    if (before?.isOnlyCheck && !after && context.direction === "backward") {
      const message = `${pair.path} is no longer marked as ${before.name}. Existing values read as before.`;
      yield { reader: pair.reader.span, writer: before.span, message, fix };
    } else if (from < to && to < Infinity && before?.decimal?.scale === after?.decimal?.scale) {
      const message = `${pair.path} changed its precision from ${from} to ${to}. Existing values read as before.`;
      yield { ...parameterSpans(pair, "precision"), message, fix };
    }
  },
};

/** The smallest positive integer that each type cannot hold, and what it is rounded to. */
const FIRST_ROUNDED: Partial<Record<string, string>> = {
  float: "16777217 as 16777216",
  double: "9007199254740993 as 9007199254740992",
};

const precisionLost: Rule<ValuePair> = {
  id: "avro/precision-lost",
  severity: "risky",
  summary: "An int or a long is promoted to a floating-point type that cannot hold all its digits.",
  example: { writer: `"long"`, reader: `"float"` },
  *check({ reader, writer, logicalTypes, path }, context) {
    const [from, to] = [writer.type.kind, reader.type.kind];
    const rounds = (from === "long" && to in FIRST_ROUNDED) || (from === "int" && to === "float");
    if (!rounds || logicalTypes.writer) return;
    yield {
      reader: reader.span,
      writer: writer.span,
      message: `${path} changed ${fromTo(context, from, to)}, so ${whoReads(context)} round large values: they read ${FIRST_ROUNDED[to]}.`,
      fix: inDirection(
        context,
        from === "int"
          ? "Use double, which holds every int."
          : `Keep long, or take both: ${spellingFor(reader.type).type(`["long", "${to}"]`)}.`,
        NEW_FIELD_FIX,
      ),
    };
  },
};

const bytesReadAsText: Rule<ValuePair> = {
  id: "avro/bytes-read-as-text",
  severity: "risky",
  summary: "The reader takes the writer's bytes for a string, which they may not be.",
  example: { writer: `"bytes"`, reader: `"string"` },
  *check({ reader, writer, logicalTypes, path }, context) {
    if (writer.type.kind !== "bytes" || reader.type.kind !== "string" || logicalTypes.writer || logicalTypes.reader)
      return;
    yield {
      reader: reader.span,
      writer: writer.span,
      message: `${path} changed ${fromTo(context, "bytes", "string")}, so ${whoReads(context)} mangle or refuse values that are not UTF-8, such as the byte ff.`,
      fix: NEW_FIELD_FIX,
    };
  },
};

export const valueRules = [logicalTypeChanged, decimalChanged, typeLoosened, precisionLost, bytesReadAsText];

function describePlainValues({ type: { kind } }: Slot): string {
  return kind === "string" ? "text" : kind === "bytes" || kind === "fixed" ? "plain bytes" : "plain numbers";
}

/** The unscaled value 1234 as a decimal of the given scale. */
function formatSampleDecimal(scale: number): string {
  return scale > 20 ? `1234e-${scale}` : formatDecimal(1234n, scale);
}

function parameterSpans({ reader, writer }: ValuePair, key: string): ReaderWriter<Span> {
  const spanIn = ({ type: { node } }: Slot): Span =>
    memberSpan(getMember(node, key) ?? getMember(getMember(node, "connect.parameters"), key) ?? node);
  return { reader: spanIn(reader), writer: spanIn(writer) };
}
