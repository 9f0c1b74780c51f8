// What a named consumer makes of a writer's messages. walk.ts pairs the two schemas' types as a reader does. This file
// looks at the enums and values, consumer-types.ts at types that do not match, and consumer-fields.ts at the fields
// that get no value. The registry's checker is not asked: it accepts a union if any branch fits, and has its quirks.
import type { ConsumerContext, ConsumerProblem, ConsumerSchemas } from "../../../compat/consumer-problem.js";
import type { RuleInfo } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { applyRules } from "../../../compat/rule.js";
import { groupBy } from "../../../text/collections.js";
import { joinList, plural } from "../../../text/wording.js";
import { misreadDate } from "../../shared/logical-types.js";
import { describeType } from "../schema/attributes.js";
import { areEqual } from "../schema/equality.js";
import { type EnumType, isNamed, type Slot } from "../schema/model.js";
import { member } from "../schema/spans.js";
import type { TypePair } from "../verdict/pairs.js";
import { findFieldProblems } from "./consumer-fields.js";
import { findTypeProblems } from "./consumer-types.js";
import { type ValuePair, valueRules, withLogicalTypes } from "./value-rules.js";
import { collectPairs } from "./walk.js";

export function findConsumerProblems(schemas: ConsumerSchemas<Slot>, context: ConsumerContext): ConsumerProblem[] {
  const { reader, writer, formerWriter } = schemas;
  // A reader resolves nothing, and applies no alias, if the writer's schema is its own.
  if (areEqual(reader.type, writer.type)) return [];
  const { records, enums, values } = collectPairs(schemas);
  const formerPairs = formerWriter ? collectPairs({ reader, writer: formerWriter }).records : [];
  const formerByReader = groupBy(formerPairs, (pair) => pair.reader);

  const root = { reader, writer, path: isNamed(reader.type) ? reader.type.name : ROOT_PATH };
  const fields = records.flatMap(({ reader: { name }, sources }) =>
    [...sources].map(([read, written]) => ({ reader: read.slot, writer: written.slot, path: `${name}.${read.name}` })),
  );
  return [
    ...[root, ...fields].flatMap((pair) => [...findTypeProblems(pair, context)]),
    ...records.flatMap((pair) => {
      const candidates = formerByReader.get(pair.reader) ?? [];
      const former = candidates.find((each) => each.writer.fullName === pair.writer.fullName) ?? candidates[0];
      return [...findFieldProblems(pair, former, context)];
    }),
    ...enums.flatMap((pair) => findUnknownSymbols(pair, context)),
    ...values.flatMap((pair) => findMisreadValues(withLogicalTypes(pair), context)),
  ];
}

function findUnknownSymbols(
  { reader, writer, path }: TypePair<EnumType>,
  { writerName }: ConsumerContext,
): ConsumerProblem[] {
  const unknown = [...writer.symbols].filter(([symbol]) => !reader.symbols.has(symbol));
  if (!unknown[0]) return [];
  const symbols = `the ${plural(unknown.length, "symbol")} ${joinList(unknown.map(([symbol]) => symbol))}`;
  const isFatal = reader.default === undefined;
  return [
    {
      cause: isFatal ? "avro/enum-symbol-missing" : "avro/enum-symbol-unknown",
      effect: isFatal ? "fails" : "falls-back",
      reader: member(reader, "symbols"),
      writer: unknown[0][1],
      path,
      reason: `${writerName} can write ${symbols}, which ${isFatal ? `its enum ${reader.name} lacks` : `it reads as its default, ${reader.default}`}`,
      readerFix: `add ${symbols} to ${reader.name}${isFatal ? " or give that enum a default" : ""}`,
      writerFix: `do not write ${symbols} yet`,
    },
  ];
}

function findMisreadValues(pair: ValuePair, context: ConsumerContext): ConsumerProblem[] {
  const [read, written] = [pair.reader, pair.writer].map(({ type }) => describeType(type));
  // Forward, the rules take a higher precision for a deliberate step. A consumer is harmed whoever moved.
  return applyRules(valueRules, pair, { ...context, direction: "backward" })
    .filter(({ rule }) => rule.severity === "risky")
    .map(({ rule, reader, writer, path }) => ({
      cause: rule.id,
      effect: pair.logicalTypes.reader?.isOnlyCheck ? "fails" : isRounded(rule, pair) ? "rounds" : "misreads",
      reader,
      writer,
      path,
      reason: `${context.writerName} writes ${describeMisread(pair)}`,
      readerFix: read === written ? "declare the type as the producer does" : `use ${written}`,
      writerFix: `write ${read === written ? "the type as it declares it" : read} here, and other values in a new field`,
    }));
}

function isRounded({ id }: RuleInfo, { reader }: ValuePair): boolean {
  return id === "avro/precision-lost" && reader.type.kind === "double";
}

/** Completes "this version writes …". */
function describeMisread({ reader, writer, logicalTypes: { reader: read, writer: written } }: ValuePair): string {
  const [from, to] = [
    written?.represents ?? `plain ${writer.type.kind}`,
    read?.represents ?? `plain ${reader.type.kind}`,
  ];
  if (read?.decimal && written?.decimal) {
    return read.decimal.scale === written.decimal.scale
      ? `up to ${written.decimal.precision} digits, and it can refuse or round more than ${read.decimal.precision}`
      : `decimals of scale ${written.decimal.scale}, which it reads at scale ${read.decimal.scale}`;
  }
  if (read?.isOnlyCheck) return `${from}, and it takes only ${to}`;
  if (read || written) return `${from}, which it reads as ${to}${misreadDate(written, read)}`;
  return writer.type.kind === "bytes"
    ? "bytes, and as a string it mangles or refuses those that are not UTF-8"
    : `${writer.type.kind}, and its ${reader.type.kind} rounds large values`;
}
