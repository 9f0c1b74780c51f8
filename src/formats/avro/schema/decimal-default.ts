// The default of a decimal is a string whose characters are the bytes of the unscaled number. Authors often write the
// number itself, or base64. Those are bytes too, so every tool accepts them, and reads quite another number.
import { Buffer } from "node:buffer";
import type { Repair, RuleInfo } from "../../../compat/diagnostic.js";
import { quoteJson } from "../../../text/json-print.js";
import type { JsonNode, JsonString } from "../../../text/json-tree.js";
import { shorten } from "../../../text/wording.js";
import { fromBase64, scaledInteger } from "../../shared/wire/json-values.js";
import { countDigits, formatDecimal, toEscapedBytes, toInteger } from "./decimal-bytes.js";
import { listDefaultParts, validateDefault } from "./defaults.js";
import { findLogicalType } from "./logical-type.js";
import type { AvroType, Slot } from "./model.js";

export const decimalDefaultMisread: RuleInfo = {
  id: "avro/decimal-default-misread",
  severity: "risky",
  summary: "A decimal's default is written as digits or base64, but is read as raw bytes, and so as another number.",
  advice: "Write the bytes of the unscaled number as \\u00XX escapes.",
};

export interface MisreadDecimal {
  /** `"0.00" as 8083333.60` */
  readonly reading: string;
  /** `8083333.60` */
  readonly number: string;
  readonly fix: string;
  readonly repair: Repair | undefined;
}

/** The first decimal within a default that is not written as bytes. The repair mends all of them. */
export function findMisreadDecimal(
  value: JsonNode,
  slot: Slot,
  isComplete = (_: Slot): boolean => true,
): MisreadDecimal | undefined {
  // Fast path: most defaults are null or a number.
  if (value.kind !== "string" && value.kind !== "object" && value.kind !== "array") return undefined;
  const mistakes = listMistakes(value, slot, isComplete);
  const [first] = mistakes;
  if (!first) return undefined;
  const edits = mistakes.flatMap(({ span, bytes, isCertain }) => (bytes && isCertain ? { span, text: bytes } : []));
  const { span, number, meant, bytes } = first;
  return {
    reading: `${quoteJson(span)} as ${number}`,
    number,
    fix: bytes
      ? `A decimal's default is the bytes of its unscaled number. For ${meant}, write ${bytes}.`
      : "Choose a number that fits the precision and the scale, and write its unscaled bytes as \\u00XX escapes.",
    repair: edits.length === mistakes.length ? () => edits : undefined,
  };
}

interface Mistake {
  readonly span: JsonString;
  readonly number: string;
  /** The number that the author meant, and the string that holds it. Absent if the type cannot hold that number. */
  readonly meant?: string;
  readonly bytes?: string;
  readonly isCertain?: boolean;
}

function listMistakes(value: JsonNode, slot: Slot, isComplete: (slot: Slot) => boolean): Mistake[] {
  if (!isComplete(slot)) return [];
  const { type } = slot;
  if (type.kind === "union") {
    const branch = type.branches.find((each) => validateDefault(value, each, isComplete) === "valid");
    return branch ? listMistakes(value, branch, isComplete) : [];
  }
  const own = value.kind === "string" && findMistake(value, type);
  return own ? [own] : listDefaultParts(value, type).flatMap(([part, inner]) => listMistakes(part, inner, isComplete));
}

/** Far more than any database's decimal has. It keeps the arithmetic on a damaged schema short. */
const MAX_DIGITS = 1000;

function findMistake(span: JsonString, type: AvroType): Mistake | undefined {
  const decimal = findLogicalType(type)?.decimal;
  const size = type.kind === "fixed" ? type.size : undefined;
  const text = span.value;
  if (!decimal || !/^[!-~]+$/.test(text) || Math.max(text.length, decimal.scale, size ?? 0) > MAX_DIGITS) return;
  // An author who escapes a printable character knows that it is a byte.
  if (/^"\\u00/.test(span.source.text.slice(span.start, span.end))) return undefined;

  const { precision, scale } = decimal;
  const read = toInteger(Buffer.from(text, "latin1"));
  const isImpossible = countDigits(read) > precision || text.length !== (size ?? text.length);
  // "2" is also how 0.50 is written. Digits that are mistaken for bytes hardly ever give so round a number.
  if (!isImpossible && `${read}`.replace(/0+$/, "").length <= text.length) return undefined;
  const intent = guessIntent(text, scale, isImpossible);
  if (!intent) return undefined;

  const number = shorten(formatDecimal(read, scale));
  const { unscaled, isCertain } = intent;
  const bytes = unscaled !== undefined && countDigits(unscaled) <= precision && toEscapedBytes(unscaled, size);
  return bytes ? { span, number, meant: formatDecimal(unscaled, scale), bytes, isCertain } : { span, number };
}

/** What a text stands for in another notation. `isImpossible`: as bytes, it is no value of the type. */
function guessIntent(
  text: string,
  scale: number,
  isImpossible: boolean,
): { readonly unscaled: bigint | undefined; readonly isCertain: boolean } | undefined {
  if (/^[+-]?(\d+|\d*\.\d+)$/.test(text)) {
    const unscaled = scaledInteger(text.replace(/(?<!\d)\./, "0."), scale);
    // "100" may be the number or its unscaled digits, and one digit may be a byte after all.
    return { unscaled, isCertain: text.includes(".") || unscaled === 0n || (scale === 0 && text.length > 1) };
  }
  if (/^(\\u00[\da-f]{2})+$/i.test(text))
    return { unscaled: toInteger(Buffer.from(text.replaceAll("\\u00", ""), "hex")), isCertain: true };
  const decoded = fromBase64(text);
  // Without padding or leading zeros, any four letters would pass for base64.
  const isMarked = /^AA|=$/.test(text);
  const isBase64 = decoded?.toString("base64") === text && (isMarked || isImpossible);
  return isBase64 ? { unscaled: toInteger(decoded), isCertain: isMarked } : undefined;
}
