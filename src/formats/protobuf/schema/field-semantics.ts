// What a field's label and options mean on the wire. The risk rules and the codec both ask here, so they agree.

import type { Features } from "./features.js";
import type { Encoding } from "./scalar-types.js";
import type { ConstantNode, FieldNode, OptionNode, SyntaxVersion } from "./syntax-tree.js";

/** A scalar or an enum, as much of it as these functions need. They take `undefined` for any other type. */
export interface PrimitiveType {
  readonly name: string;
  readonly encoding: Encoding;
  /** Set for an enum. */
  readonly constants?: readonly ConstantNode[] | undefined;
}

/** `implicit`: a field whose default value is neither written nor printed, as in proto3. A map is `repeated`. */
export type Presence = "implicit" | "explicit" | "required" | "repeated";

export function getPresence(field: FieldNode, type: PrimitiveType | undefined, features: Features): Presence {
  const { label, oneof } = field;
  if (field.type.map) return "repeated";
  if (label === "repeated" || label === "required") return label;
  if (label || oneof) return "explicit";
  if (features.field_presence === "LEGACY_REQUIRED") return "required";
  return features.field_presence === "IMPLICIT" && type ? "implicit" : "explicit";
}

/** Whether a list of this type may be sent as one length-delimited run: true of numbers, bools and enums. */
export function isPackable(type: PrimitiveType | undefined): boolean {
  return type !== undefined && type.encoding !== "bytes";
}

/** Whether a writer packs this field. The option `packed` overrides the default of proto2 or proto3. */
export function isPacked(field: FieldNode, type: PrimitiveType | undefined, features: Features): boolean {
  if (field.label !== "repeated" || !isPackable(type)) return false;
  const option = getOptionValue(field, "packed");
  return option === undefined ? features.repeated_field_encoding === "PACKED" : option === "true";
}

/** What a reader sees for a field that is not in the message. */
export interface FieldDefault {
  /** As a schema would spell it; for an enum, the constant's name. */
  readonly text: string;
  /** A form for comparing, in which `1`, `1.0`, `true` and a constant numbered 1 are equal. */
  readonly value: string;
  /** Absent where the default is the type's own. */
  readonly option: OptionNode | undefined;
}

/** The declared default, else an enum's first constant, else the type's zero. Lists and messages have none. */
export function getDefault(
  field: FieldNode,
  type: PrimitiveType | undefined,
  syntax: SyntaxVersion,
): FieldDefault | undefined {
  return field.label === "repeated" ? undefined : resolveDefault(type, findDefaultOption(field, syntax));
}

/** Without an option, this is the type's own default, which is all that the key or value of a map can have. */
export function resolveDefault(type: PrimitiveType | undefined, option?: OptionNode): FieldDefault | undefined {
  if (!type) return undefined;
  if (type.constants) {
    const constant = type.constants.find(({ name }) => !option || name === option.value);
    return constant && { text: constant.name, value: `${constant.number}`, option };
  }
  const text = option?.value ?? (type.encoding === "bytes" ? '""' : type.name === "bool" ? "false" : "0");
  const number = text === "true" ? 1 : text === "false" ? 0 : Number(text);
  const isExact = !Number.isNaN(number) && Math.abs(number) <= Number.MAX_SAFE_INTEGER;
  return { text, value: isExact ? `${number}` : text, option };
}

/** proto3 has no declared defaults. The parser accepts the option there, but it has no effect. */
export function findDefaultOption({ options }: FieldNode, syntax: SyntaxVersion): OptionNode | undefined {
  return syntax !== "proto3" ? options.findLast(({ name }) => name === "default") : undefined;
}

/** The last value given for an option. A string comes without its quotes. */
export function getOptionValue({ options }: FieldNode, name: string): string | undefined {
  const value = options.findLast((option) => option.name === name)?.value;
  return value?.startsWith('"') ? JSON.parse(value) : value;
}

/** protoc's lowerCamelCase, which is a field's JSON name unless `json_name` gives another. */
export function camelCase(name: string): string {
  return name.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}
