import type { Span } from "./source.js";

/** A JSON value that knows where it was written, and how its numbers were spelt. */
export type JsonNode = JsonObject | JsonArray | JsonString | JsonNumber | JsonBoolean | JsonNull;

interface Placed extends Span {
  /** Where the member's key starts; equal to `start` for a value that has no key. */
  readonly keyStart: number;
}

export interface JsonObject extends Placed {
  readonly kind: "object";
  /** In written order. A repeated key keeps its last value, as in the registry. */
  readonly members: ReadonlyMap<string, JsonNode>;
}

export interface JsonArray extends Placed {
  readonly kind: "array";
  readonly items: readonly JsonNode[];
}

export interface JsonString extends Placed {
  readonly kind: "string";
  readonly value: string;
}

export interface JsonNumber extends Placed {
  readonly kind: "number";
  /** The registry tells `1` from `1.0`, and a double cannot hold every long. */
  readonly literal: string;
}

export interface JsonBoolean extends Placed {
  readonly kind: "boolean";
  readonly value: boolean;
}

export interface JsonNull extends Placed {
  readonly kind: "null";
}

/** A value together with its key. */
export function memberSpan({ source, keyStart, end }: JsonNode): Span {
  return { source, start: keyStart, end };
}

export function memberOf(node: JsonNode | undefined, key: string): JsonNode | undefined {
  return node?.kind === "object" ? node.members.get(key) : undefined;
}

export function stringOf(node: JsonNode | undefined): string | undefined {
  return node?.kind === "string" ? node.value : undefined;
}

export function itemsOf(node: JsonNode | undefined): readonly JsonNode[] {
  return node?.kind === "array" ? node.items : [];
}

const NO_MEMBERS: ReadonlyMap<string, JsonNode> = new Map();

export function membersOf(node: JsonNode | undefined): ReadonlyMap<string, JsonNode> {
  return node?.kind === "object" ? node.members : NO_MEMBERS;
}

/** Whether a value is written without a fraction or an exponent and fits in so many signed bits. */
export function isInteger(node: JsonNode | undefined, bits: 32 | 64): node is JsonNumber {
  if (node?.kind !== "number" || !/^-?\d+$/.test(node.literal)) return false;
  const value = BigInt(node.literal);
  return BigInt.asIntN(bits, value) === value;
}

export function plainValueOf(node: JsonNode): unknown {
  switch (node.kind) {
    case "object":
      return Object.fromEntries([...node.members].map(([key, value]) => [key, plainValueOf(value)]));
    case "array":
      return node.items.map(plainValueOf);
    case "number":
      return Number(node.literal);
    case "null":
      return null;
    default:
      return node.value;
  }
}
