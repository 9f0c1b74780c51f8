import { asString, type JsonNode, type JsonObject } from "../../../text/json-tree.js";
import { divideDown, isCalendarDay, NANOS, parseDateTime, SECONDS_A_DAY } from "../../shared/wire/calendar.js";
import { ValueError } from "../../shared/wire/errors.js";
import { scaledInteger, unexpectedValue } from "../../shared/wire/json-values.js";
import type { Descriptors, MessageType } from "./model.js";
import { classifyWellKnown, findTypeByUrl, MAX_DURATION_SECONDS, type WellKnownKind } from "./well-known.js";

/**
 * Rewrites a well-known type's special JSON form as a plain object of its fields, for the encoder to write as usual.
 */
export function expandWellKnown(value: JsonNode, kind: Exclude<WellKnownKind, "Any">): JsonObject {
  const object = (members: Record<string, JsonNode>): JsonObject => ({
    ...value,
    kind: "object",
    members: new Map(Object.entries(members)),
  });
  const secondsAndNanos = (seconds: bigint, nanos: bigint): JsonObject =>
    object({
      seconds: { ...value, kind: "number", literal: `${seconds}` },
      nanos: { ...value, kind: "number", literal: `${nanos}` },
    });
  const text = asString(value);

  switch (kind) {
    case "wrapper":
      return object({ value });
    case "Struct":
      return object({ fields: value });
    case "ListValue":
      return object({ values: value });
    case "Value":
      return object({ [VALUE_FIELDS[value.kind]]: value });
    case "FieldMask": {
      if (text === undefined) throw unexpectedValue('paths such as "name,shipTo.town"', value);
      const paths = text.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).split(",");
      const items = paths.filter(Boolean).map((path) => ({ ...value, kind: "string", value: path }) as const);
      return object({ paths: { ...value, kind: "array", items } });
    }
    case "Timestamp": {
      const nanos = parseDateTime(text ?? "", true);
      const parts = nanos === undefined ? undefined : divideDown(nanos, NANOS);
      if (parts && isCalendarDay(Math.floor(Number(parts[0]) / SECONDS_A_DAY))) return secondsAndNanos(...parts);
      throw unexpectedValue('a timestamp such as "2026-01-31T13:05:00.250Z"', value);
    }
    case "Duration": {
      const nanos = text?.endsWith("s") ? scaledInteger(text.slice(0, -1), 9) : undefined;
      if (nanos !== undefined && Math.abs(Number(nanos / NANOS)) <= MAX_DURATION_SECONDS)
        return secondsAndNanos(nanos / NANOS, nanos % NANOS);
      throw unexpectedValue('a duration such as "1.5s"', value);
    }
  }
}

const VALUE_FIELDS: Record<JsonNode["kind"], string> = {
  null: "null_value",
  number: "number_value",
  string: "string_value",
  boolean: "bool_value",
  object: "struct_value",
  array: "list_value",
};

/** Splits an Any into URL and content. If the schema lacks the type, the content is base64, as `decode` prints it. */
export function unpackAny(
  any: JsonObject,
  descriptors: Descriptors,
): { url: JsonNode; type?: MessageType; content: JsonNode } {
  const members = new Map(any.members);
  const url = members.get("@type");
  if (url?.kind !== "string") throw unexpectedValue('an object with "@type"', any);
  members.delete("@type");
  const type = findTypeByUrl(url.value, descriptors);
  if (type && !classifyWellKnown(type)) return { url, type, content: { ...any, members } };
  const content = members.get("value");
  if (content && members.size === 1) return { url, type, content };
  const undefinedNote = type ? "" : ", which the schema does not define,";
  throw new ValueError(`An Any of ${url.value}${undefinedNote} has "@type" and "value", and nothing else.`, any.start);
}
