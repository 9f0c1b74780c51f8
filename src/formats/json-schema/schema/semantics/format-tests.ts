import { fullFormats } from "ajv-formats/dist/formats.js";

/** What ajv-formats lets through, although the specification and Confluent's serializer refuse it. */
const EXTRA_RULES: Readonly<Record<string, RegExp>> = {
  // RFC 3339 has a T between the date and the time, and an offset with a colon.
  "date-time": /^.{10}t.*(?:z|[+-]\d\d:\d\d)$/i,
  time: /(?:z|[+-]\d\d:\d\d)$/i,
  // RFC 3986 has no double quote.
  "uri-reference": /^[^"]*$/,
};

/** `name` must be one of the checked formats. */
export function hasFormat(text: string, name: string): boolean {
  const format = fullFormats[name as keyof typeof fullFormats];
  const test = typeof format === "object" && "validate" in format ? format.validate : format;
  const isMatch = test instanceof RegExp ? test.test(text) : (test as (text: string) => boolean)(text);
  return isMatch && (EXTRA_RULES[name]?.test(text) ?? true);
}
