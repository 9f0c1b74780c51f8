import { Buffer } from "node:buffer";
import type { ProtoSchema } from "../build.js";
import { camelCase, getOptionValue } from "../field-semantics.js";
import { makeEntryName } from "../map-entries.js";
import { MAX_ENUM_NUMBER, MAX_FIELD_NUMBER } from "../reserved.js";
import { SCALAR_TYPES } from "../scalar-types.js";
import type * as Syntax from "../syntax-tree.js";
import { isGroup } from "../syntax-tree.js";
import { qualifyName } from "../type-table.js";
import type * as Descriptor from "./descriptor-proto.js";
import { reflected } from "./descriptor-proto.js";

/**
 * Encodes a schema as a base64 `FileDescriptorProto`. Types are in protoc's order, since records name one by position.
 */
export function encodeDescriptor(schema: ProtoSchema): string {
  const type = reflected("FileDescriptorProto");
  return Buffer.from(type.encode(type.fromObject(new DescriptorBuilder(schema).file())).finish()).toString("base64");
}

class DescriptorBuilder {
  constructor(private readonly schema: ProtoSchema) {}

  file(): Descriptor.FileDescriptorProto {
    const { root } = this.schema;
    const scope = root.package?.text ?? "";
    return {
      name: "default",
      package: root.package?.text,
      syntax: root.syntax === "proto3" ? root.syntax : undefined,
      dependency: root.imports.map(({ name }) => name),
      publicDependency: root.imports.flatMap(({ isPublic }, index) => (isPublic ? index : [])),
      messageType: root.types.flatMap((type) => (type.kind === "message" ? this.message(type) : [])),
      enumType: convertEnums(root.types),
      extension: this.extensions(root.extends, scope),
      service: root.services.map(({ name, methods }) => ({
        name: name.text,
        method: methods.map(({ name, request, response }) => ({
          name: name.text,
          inputType: this.absoluteName(request.type, scope),
          outputType: this.absoluteName(response.type, scope),
          ...(request.stream && { clientStreaming: true }),
          ...(response.stream && { serverStreaming: true }),
        })),
      })),
      options: convertOptions(root.options, "FileOptions"),
    };
  }

  private message(message: Syntax.MessageNode): Descriptor.DescriptorProto {
    const scope = qualifyName({ definition: message, file: this.schema.root });
    const fields = [...message.fields, ...message.groups].sort((a, b) => a.start - b.start);
    // protoc puts each proto3 `optional` field in a synthetic oneof of its own.
    const optionals = this.schema.root.syntax === "proto3" ? fields.filter(({ label }) => label === "optional") : [];
    const oneofs = [...message.oneofs, ...optionals];
    const nested = [
      ...message.types.flatMap((type) =>
        type.kind === "message" ? { at: type.name.start, type: this.message(type) } : [],
      ),
      ...fields.flatMap((field) => this.generatedType(field, scope).map((type) => ({ at: field.start, type }))),
    ];
    return {
      name: message.name.text,
      field: fields.map((field) => {
        const index = oneofs.indexOf(field.oneof ?? field);
        const proto3Optional = optionals.includes(field) || undefined;
        return { ...this.field(field, scope), oneofIndex: index === -1 ? undefined : index, proto3Optional };
      }),
      oneofDecl: oneofs.map(({ name }) => ({ name: typeof name === "string" ? `_${name}` : name.text })),
      nestedType: nested.sort((a, b) => a.at - b.at).map(({ type }) => type),
      enumType: convertEnums(message.types),
      extension: this.extensions(message.extends, scope),
      extensionRange: convertRanges(message.extensionRanges, 1),
      ...convertReserved(message, 1),
      options: convertOptions(message.options, "MessageOptions"),
    };
  }

  /** The message that protoc generates for a field: a map's entry or a group's body. Other fields have none. */
  private generatedType(field: Syntax.FieldNode, scope: string): Descriptor.DescriptorProto[] {
    const { map } = field.type;
    const entryField = (name: string, number: number, type: Syntax.TypeNode): Syntax.FieldNode => ({
      ...field,
      name,
      number,
      type,
      options: [],
    });
    const members = map
      ? [entryField("key", 1, map.key), entryField("value", 2, map.value)]
      : isGroup(field)
        ? field.fields
        : undefined;
    if (!members) return [];
    const emptyLists = {
      oneofDecl: [],
      nestedType: [],
      enumType: [],
      extension: [],
      extensionRange: [],
      reservedRange: [],
      reservedName: [],
    };
    const options = map && { mapEntry: true };
    return [
      {
        name: generatedTypeName(field),
        field: members.map((member) => this.field(member, scope)),
        ...emptyLists,
        options,
      },
    ];
  }

