import { arrayItems, asString, type JsonNode } from "../../../text/json-tree.js";
import { isMultiple, parseDecimal } from "../schema/decimal.js";
import { compilePattern } from "../schema/regex.js";
import { includesFormat } from "../schema/semantics/formats.js";
import { declaredLimits, isWithin, MEASURES, type Measure, readLimit, type Side, tightestLimit } from "./bounds.js";
import { equalityKey, kindsNamedBy, type ValueKind } from "./conjunction.js";
import { type KeywordCheck, type KeywordComparison, onlyFor, type UnmetConstraint } from "./constraint.js";
import { includesPattern } from "./pattern-inclusion.js";

/** The checks of the keywords that hold no subschema. */
export const valueChecks = {
  type: unmetUnless(impliesType),
  enum: unmetUnless(impliesValues),
  const: unmetUnless(impliesValues),
  minimum: boundCheck(MEASURES.number, "lower"),
  exclusiveMinimum: boundCheck(MEASURES.number, "lower"),
  maximum: boundCheck(MEASURES.number, "upper"),
  exclusiveMaximum: boundCheck(MEASURES.number, "upper"),
  minLength: boundCheck(MEASURES.length, "lower"),
  maxLength: boundCheck(MEASURES.length, "upper"),
  minItems: boundCheck(MEASURES.items, "lower"),
  maxItems: boundCheck(MEASURES.items, "upper"),
  minProperties: boundCheck(MEASURES.properties, "lower"),
  maxProperties: boundCheck(MEASURES.properties, "upper"),
  pattern: onlyFor(["string"], unmetUnless(impliesPattern)),
  format: onlyFor(["string"], checkFormat),
  multipleOf: onlyFor(["integer", "fraction"], unmetUnless(impliesMultipleOf)),
  uniqueItems: onlyFor(["array"], unmetUnless(impliesUniqueItems)),
};

function unmetUnless(isImplied: (comparison: KeywordComparison) => boolean): KeywordCheck {
  return (comparison) => (isImplied(comparison) ? [] : comparison.unmet());
}

function boundCheck(measure: Measure, side: Side): KeywordCheck {
  const impliesBound = ({ reader, keyword, writer, writesOnlyDeclared }: KeywordComparison): boolean => {
    const limit = readLimit(reader, keyword, side);
    if (!limit || isWithin(tightestLimit(writer, measure, side), limit)) return true;
    return writesOnlyDeclared === true && declaredLimits(writer, measure, side).some((own) => isWithin(own, limit));
  };
  return onlyFor(measure.kinds, unmetUnless(impliesBound));
}

function impliesType({ value, writer }: KeywordComparison): boolean {
  return writer.kinds().every((kind) => kindsNamedBy(value).includes(kind));
}

/** The kinds with so few values that a list can hold them all. */
const FINITE_KINDS: Partial<Record<ValueKind, string[]>> = { null: ["null"], boolean: ["true", "false"] };

function impliesValues({ keyword, value, writer }: KeywordComparison): boolean {
  const allowed = new Set((keyword === "const" ? [value] : arrayItems(value)).map(equalityKey));
  const isAllowed = (key: string): boolean => allowed.has(key);
  const listed = writer.values()?.map(equalityKey);
  return listed?.every(isAllowed) ?? writer.kinds().every((kind) => FINITE_KINDS[kind]?.every(isAllowed));
}

// Listed values are not tested against a pattern or a format unless the caller asks: whoever adds one beside a list
// means the values to match.
function impliesPattern({ value, writer, testsListedValues }: KeywordComparison): boolean {
  const [pattern, listed] = [asString(value) ?? "", writer.values()];
  if (listed && !testsListedValues) return true;
  const matches = listed && compilePattern(pattern);
  if (listed?.every((each) => each.kind !== "string" || matches?.(each.value))) return true;
  return writer.all("pattern").some((own) => includesPattern(pattern, asString(own) ?? ""));
}

function checkFormat(comparison: KeywordComparison): readonly UnmetConstraint[] {
  const isAnnotation = !comparison.reader.assertsFormat();
  return unmetUnless(impliesFormat)(comparison).map((constraint) => ({ ...constraint, isAnnotation }));
}

function impliesFormat({ reader, writer, writesOnlyDeclared, cutShort }: KeywordComparison): boolean {
  const format = reader.format();
  if (!format || writer.subschemas.some((subschema) => includesFormat(format, subschema.format() ?? ""))) return true;
  // A consumer's format was not written with the producer's list in view.
  if (writer.values() && writesOnlyDeclared) cutShort("listed values are not tested against a format");
  return writer.values() !== undefined;
}

function impliesMultipleOf({ value, writer }: KeywordComparison): boolean {
  if (value.kind !== "number") return true;
  const literals = (nodes: readonly JsonNode[]): string[] =>
    nodes.flatMap((node) => (node.kind === "number" ? node.literal : []));
  const isDivisible = (literal: string): boolean => isMultiple(parseDecimal(literal), parseDecimal(value.literal));
  const values = writer.values();
  if (values) return literals(values).every(isDivisible);
  const integerStep = writer.kinds().includes("fraction") ? [] : ["1"];
  return [...literals(writer.all("multipleOf")), ...integerStep].some(isDivisible);
}

function impliesUniqueItems({ value, writer }: KeywordComparison): boolean {
  const isTrue = (flag: JsonNode): boolean => flag.kind === "boolean" && flag.value;
  return !isTrue(value) || writer.all("uniqueItems").some(isTrue);
}
