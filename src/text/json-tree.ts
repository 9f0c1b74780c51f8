import type { Span } from "./source.js";

/** A parsed JSON value with its span. Numbers keep their literal text. */
export type JsonNode = JsonObject | JsonArray | JsonString | JsonNumber | JsonBoolean | JsonNull;

interface NodeSpan extends Span {
  /** Where the member's key starts; equal to `start` for a value that has no key. */
  readonly keyStart: number;
}

export interface JsonObject extends NodeSpan {
  readonly kind: "object";
  /** In written order. A repeated key keeps its last value, as in the registry. */
  readonly members: ReadonlyMap<string, JsonNode>;
  /** The keys that JSON text gives more than once, if there are any. */
  readonly repeatedKeys?: ReadonlySet<string> | undefined;
}

export interface JsonArray extends NodeSpan {
  readonly kind: "array";
  readonly items: readonly JsonNode[];
}

export interface JsonString extends NodeSpan {
  readonly kind: "string";
  readonly value: string;
}

export interface JsonNumber extends NodeSpan {
  readonly kind: "number";
  /** Kept as text, since the registry distinguishes `1` from `1.0`, and a double cannot hold every long. */
  readonly literal: string;
}

export interface JsonBoolean extends NodeSpan {
  readonly kind: "boolean";
  readonly value: boolean;
}

export interface JsonNull extends NodeSpan {
  readonly kind: "null";
}

/** The span of a member, from the start of its key to the end of its value. */
export function memberSpan({ source, keyStart, end }: JsonNode): Span {
  return { source, start: keyStart, end };
}

export function getMember(node: JsonNode | undefined, key: string): JsonNode | undefined {
  return node?.kind === "object" ? node.members.get(key) : undefined;
}

export function asString(node: JsonNode | undefined): string | undefined {
  return node?.kind === "string" ? node.value : undefined;
}

export function arrayItems(node: JsonNode | undefined): readonly JsonNode[] {
  return node?.kind === "array" ? node.items : [];
}

const NO_MEMBERS: ReadonlyMap<string, JsonNode> = new Map();

export function objectMembers(node: JsonNode | undefined): ReadonlyMap<string, JsonNode> {
  return node?.kind === "object" ? node.members : NO_MEMBERS;
}

/** Whether a value is written without a fraction or an exponent and fits in a signed integer of that size. */
export function isInteger(node: JsonNode | undefined, bits: 32 | 64): node is JsonNumber {
  if (node?.kind !== "number" || !/^-?\d+$/.test(node.literal)) return false;
  const value = BigInt(node.literal);
  return BigInt.asIntN(bits, value) === value;
}

export function toPlainValue(node: JsonNode): unknown {
  switch (node.kind) {
    case "object":
      return Object.fromEntries([...node.members].map(([key, value]) => [key, toPlainValue(value)]));
    case "array":
      return node.items.map(toPlainValue);
    case "number":
      return Number(node.literal);
    case "null":
      return null;
    default:
      return node.value;
  }
}