  private field(field: Syntax.FieldNode, scope: string): Descriptor.FieldDescriptorProto {
    const { name, number, type, options } = field;
    const kind = this.schema.types.find(type.text, scope)?.definition.kind ?? "message";
    const defaultValue = getOptionValue(field, "default");
    return {
      name: isGroup(field) ? name.toLowerCase() : name,
      number,
      label: `LABEL_${(type.map ? "repeated" : (field.label ?? "optional")).toUpperCase()}`,
      type: `TYPE_${(isGroup(field) || SCALAR_TYPES.has(type.text) ? type.text : kind).toUpperCase()}`,
      typeName:
        isGroup(field) || type.map
          ? `.${scope}.${generatedTypeName(field)}`
          : SCALAR_TYPES.has(type.text)
            ? undefined
            : this.absoluteName(type, scope),
      defaultValue: type.text === "bytes" ? defaultValue?.replace(/[^ !#-[\]-~]/g, escapeAsOctal) : defaultValue,
      jsonName: getOptionValue(field, "json_name"),
      options: convertOptions(options, "FieldOptions"),
    };
  }

  private extensions(blocks: readonly Syntax.ExtendNode[], scope: string): Descriptor.FieldDescriptorProto[] {
    return blocks.flatMap(({ target, fields }) =>
      fields.map((field) => ({ ...this.field(field, scope), extendee: this.absoluteName(target, scope) })),
    );
  }

  private absoluteName({ text }: Syntax.Token, scope: string): string {
    const found = this.schema.types.find(text, scope);
    return found ? `.${qualifyName(found)}` : text;
  }
}

function generatedTypeName({ name, type }: Syntax.FieldNode): string {
  return type.map ? makeEntryName(name) : name;
}

function escapeAsOctal(character: string): string {
  const bytes = Buffer.from(character, character <= "\xff" ? "latin1" : "utf8");
  return [...bytes].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

function convertEnums(types: readonly Syntax.DefinitionNode[]): Descriptor.EnumDescriptorProto[] {
  return types
    .filter((type) => type.kind === "enum")
    .map((type) => ({
      name: type.name.text,
      value: type.constants.map(({ name, number, options }) => ({
        name,
        number,
        options: convertOptions(options, "EnumValueOptions"),
      })),
      ...convertReserved(type, 0),
      options: convertOptions(type.options, "EnumOptions"),
    }));
}

function convertReserved({ reserved }: Syntax.DefinitionNode, endOffset: 0 | 1): Descriptor.Reservations {
  const isName = ({ text }: Syntax.Token): boolean => text.startsWith('"');
  return {
    reservedName: reserved.filter(isName).map(({ text }) => JSON.parse(text)),
    reservedRange: convertRanges(
      reserved.filter((entry) => !isName(entry)),
      endOffset,
    ),
  };
}

/** `endOffset` is 1 for a message, whose ranges exclude their end, and 0 for an enum. */
function convertRanges(entries: readonly Syntax.Token[], endOffset: 0 | 1): Descriptor.Range[] {
  return entries.map(({ text }) => {
    const [from, to = from] = text.split(" to ");
    const last = to === "max" ? (endOffset ? MAX_FIELD_NUMBER : MAX_ENUM_NUMBER) : Number(to);
    return { start: Number(from), end: last + endOffset };
  });
}

/** Converts the built-in options that hold one plain value. Custom options are left out. */
function convertOptions(options: readonly Syntax.OptionNode[], typeName: string): Descriptor.Options | undefined {
  const { fields } = reflected(typeName);
  const entries = options.flatMap(({ name, value }) => {
    const key = camelCase(name);
    if (!Object.hasOwn(fields, key) || fields[key]?.repeated || /^[[{]/.test(value)) return [];
    return [[key, /^("|true$|false$)/.test(value) ? JSON.parse(value) : value] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
