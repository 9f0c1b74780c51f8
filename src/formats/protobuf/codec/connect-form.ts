import type { JsonNode } from "../../../text/json-tree.js";
import type { Reader } from "../../shared/wire/reader.js";
import type { Writer } from "../../shared/wire/writer.js";
import type { MessageType } from "./model.js";
import { makeTag } from "./tags.js";

/** A readable form of a field's values, beside their raw form in ProtoJSON. */
export interface ConnectForm {
  /**
   * Reads a scalar, or a message up to the reader's `end`, and prints it. Returns false, and prints nothing, for a
   * value that only the raw form can hold.
   */
  print(from: Reader, out: Writer): boolean;
  /** Turns the readable form into the raw form, and returns the raw form as it is. Throws a `ValueError`. */
  toRaw(value: JsonNode, warn?: (text: string) => void): JsonNode;
}

/** Whether the type has only these fields, each singular and of that scalar type. Their numbers do not matter. */
export function hasFields(type: MessageType, expected: Readonly<Record<string, string>>): boolean {
  const fields = [...type.fields().values()];
  return (
    fields.length === Object.keys(expected).length &&
    fields.every(
      ({ name, type, presence }) => type.kind === "scalar" && type.name === expected[name] && presence !== "repeated",
    )
  );
}

/** A message's 32-bit integers by name, and the place of its one field of bytes. */
export interface Members {
  readonly integers: Record<string, number>;
  bytes?: { readonly start: number; readonly length: number };
}

/** Reads a type that `hasFields` of varints and bytes. Returns `undefined` at an unknown field. */
export function readMembers(from: Reader, type: MessageType): Members | undefined {
  const members: Members = { integers: {} };
  while (from.at < from.end) {
    const tag = from.unsigned();
    const field = type.fields().get(tag >>> 3);
    if (field?.type.kind !== "scalar" || tag !== makeTag(field)) return undefined;
    from.varint();
    if (field.type.encoding !== "bytes") members.integers[field.name] = from.low;
    else if (from.high !== 0 || from.low < 0) return undefined;
    else members.bytes = { start: from.take(from.low), length: from.low };
  }
  return members;
}

/** An object in the place of `value`, so that an error in a member points there. ProtoJSON takes an integer as text. */
export function toObjectNode(value: JsonNode, members: Readonly<Record<string, string | number>>): JsonNode {
  const entries = Object.entries(members).map(([name, member]) => [name, toStringNode(value, `${member}`)] as const);
  return { ...value, kind: "object", members: new Map(entries) };
}

export function toStringNode(value: JsonNode, text: string): JsonNode {
  return { ...value, kind: "string", value: text };
}
