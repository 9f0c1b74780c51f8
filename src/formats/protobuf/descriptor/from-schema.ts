import { Buffer } from "node:buffer";
import type { ProtoSchema } from "../build.js";
import type * as Proto from "../model.js";
import { fullNameOf, SCALARS } from "../type-table.js";
import type * as Descriptor from "./messages.js";
import { camelCase, MAX_CONSTANT, MAX_FIELD_NUMBER, reflected } from "./messages.js";

/** A schema as a base64 `FileDescriptorProto`, laid out as protoc does, since records name a type by its position. */
export function descriptorOf(schema: ProtoSchema): string {
  const type = reflected("FileDescriptorProto");
  return Buffer.from(type.encode(type.fromObject(new Describer(schema).file())).finish()).toString("base64");
}

class Describer {
  constructor(private readonly schema: ProtoSchema) {}

  file(): Descriptor.FileDescriptor {
    const { root } = this.schema;
    const scope = root.package?.text ?? "";
    return {
      name: "default",
      package: root.package?.text,
      syntax: root.syntax === "proto3" ? root.syntax : undefined,
      dependency: root.imports.map(({ name }) => name),
      publicDependency: root.imports.flatMap(({ isPublic }, index) => (isPublic ? index : [])),
      messageType: root.types.flatMap((type) => (type.kind === "message" ? this.message(type) : [])),
      enumType: enumsAmong(root.types),
      extension: this.extensions(root.extends, scope),
      service: root.services.map(({ name, methods }) => ({
        name: name.text,
        method: methods.map(({ name, request, response }) => ({
          name: name.text,
          inputType: this.nameOf(request.type, scope),
          outputType: this.nameOf(response.type, scope),
          ...(request.stream && { clientStreaming: true }),
          ...(response.stream && { serverStreaming: true }),
        })),
      })),
      options: optionsOf(root.options, "FileOptions"),
    };
  }

  private message(message: Proto.Message): Descriptor.MessageDescriptor {
    const scope = fullNameOf({ definition: message, file: this.schema.root });
    const fields = [...message.fields, ...message.groups].sort((a, b) => a.start - b.start);
    // A proto3 field that says `optional` is the one member of a oneof that protoc makes up.
    const optionals = this.schema.root.syntax === "proto3" ? fields.filter(({ label }) => label === "optional") : [];
    const oneofs = [...message.oneofs, ...optionals];
    const nested = [
      ...message.types.flatMap((type) =>
        type.kind === "message" ? { at: type.name.start, type: this.message(type) } : [],
      ),
      ...fields.flatMap((field) => this.typeMadeFor(field, scope).map((type) => ({ at: field.start, type }))),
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
      enumType: enumsAmong(message.types),
      extension: this.extensions(message.extends, scope),
      extensionRange: rangesOf(message.extensionRanges, 1),
      ...reservedOf(message, 1),
      options: optionsOf(message.options, "MessageOptions"),
    };
  }

  /** The entry of a map, or the body of a group. */
  private typeMadeFor(field: Proto.Field | Proto.Group, scope: string): Descriptor.MessageDescriptor[] {
    const { map } = field.type;
    const part = (name: string, number: number, type: Proto.TypeUse): Proto.Field => ({
      ...field,
      name,
      number,
      type,
      options: [],
    });
    const members = map
      ? [part("key", 1, map.key), part("value", 2, map.value)]
      : "fields" in field
        ? field.fields
        : undefined;
    if (!members) return [];
    const lists = {
      oneofDecl: [],
      nestedType: [],
      enumType: [],
      extension: [],
      extensionRange: [],
      reservedRange: [],
      reservedName: [],
    };
    const options = map && { mapEntry: true };
    return [{ name: madeName(field), field: members.map((member) => this.field(member, scope)), ...lists, options }];
  }

  private field(field: Proto.Field | Proto.Group, scope: string): Descriptor.FieldDescriptor {
    const { name, number, type, options } = field;
    const isGroup = "fields" in field;
    const kind = this.schema.types.find(type.text, scope)?.definition.kind ?? "message";
    const written = (option: string): string | undefined => {
      const value = options.findLast((each) => each.name === option)?.value;
      return value?.startsWith('"') ? JSON.parse(value) : value;
    };
    const fallback = written("default");
    return {
      name: isGroup ? name.toLowerCase() : name,
      number,
      label: `LABEL_${(type.map ? "repeated" : (field.label ?? "optional")).toUpperCase()}`,
      type: `TYPE_${(isGroup || SCALARS.has(type.text) ? type.text : kind).toUpperCase()}`,
      typeName:
        isGroup || type.map
          ? `.${scope}.${madeName(field)}`
          : SCALARS.has(type.text)
            ? undefined
            : this.nameOf(type, scope),
      defaultValue: type.text === "bytes" ? fallback?.replace(/[^ !#-[\]-~]/g, inOctal) : fallback,
      jsonName: written("json_name"),
      options: optionsOf(options, "FieldOptions"),
    };
  }

  private extensions(blocks: readonly Proto.Extend[], scope: string): Descriptor.FieldDescriptor[] {
    return blocks.flatMap(({ target, fields }) =>
      fields.map((field) => ({ ...this.field(field, scope), extendee: this.nameOf(target, scope) })),
    );
  }

  private nameOf({ text }: Proto.Word, scope: string): string {
    const found = this.schema.types.find(text, scope);
    return found ? `.${fullNameOf(found)}` : text;
  }
}

function madeName({ name, type }: Proto.Field): string {
  return type.map ? `${camelCase(`_${name}`)}Entry` : name;
}

function inOctal(character: string): string {
  const bytes = Buffer.from(character, character <= "\xff" ? "latin1" : "utf8");
  return [...bytes].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

function enumsAmong(types: readonly Proto.Definition[]): Descriptor.EnumDescriptor[] {
  return types
    .filter((type) => type.kind === "enum")
    .map((type) => ({
      name: type.name.text,
      value: type.constants.map(({ name, number, options }) => ({
        name,
        number,
        options: optionsOf(options, "EnumValueOptions"),
      })),
      ...reservedOf(type, 0),
      options: optionsOf(type.options, "EnumOptions"),
    }));
}

function reservedOf({ reserved }: Proto.Definition, beyond: 0 | 1): Descriptor.Reserving {
  const isName = ({ text }: Proto.Word): boolean => text.startsWith('"');
  return {
    reservedName: reserved.filter(isName).map(({ text }) => JSON.parse(text)),
    reservedRange: rangesOf(
      reserved.filter((entry) => !isName(entry)),
      beyond,
    ),
  };
}

function rangesOf(entries: readonly Proto.Word[], beyond: 0 | 1): Descriptor.Range[] {
  return entries.map(({ text }) => {
    const [from, to = from] = text.split(" to ");
    const last = to === "max" ? (beyond ? MAX_FIELD_NUMBER : MAX_CONSTANT) : Number(to);
    return { start: Number(from), end: last + beyond };
  });
}

/** Protobuf's own options, of which each holds one plain value. */
function optionsOf(options: readonly Proto.Option[], typeName: string): Descriptor.Options | undefined {
  const { fields } = reflected(typeName);
  const entries = options.flatMap(({ name, value }) => {
    const key = camelCase(name);
    if (!Object.hasOwn(fields, key) || fields[key]?.repeated || /^[[{]/.test(value)) return [];
    return [[key, /^("|true$|false$)/.test(value) ? JSON.parse(value) : value] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
