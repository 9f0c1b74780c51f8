// The codec model: a schema's types as the wire format and ProtoJSON see them.
import { getOrCompute, groupBy } from "../../../text/collections.js";
import type { ProtoSchema } from "../schema/build.js";
import type { Extension } from "../schema/extensions.js";
import { listExtensions } from "../schema/extensions.js";
import type { FieldDefault, Presence, PrimitiveType } from "../schema/field-semantics.js";
import {
  camelCase,
  getDefault,
  getOptionValue,
  getPresence,
  isPacked,
  resolveDefault,
} from "../schema/field-semantics.js";
import { hasEntryLayout, makeEntryName } from "../schema/map-entries.js";
import {
  type EnumNode,
  type FieldNode,
  isGroup,
  type MessageNode,
  type ProtoFile,
  type TypeNode,
} from "../schema/syntax-tree.js";
import { qualifyName } from "../schema/type-table.js";
import { CODEC_SCALARS, type CodecScalar } from "./scalars.js";

export type CodecType = CodecScalar | CodecEnum | MessageType | UndefinedType;

export interface CodecEnum {
  readonly kind: "enum";
  readonly fullName: string;
  /** The full name without the package. */
  readonly path: string;
  readonly constants: EnumNode["constants"];
}

/** A type can be undefined, since the registry checks neither the names in an imported file nor a map's value type. */
export interface UndefinedType {
  readonly kind: "undefined";
  readonly name: string;
}

export interface MessageType {
  readonly kind: "message";
  readonly fullName: string;
  readonly path: string;
  /** True for the message that holds one key and value of a map. */
  readonly isEntry: boolean;
  /** The fields by ascending number. They are resolved on first use, since messages can refer to each other. */
  fields(): ReadonlyMap<number, CodecField>;
}

export interface CodecField {
  readonly number: number;
  readonly name: string;
  readonly jsonName: string;
  readonly type: CodecType;
  readonly presence: Presence;
  readonly default?: FieldDefault | undefined;
  readonly isPacked: boolean;
  readonly isGroup: boolean;
  readonly oneof?: string;
  /** The field's declaration. Absent for the key and the value of a `map<…>` field. */
  readonly node?: FieldNode;
}

/** Where a field is declared. */
interface DeclarationSite {
  readonly file: ProtoFile;
  readonly scope: string;
}

/** Builds the codec model of a schema, each type on first use. Only the extensions declared in `files` count. */
export class Descriptors {
  private readonly types = new Map<MessageNode | EnumNode, MessageType | CodecEnum>();
  private readonly extensions: ReadonlyMap<string, readonly Extension[]>;

  constructor(
    private readonly schema: ProtoSchema,
    files: readonly ProtoFile[],
  ) {
    const extensions = files.flatMap((file) => listExtensions(file, schema.types));
    this.extensions = groupBy(extensions, ({ target }) => qualifyName(target));
  }

  message(fullName: string): MessageType | undefined {
    const type = this.lookUp(`.${fullName}`, "");
    return type.kind === "message" ? type : undefined;
  }

  private lookUp(name: string, scope: string): CodecType {
    const found = this.schema.types.find(name, scope);
    if (!found) return { kind: "undefined", name };
    const { definition, file } = found;
    const fullName = qualifyName(found);
    return getOrCompute(this.types, definition, () => {
      if (definition.kind === "enum")
        return { kind: "enum", fullName, path: definition.path, constants: definition.constants };
      const site = { file, scope: fullName };
      const own = [...definition.fields, ...definition.groups];
      return createMessage(fullName, file, hasEntryLayout(definition), () => [
        ...own.map((field) => this.field(field, site)),
        ...(this.extensions.get(fullName) ?? []).flatMap((extension) =>
          extension.extend.fields.map((field) => this.extension(field, extension)),
        ),
      ]);
    });
  }

  private extension(field: FieldNode, site: DeclarationSite): CodecField {
    const described = this.field(field, site);
    const name = `[${joinName(site.scope, described.name)}]`;
    return { ...described, name, jsonName: name, presence: field.label === "repeated" ? "repeated" : "explicit" };
  }

  private field(node: FieldNode, site: DeclarationSite): CodecField {
    const name = isGroup(node) ? node.name.toLowerCase() : node.name;
    const type = isGroup(node)
      ? createMessage(joinName(site.scope, node.name), site.file, false, () =>
          node.fields.map((each) => this.field(each, site)),
        )
      : this.resolveFieldType(node.type, name, site);
    const [primitive, { syntax }] = [asPrimitive(type), site.file];
    return {
      number: node.number,
      name,
      jsonName: getOptionValue(node, "json_name") ?? camelCase(name),
      type,
      presence: getPresence(node, primitive, syntax),
      default: getDefault(node, primitive, syntax),
      isPacked: isPacked(node, primitive, syntax),
      isGroup: isGroup(node),
      oneof: node.oneof?.name.text,
      node,
    };
  }

  private resolveFieldType({ text, map }: TypeNode, field: string, site: DeclarationSite): CodecType {
    if (!map) return CODEC_SCALARS.get(text) ?? this.lookUp(text, site.scope);
    return createMessage(joinName(site.scope, makeEntryName(field)), site.file, true, () =>
      (["key", "value"] as const).map((name, index) => {
        const type = this.resolveFieldType(map[name], name, site);
        const field = { number: index + 1, name, jsonName: name, type, default: resolveDefault(asPrimitive(type)) };
        return { ...field, presence: "explicit", isPacked: false, isGroup: false };
      }),
    );
  }
}

function createMessage(
  fullName: string,
  file: ProtoFile,
  isEntry: boolean,
  listFields: () => CodecField[],
): MessageType {
  let fields: ReadonlyMap<number, CodecField> | undefined;
  const indexByNumber = () =>
    new Map(
      listFields()
        .sort((a, b) => a.number - b.number)
        .map((field) => [field.number, field]),
    );
  const path = file.package ? fullName.slice(file.package.text.length + 1) : fullName;
  return { kind: "message", fullName, path, isEntry, fields: () => (fields ??= indexByNumber()) };
}

/** The key and value fields of a map, or `undefined` if the field is not a map. */
export function getMapEntry({ type, presence }: CodecField): readonly [key: CodecField, value: CodecField] | undefined {
  const [key, value] = presence === "repeated" && type.kind === "message" && type.isEntry ? type.fields().values() : [];
  return key?.type.kind === "scalar" && value ? [key, value] : undefined;
}

export function asPrimitive(type: CodecType): PrimitiveType | undefined {
  if (type.kind === "enum") return { name: type.path, encoding: "varint", constants: type.constants };
  return type.kind === "scalar" ? type : undefined;
}

function joinName(scope: string, name: string): string {
  return scope ? `${scope}.${name}` : name;
}
