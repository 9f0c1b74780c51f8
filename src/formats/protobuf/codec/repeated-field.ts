import { Reader, type Slice } from "../../shared/wire/reader.js";
import type { MessageType } from "./model.js";
import { makeTag, skipValue } from "./tags.js";

/**
 * Nothing marks the end of a message, so several in a row read as one. No library writes a singular field twice, so
 * one that repeats at the top level gives them away. Returns a warning if there is one.
 */
export function describeRepeatedField(type: MessageType, { bytes, start, end }: Slice): string | undefined {
  const seen = new Set<unknown>();
  for (const from = new Reader().open(bytes, start, end); from.at < end; ) {
    const tag = from.unsigned();
    skipValue(from, tag, 0);
    const field = type.fields().get(tag >>> 3);
    if (!field || field.presence === "repeated" || tag !== makeTag(field)) continue;
    if (seen.has(field.oneof ?? field)) {
      const what =
        field.oneof === undefined ? `field ${type.fullName}.${field.name}` : `oneof ${type.fullName}.${field.oneof}`;
      return `The ${what} occurs more than once, so these may be several messages in a row, merged into one with the last values. Keep them apart with --input delimited, length-prefixed or hex.`;
    }
    seen.add(field.oneof ?? field);
  }
  return undefined;
}
