import { remember } from "../../../text/collections.js";
import type { ProtoSchema } from "../build.js";
import {
  type Enum,
  type Extend,
  type Field,
  type Group,
  isMapEntry,
  type Message,
  type Option,
  type ProtoFile,
  type TypeUse,
} from "../model.js";
import { fullNameOf } from "../type-table.js";
import { SCALAR_TYPES, type ScalarType } from "./scalars.js";

export type ValueType = ScalarType | EnumType | MessageType | UndefinedType;

export interface EnumType {
  readonly kind: "enum";
  readonly fullName: string;
  /** The full name without the package. */
  readonly path: string;
  readonly constants: Enum["constants"];
}

/** A registry checks neither the imports of a schema nor the values of a map, so a type may be missing. */
export interface UndefinedType {
  readonly kind: "undefined";
  readonly name: string;
}

export interface MessageType {
  readonly kind: "message";
  readonly fullName: string;
  readonly path: string;
  /** It is the key and the value of one entry of a map. */
  readonly isEntry: boolean;
  /** By number, ascending. They are looked up on first use, since messages may hold each other. */
  fields(): ReadonlyMap<number, FieldType>;
}

export interface FieldType {
  readonly number: number;
  readonly name: string;
  readonly jsonName: string;
  readonly type: ValueType;
  /** `implicit`: a proto3 field whose default value is neither written nor printed. */
  readonly presence: "implicit" | "explicit" | "required" | "repeated";
  readonly isPacked: boolean;
  readonly isGroup: boolean;
  readonly oneof?: string;
  /** Absent for the key and the value of a `map<…>` field. */
  readonly declared?: Field;
}

/** Where a field is declared. */
interface Site {
  readonly file: ProtoFile;
  readonly scope: string;
}

/** The types of a schema as the wire sees them: names are looked up, and a map is a list of entries. */
export class Descriptors {
  private readonly types = new Map<Message | Enum, MessageType | EnumType>();
  private readonly extensions = new Map<string, [Field, Site][]>();

  constructor(
    private readonly schema: ProtoSchema,
    files: readonly ProtoFile[],
  ) {
    for (const file of files) this.collectExtensions(file, { file, scope: file.package?.text ?? "" });
  }

  message(fullName: string): MessageType | undefined {
    const type = this.named(`.${fullName}`, "");
    return type.kind === "message" ? type : undefined;
  }

  private collectExtensions(owner: Pick<Message, "types"> & { readonly extends: readonly Extend[] }, site: Site): void {
    for (const { target, fields } of owner.extends) {
      const found = this.schema.types.find(target.text, site.scope);
      const known = found && remember(this.extensions, fullNameOf(found), () => []);
      for (const field of fields) known?.push([field, site]);
    }
    for (const type of owner.types) {
      if (type.kind === "message") this.collectExtensions(type, { ...site, scope: nested(site.scope, type.name.text) });
    }
  }

  private named(name: string, scope: string): ValueType {
    const found = this.schema.types.find(name, scope);
    if (!found) return { kind: "undefined", name };
    const { definition, file } = found;
    const fullName = fullNameOf(found);
    return remember(this.types, definition, () => {
      if (definition.kind === "enum")
        return { kind: "enum", fullName, path: definition.path, constants: definition.constants };
      const site = { file, scope: fullName };
      const own = [...definition.fields, ...definition.groups];
      const isEntry =
        isMapEntry(definition) &&
        own
          .map(({ number }) => number)
          .sort()
          .join() === "1,2";
      return messageType(fullName, file, isEntry, () => [
        ...own.map((field) => this.field(field, site)),
        ...(this.extensions.get(fullName) ?? []).map(([field, from]) => this.extension(field, from)),
      ]);
    });
  }

  private extension(field: Field, site: Site): FieldType {
    const described = this.field(field, site);
    const name = `[${nested(site.scope, described.name)}]`;
    return { ...described, name, jsonName: name, presence: field.label === "repeated" ? "repeated" : "explicit" };
  }

  private field(field: Field | Group, site: Site): FieldType {
    const { number, label, oneof, options } = field;
    const isGroup = "fields" in field;
    const name = isGroup ? field.name.toLowerCase() : field.name;
    const type = isGroup
      ? messageType(nested(site.scope, field.name), site.file, false, () =>
          field.fields.map((each) => this.field(each, site)),
        )
      : this.typeOf(field.type, name, site);
    const isProto3 = site.file.syntax === "proto3";
    const isImplicit = isProto3 && !label && !oneof && (type.kind === "scalar" || type.kind === "enum");
    const presence = field.type.map
      ? "repeated"
      : label && label !== "optional"
        ? label
        : isImplicit
          ? "implicit"
          : "explicit";
    const isPacked =
      presence === "repeated" && isPackable(type) && (option(options, "packed") ?? `${isProto3}`) === "true";
    const jsonName = option(options, "json_name") ?? camelCase(name);
    return { number, name, jsonName, type, presence, isPacked, isGroup, oneof: oneof?.name.text, declared: field };
  }

  private typeOf({ text, map }: TypeUse, field: string, site: Site): ValueType {
    if (!map) return SCALAR_TYPES.get(text) ?? this.named(text, site.scope);
    return messageType(nested(site.scope, entryName(field)), site.file, true, () =>
      (["key", "value"] as const).map((name, index) => {
        const type = this.typeOf(map[name], name, site);
        return { number: index + 1, name, jsonName: name, type, presence: "explicit", isPacked: false, isGroup: false };
      }),
    );
  }
}

function messageType(fullName: string, file: ProtoFile, isEntry: boolean, describe: () => FieldType[]): MessageType {
  let fields: ReadonlyMap<number, FieldType> | undefined;
  const byNumber = () =>
    new Map(
      describe()
        .sort((a, b) => a.number - b.number)
        .map((field) => [field.number, field]),
    );
  const path = file.package ? fullName.slice(file.package.text.length + 1) : fullName;
  return { kind: "message", fullName, path, isEntry, fields: () => (fields ??= byNumber()) };
}

/** The key and the value of a field that is a map. */
export function entryOf({ type, presence }: FieldType): readonly [key: FieldType, value: FieldType] | undefined {
  const [key, value] = presence === "repeated" && type.kind === "message" && type.isEntry ? type.fields().values() : [];
  return key?.type.kind === "scalar" && value ? [key, value] : undefined;
}

/** What a reader gets for a field that is not in the message. */
export function defaultOf({ declared, type, presence }: FieldType): string | undefined {
  if (presence === "repeated" || type.kind === "message" || type.kind === "undefined") return undefined;
  const stated = declared?.options.findLast(({ name }) => name === "default")?.value;
  if (type.kind === "enum") return stated ?? type.constants[0]?.name;
  return stated ?? { string: '""', bytes: '""', bool: "false" }[type.name as string] ?? "0";
}

export function isPackable(type: ValueType): boolean {
  return type.kind === "enum" || (type.kind === "scalar" && type.name !== "string" && type.name !== "bytes");
}

function option(options: readonly Option[], wanted: string): string | undefined {
  const value = options.findLast(({ name }) => name === wanted)?.value;
  return value?.startsWith('"') ? JSON.parse(value) : value;
}

function nested(scope: string, name: string): string {
  return scope ? `${scope}.${name}` : name;
}

export function camelCase(name: string): string {
  return name.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}

/** The message that protoc makes up for a map field. */
export function entryName(field: string): string {
  return `${camelCase(`_${field}`)}Entry`;
}
