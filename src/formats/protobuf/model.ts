import type { Document, Import } from "../../compat/format.js";
import type { Span } from "../../text/source.js";

export interface ProtoFile extends Document {
  readonly imports: readonly ProtoImport[];
  readonly syntax: "proto2" | "proto3";
  /** False for a file that is proto2 by default. */
  readonly statesSyntax: boolean;
  readonly package: Word | undefined;
  readonly types: readonly Definition[];
  readonly services: readonly Service[];
  readonly extends: readonly Extend[];
  readonly options: readonly Option[];
}

export interface ProtoImport extends Import {
  readonly isPublic: boolean;
}

/** A name or a type as it was written. */
export interface Word extends Span {
  readonly text: string;
}

export type Definition = Message | Enum;

export interface Message {
  readonly kind: "message";
  readonly name: Word;
  /** The name with its enclosing messages and without the package: `Order.Line`. */
  readonly path: string;
  /** In written order, the members of oneofs included. */
  readonly fields: readonly Field[];
  readonly oneofs: readonly Oneof[];
  readonly groups: readonly Group[];
  readonly types: readonly Definition[];
  readonly extends: readonly Extend[];
  readonly reserved: readonly Word[];
  readonly extensionRanges: readonly Word[];
  readonly options: readonly Option[];
}

export interface Enum {
  readonly kind: "enum";
  readonly name: Word;
  readonly path: string;
  readonly constants: readonly Constant[];
  readonly reserved: readonly Word[];
  readonly options: readonly Option[];
}

export type Label = "optional" | "required" | "repeated";

/** Its span runs from its first word to its number. */
export interface Field extends Span {
  readonly name: string;
  readonly number: number;
  /** As written: a proto3 singular field and a oneof's member have none. */
  readonly label: Label | undefined;
  readonly type: TypeUse;
  readonly oneof: Oneof | undefined;
  readonly options: readonly Option[];
}

export interface TypeUse extends Word {
  readonly map?: { readonly key: TypeUse; readonly value: TypeUse };
}

export interface Oneof {
  readonly name: Word;
  readonly options: readonly Option[];
}

export interface Group extends Field {
  readonly fields: readonly Field[];
  readonly reserved: readonly Word[];
}

export interface Constant extends Span {
  readonly name: string;
  readonly number: number;
  readonly options: readonly Option[];
}

export interface Extend {
  readonly target: Word;
  readonly fields: readonly Field[];
}

export interface Service {
  readonly name: Word;
  readonly methods: readonly Method[];
  readonly options: readonly Option[];
}

export interface Method {
  readonly name: Word;
  readonly request: Payload;
  readonly response: Payload;
  readonly options: readonly Option[];
}

export interface Payload {
  readonly type: TypeUse;
  readonly stream: boolean;
}

export interface Option extends Span {
  readonly name: string;
  /** In a normal form, free of layout. */
  readonly value: string;
}

export function isMapEntry({ options }: Message): boolean {
  return options.some(({ name, value }) => name === "map_entry" && value === "true");
}
