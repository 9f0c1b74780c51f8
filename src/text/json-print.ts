import type { JsonNode } from "./json-tree.js";
import { compareText, shorten } from "./wording.js";

interface PrintOptions {
  readonly indent?: boolean;
  /** Keys that come before the others, in this order. The rest are sorted. */
  readonly leadingKeys?: readonly string[];
  /** Leaves keys in the order in which they were written. */
  readonly keepOrder?: boolean;
  /** Replaces each value, known by its key, with the usual way to write it. */
  readonly rewrite?: (value: JsonNode, key: string) => JsonNode;
  readonly number?: (literal: string) => string;
}

/** JSON text that is the same for any layout and, by default, any order of keys. */
export function printJson(root: JsonNode, options: PrintOptions = {}): string {
  const { indent = false, keepOrder = false, leadingKeys = [], rewrite = (value) => value, number } = options;
  const rank = (key: string): number => (leadingKeys.includes(key) ? leadingKeys.indexOf(key) : Infinity);

  function print(node: JsonNode, margin: string): string {
    const inner = `${margin}  `;
    const wrap = (open: string, parts: readonly string[], close: string): string =>
      indent && parts.length > 0
        ? `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${margin}${close}`
        : `${open}${parts.join(",")}${close}`;

    switch (node.kind) {
      case "object": {
        const members = [...node.members]
          .sort(([a], [b]) => (keepOrder ? 0 : rank(a) - rank(b) || compareText(a, b)))
          .map(([key, value]) => `${JSON.stringify(key)}:${indent ? " " : ""}${print(rewrite(value, key), inner)}`);
        return wrap("{", members, "}");
      }
      case "array": {
        const items = node.items.map((item) => print(item, inner));
        return wrap("[", items, "]");
      }
      case "number":
        return number?.(node.literal) ?? node.literal;
      case "null":
        return "null";
      default:
        return JSON.stringify(node.value);
    }
  }
  return print(root, "");
}

/** A value as a message quotes it. */
export function quoteJson(node: JsonNode): string {
  return shorten(printJson(node));
}
