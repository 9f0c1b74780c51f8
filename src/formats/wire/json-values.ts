import { Buffer } from "node:buffer";
import { quoteJson } from "../../text/json-print.js";
import type { JsonNode } from "../../text/json-tree.js";
import { didYouMean } from "../../text/suggest.js";
import { listOf } from "../../text/wording.js";
import { Misfit } from "./faults.js";

export function misfit(expected: string, found: JsonNode, more = ""): Misfit {
  const about = (value: string): string => `Expected ${expected}, but found ${value}.`;
  return new Misfit(about(quoteJson(found)) + more, found.start, about(KIND_WORDS[found.kind]));
}

/** For a value that is none of an enum's names. */
export function notAmong(names: readonly string[], found: JsonNode): Misfit {
  const expected = listOf(names, "or");
  if (found.kind !== "string") return misfit(expected, found);
  const { message } = misfit(expected, found, didYouMean(found.value, names));
  return new Misfit(message, found.start, `Expected ${expected}, but found another name.`);
}

const KIND_WORDS: Readonly<Record<JsonNode["kind"], string>> = {
  object: "an object",
  array: "a list",
  string: "a string",
  number: "a number",
  boolean: "a boolean",
  null: "null",
};

/** More digits than any schema's number has; it keeps `1e999999999` from being worked out. */
const MOST_DIGITS = 10_000;

/** A decimal number times 10^scale, if that is whole. */
export function scaledInteger(literal: string, scale = 0): bigint | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^([+-]?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/.exec(literal) ?? [];
  const shift = Number(exponent) + scale - fraction.length;
  if (whole === undefined || Math.abs(shift) > MOST_DIGITS || literal.length > MOST_DIGITS) return undefined;
  const [digits, unit] = [BigInt(`${sign}${whole}${fraction}`), 10n ** BigInt(Math.abs(shift))];
  if (shift >= 0) return digits * unit;
  return digits % unit === 0n ? digits / unit : undefined;
}

/** A number, or one of the three words that stand for what JSON cannot spell. It must not overflow. */
export function floatingOf(text: string, bits: 32 | 64): number | undefined {
  if (text === "NaN" || text === "Infinity" || text === "-Infinity") return Number(text);
  const value = /^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$/.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(bits === 32 ? Math.fround(value) : value) ? value : undefined;
}

/** Either alphabet, padded or not. Node's own decoder passes over what is not base64. */
export function fromBase64(text: string): Buffer | undefined {
  const digits = text.endsWith("==") ? text.slice(0, -2) : text.endsWith("=") ? text.slice(0, -1) : text;
  const isWhole = digits.length % 4 !== 1 && (digits.length === text.length || text.length % 4 === 0);
  return isWhole && !/[^\w+/-]/.test(digits) ? Buffer.from(digits, "base64") : undefined;
}

/** Half of a surrogate pair has no UTF-8 form, and would silently become U+FFFD. */
export function utf8Of(text: string, offset: number): Buffer {
  if (/\p{Surrogate}/u.test(text)) throw new Misfit("This string holds half of a surrogate pair.", offset);
  return Buffer.from(text);
}

export function uuidOf(bytes: Buffer): string {
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function fromUuid(text: string): Buffer | undefined {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
    ? Buffer.from(text.replaceAll("-", ""), "hex")
    : undefined;
}
