import { createRequire } from "node:module";
import protobuf from "protobufjs/light.js";
import { once } from "../../../text/collections.js";

/* The parts of descriptor.proto that a schema is made of. Enums are held by their names. */

export type Options = Readonly<Record<string, unknown>>;

interface Named {
  readonly name: string;
  readonly options?: Options | undefined;
}

export interface FileDescriptor extends Named {
  readonly syntax?: string | undefined;
  readonly package?: string | undefined;
  readonly dependency: readonly string[];
  readonly publicDependency: readonly number[];
  readonly messageType: readonly MessageDescriptor[];
  readonly enumType: readonly EnumDescriptor[];
  readonly extension: readonly FieldDescriptor[];
  readonly service: readonly (Named & { readonly method: readonly MethodDescriptor[] })[];
}

export interface MessageDescriptor extends Named, Reserving {
  readonly field: readonly FieldDescriptor[];
  readonly oneofDecl: readonly Named[];
  readonly nestedType: readonly MessageDescriptor[];
  readonly enumType: readonly EnumDescriptor[];
  readonly extension: readonly FieldDescriptor[];
  readonly extensionRange: readonly Range[];
}

export interface EnumDescriptor extends Named, Reserving {
  readonly value: readonly (Named & { readonly number?: number })[];
}

export interface Reserving {
  readonly reservedRange: readonly Range[];
  readonly reservedName: readonly string[];
}

/** A message's ranges stop before `end`, and an enum's include it. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface FieldDescriptor extends Named {
  readonly number: number;
  readonly label?: string;
  readonly type?: string;
  readonly typeName?: string | undefined;
  readonly extendee?: string | undefined;
  readonly defaultValue?: string | undefined;
  readonly jsonName?: string | undefined;
  readonly oneofIndex?: number | undefined;
  readonly proto3Optional?: boolean | undefined;
}

export interface MethodDescriptor extends Named {
  readonly inputType: string;
  readonly outputType: string;
  readonly clientStreaming?: boolean;
  readonly serverStreaming?: boolean;
}

export const MAX_FIELD_NUMBER = 2 ** 29 - 1;
export const MAX_CONSTANT = 2 ** 31 - 1;

const root = once(() =>
  protobuf.Root.fromJSON(createRequire(import.meta.url)("protobufjs/google/protobuf/descriptor.json")),
);

export function reflected(name: string): protobuf.Type {
  return root().lookupType(`google.protobuf.${name}`);
}

export function camelCase(name: string): string {
  return name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
}
