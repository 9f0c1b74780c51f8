// The parts of Google's descriptor.proto that describe a schema, as protobufjs converts them to plain objects. An
// enum's value is given by name, such as "TYPE_STRING".
import { createRequire } from "node:module";
import protobuf from "protobufjs/light.js";
import { once } from "../../../../text/collections.js";

export type Options = Readonly<Record<string, unknown>>;

interface Named {
  readonly name: string;
  readonly options?: Options | undefined;
}

export interface FileDescriptorProto extends Named {
  readonly syntax?: string | undefined;
  /** Such as "EDITION_2023", or a number for an edition that protobufjs does not know. */
  readonly edition?: string | number;
  readonly package?: string | undefined;
  readonly dependency: readonly string[];
  readonly optionDependency?: readonly string[];
  readonly publicDependency: readonly number[];
  readonly messageType: readonly DescriptorProto[];
  readonly enumType: readonly EnumDescriptorProto[];
  readonly extension: readonly FieldDescriptorProto[];
  readonly service: readonly (Named & { readonly method: readonly MethodDescriptorProto[] })[];
}

export interface DescriptorProto extends Named, Reservations {
  readonly field: readonly FieldDescriptorProto[];
  readonly oneofDecl: readonly Named[];
  readonly nestedType: readonly DescriptorProto[];
  readonly enumType: readonly EnumDescriptorProto[];
  readonly extension: readonly FieldDescriptorProto[];
  readonly extensionRange: readonly Range[];
}

export interface EnumDescriptorProto extends Named, Reservations {
  readonly value: readonly (Named & { readonly number?: number })[];
}

export interface Reservations {
  readonly reservedRange: readonly Range[];
  readonly reservedName: readonly string[];
}

/** `end` is exclusive in a message's ranges, and inclusive in an enum's. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface FieldDescriptorProto extends Named {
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

export interface MethodDescriptorProto extends Named {
  readonly inputType: string;
  readonly outputType: string;
  readonly clientStreaming?: boolean;
  readonly serverStreaming?: boolean;
}

/** The key of Confluent's option among a field's options, where the root has that extension. */
export const FIELD_META = ".confluent.field_meta";

/** A fresh copy of descriptor.proto, to which extensions can be added. */
export function createRoot(): protobuf.Root {
  return protobuf.Root.fromJSON(createRequire(import.meta.url)("protobufjs/google/protobuf/descriptor.json"));
}

const root = once(createRoot);

/** protobufjs's type for one of the messages of descriptor.proto. */
export function reflected(name: string): protobuf.Type {
  return root().lookupType(`google.protobuf.${name}`);
}
