import type { JsonNode } from "./json-tree.js";
import { compareText, shorten } from "./wording.js";

interface PrintOptions {
  readonly indent?: boolean;
  /** Keys that come before the others, in this order. The rest are sorted. */
  readonly leadingKeys?: readonly string[];
  /** Leaves keys in the order in which they were written. */
  readonly keepOrder?: boolean;
  /** Replaces the value of each member before it is printed, for example with its canonical form. */
  readonly rewrite?: (value: JsonNode, key: string) => JsonNode;
  /** Rewrites each number's literal. */
  readonly number?: (literal: string) => string;
}

/**
 * Prints a tree canonically: the result does not depend on the source's layout or, by default, on its order of keys.
 */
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

/** A value as JSON, shortened for use in a message. */
export function quoteJson(node: JsonNode): string {
  return shorten(printJson(node));
}
