// The fixed text of a message's ProtoJSON, which the generated JavaScript and the kernel's plan both print.
import { getOrCompute } from "../../../text/collections.js";
import type { CodecEnum, CodecField, CodecType, MessageType } from "./model.js";
import { classifyWellKnown, NULL_VALUE } from "./well-known.js";

export interface JsonLayout {
  readonly members: readonly Member[];
  /** Set for a well-known type that is printed as the bare value of its field: what it is when that is absent. */
  readonly whenEmpty?: string;
}

export interface Member {
  readonly field: CodecField;
  /** What comes before the value. It starts with a comma, of which the object's first becomes its brace. */
  readonly key: string;
  /** What may occur only once in a message: the field, or the oneof that it belongs to. */
  readonly unique: unknown;
}

export function layOutJson(type: MessageType, protoNames: boolean): JsonLayout {
  const kind = classifyWellKnown(type);
  const members = [...type.fields().values()].map((field) => ({
    field,
    key: kind ? "" : `,${JSON.stringify(protoNames ? field.name : field.jsonName)}:`,
    unique: field.oneof ?? field,
  }));
  if (!kind) return { members };
  const [only] = members;
  if (kind === "wrapper" && only) return { members, whenEmpty: zeroJson(only.field.type) };
  return { members, whenEmpty: kind === "Struct" ? "{}" : kind === "ListValue" ? "[]" : "null" };
}

/** The JSON of a scalar or an enum that is absent. */
export function zeroJson(type: CodecType): string {
  if (type.kind === "scalar") return type.zero;
  if (type.kind !== "enum" || type.fullName === NULL_VALUE) return "null";
  return JSON.stringify((type.constants.find(({ number }) => number === 0) ?? type.constants[0])?.name ?? 0);
}

const textsByEnum = new WeakMap<CodecEnum, ReadonlyMap<number, string>>();

/** The JSON for each of an enum's numbers. If a number has aliases, the first name is printed. */
export function listEnumTexts(type: CodecEnum): ReadonlyMap<number, string> {
  const toJson = (name: string): string => (type.fullName === NULL_VALUE ? "null" : JSON.stringify(name));
  const constants = type.constants.filter(({ number }) => number === (number | 0)).reverse();
  return getOrCompute(textsByEnum, type, () => new Map(constants.map(({ number, name }) => [number, toJson(name)])));
}
