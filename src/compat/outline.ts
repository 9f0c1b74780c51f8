import type { Span } from "../text/source.js";

/** A schema as its author thinks of it: named things with properties. `diff` compares two of these. */
export interface Element {
  /** "field", "enum", "property". */
  readonly noun: string;
  /** Two partners with different names were renamed. */
  readonly name: string;
  /** The names that lead here, this one included. */
  readonly trail: readonly string[];
  readonly span: Span;
  /** Siblings pair up by their first key; those left over by the second, and so on. */
  readonly keys: readonly string[];
  /** First keys that this element used to have. */
  readonly aliases?: readonly string[];
  /** Shown when the element is added or removed. */
  readonly summary?: string;
  /** Its place among its siblings has meaning. */
  readonly ordered?: boolean;
  /** It is a part of its parent's type, so a retyped parent already tells of its coming and going. */
  readonly partOfType?: boolean;
  /** The same object wherever the element recurs, which is how a walk of a recursive schema ends. */
  readonly identity: object;
  readonly aspects: readonly Aspect[];
  children?(): readonly Element[];
}

export interface Aspect {
  readonly kind: "retyped" | "default" | "constraint" | "doc" | "attribute";
  /** "type", "maxLength". */
  readonly name: string;
  readonly value: string;
  /** Compared in place of `value`, where that holds more than its meaning. */
  readonly meaning?: string;
  /** The members of a value that is a set. */
  readonly members?: readonly string[];
  readonly span: Span;
}

export const ROOT_PATH = "(root)";

/** `Order.lines[].sku` */
export function pathOf(trail: readonly string[]): string {
  return trail.reduce(childPath, ROOT_PATH);
}

export function childPath(parent: string, name: string): string {
  if (parent === ROOT_PATH) return name;
  return name.startsWith("[") ? `${parent}${name}` : `${parent}.${name}`;
}
