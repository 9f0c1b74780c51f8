import { type JsonNode, type JsonObject, stringOf } from "../../../text/json-tree.js";
import { divideDown, isCalendarDay, NANOS, parseDateTime, SECONDS_A_DAY } from "../../wire/calendar.js";
import { Misfit } from "../../wire/faults.js";
import { misfit, scaledInteger } from "../../wire/json-values.js";
import type { Descriptors, MessageType } from "./descriptors.js";
import { LONGEST_DURATION, typeNamedBy, type WellKnown, wellKnown } from "./well-known.js";

/** A well-known type's value as the object that an ordinary message with its fields would have. */
export function spelledOut(value: JsonNode, kind: Exclude<WellKnown, "Any">): JsonObject {
  const object = (members: Record<string, JsonNode>): JsonObject => ({
    ...value,
    kind: "object",
    members: new Map(Object.entries(members)),
  });
  const moment = (seconds: bigint, nanos: bigint): JsonObject =>
    object({
      seconds: { ...value, kind: "number", literal: `${seconds}` },
      nanos: { ...value, kind: "number", literal: `${nanos}` },
    });
  const text = stringOf(value);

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
      if (text === undefined) throw misfit('paths such as "name,shipTo.town"', value);
      const paths = text.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).split(",");
      const items = paths.filter(Boolean).map((path) => ({ ...value, kind: "string", value: path }) as const);
      return object({ paths: { ...value, kind: "array", items } });
    }
    case "Timestamp": {
      const nanos = parseDateTime(text ?? "", true);
      const parts = nanos === undefined ? undefined : divideDown(nanos, NANOS);
      if (parts && isCalendarDay(Math.floor(Number(parts[0]) / SECONDS_A_DAY))) return moment(...parts);
      throw misfit('a timestamp such as "2026-01-31T13:05:00.250Z"', value);
    }
    case "Duration": {
      const nanos = text?.endsWith("s") ? scaledInteger(text.slice(0, -1), 9) : undefined;
      if (nanos !== undefined && Math.abs(Number(nanos / NANOS)) <= LONGEST_DURATION)
        return moment(nanos / NANOS, nanos % NANOS);
      throw misfit('a duration such as "1.5s"', value);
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

/** Where the schema lacks the type, the content is its bytes in base64, as `decode` prints them. */
export function unpackAny(
  any: JsonObject,
  descriptors: Descriptors,
): { url: JsonNode; type?: MessageType; content: JsonNode } {
  const members = new Map(any.members);
  const url = members.get("@type");
  if (url?.kind !== "string") throw misfit('an object with "@type"', any);
  members.delete("@type");
  const type = typeNamedBy(url.value, descriptors);
  if (type && !wellKnown(type)) return { url, type, content: { ...any, members } };
  const content = members.get("value");
  if (content && members.size === 1) return { url, type, content };
  const lacking = type ? "" : ", which the schema does not define,";
  throw new Misfit(`An Any of ${url.value}${lacking} has "@type" and "value", and nothing else.`, any.start);
}
