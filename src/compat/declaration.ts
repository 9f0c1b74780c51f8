import type { Span } from "../text/source.js";

/** A type, a field or an enum's symbol, as the rules for any format see it. What takes work to find is a method. */
export type Declaration = TypeDeclaration | FieldDeclaration | SymbolDeclaration;

interface Declared {
  /** "record", "property", "constant". */
  readonly noun: string;
  /** Empty for the root of a JSON Schema. */
  readonly name: string;
  readonly path: string;
  readonly span: Span;
  /** The style that the format's own guide gives such names, if it gives one. */
  readonly usualStyle?: NamingStyle;
}

export interface TypeDeclaration extends Declared {
  readonly kind: "types";
  readonly advice: Advice;
  hasDoc(): boolean;
}

export interface FieldDeclaration extends Omit<TypeDeclaration, "kind"> {
  readonly kind: "fields";
  /** The type or the property that has the field. All of its fields share this object. */
  readonly owner: FieldOwner;
  /** Whether it can have such values, also within a list, a map or a union. */
  holds(kind: ValueKind): boolean;
  /** Whether the schema itself gives it a tag. */
  hasTag(): boolean;
  /** What the paths in `metadata.tags` are matched with: `shop.Order.email`, `$.buyer.email`. */
  getFullName(): string;
}

export interface SymbolDeclaration extends Declared {
  readonly kind: "symbols";
  /** The enum that has the symbol. */
  readonly owner: object;
}

export interface FieldOwner {
  readonly name: string;
  readonly fieldNames: readonly string[];
}

/** `float` is binary floating point. A `structure` has fields of its own. Null has no kind. */
export type ValueKind = "float" | "boolean" | "structure" | "other";

export type NamingStyle = "camelCase" | "PascalCase" | "snake_case" | "UPPER_SNAKE_CASE" | "kebab-case";

/** The parts of a fix that depend on the format and its syntax. Each is written as the schema's author would write it. */
export interface Advice {
  /** Follows "Add". */
  readonly doc: string;
  /** Follows "Add", and gives a field the tag PII. Absent for Avro IDL, whose annotations cannot have a colon. */
  readonly tag?: string;
  /** Follows "Use", and names the types that hold an amount exactly. */
  readonly exactNumber: string;
}
