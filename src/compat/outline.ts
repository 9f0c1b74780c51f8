import type { Span } from "../text/source.js";

/** A schema as its author thinks of it: named things with properties. `diff` compares two of these. */
export interface Element {
  /** "field", "enum", "property". */
  readonly noun: string;
  /** If two matched elements differ in name, the diff reports a rename. */
  readonly name: string;
  /** The names that lead here, this one included. */
  readonly trail: readonly string[];
  readonly span: Span;
  /** Old and new siblings are matched by their first key, the remaining ones by their second key, and so on. */
  readonly keys: readonly string[];
  /** First keys that this element used to have. */
  readonly aliases?: readonly string[];
  /** Shown when the element is added or removed. */
  readonly summary?: string;
  /** Its position among its siblings matters, so the diff reports a reordering. */
  readonly ordered?: boolean;
  /** It is part of its parent's type. If that type changed, the diff does not also report it as added or removed. */
  readonly partOfType?: boolean;
  /** The same object wherever the element recurs, so that a walk of a recursive schema can stop. */
  readonly identity: object;
  /** The same object for elements that have the same children, as the references to one definition do. */
  readonly contents?: object;
  readonly aspects: readonly Aspect[];
  /** For a field: the tags that the schema gives it, by which a rule set selects it. */
  tags?(): readonly string[];
  children?(): readonly Element[];
}

/** One property of an element, such as its type, its default or a constraint. */
export interface Aspect {
  readonly kind: AspectKind;
  /** "type", "maxLength". */
  readonly name: string;
  readonly value: string;
  /** Compared instead of `value`, where two spellings of the value mean the same. */
  readonly meaning?: string;
  /** The members of a value that is a set. */
  readonly members?: readonly string[];
  readonly span: Span;
}

/** Public, as part of `ChangeKind`: the kind of change that `diff` reports when such an aspect differs. */
export type AspectKind = "retyped" | "default" | "constraint" | "doc" | "attribute";

export const ROOT_PATH = "(root)";

/** `Order.lines[].sku` */
export function joinPath(trail: readonly string[]): string {
  return trail.reduce(childPath, ROOT_PATH);
}

export function childPath(parent: string, name: string): string {
  if (parent === ROOT_PATH) return name;
  return name.startsWith("[") ? `${parent}${name}` : `${parent}.${name}`;
}
