// The codec model: a schema's types as the wire format and ProtoJSON see them.
import { getOrCompute, groupBy } from "../../../text/collections.js";
import type { ProtoSchema } from "../schema/build.js";
import type { Extension } from "../schema/extensions.js";
import { listExtensions } from "../schema/extensions.js";
import { type Features, resolveFieldFeatures, resolveScopeFeatures } from "../schema/features.js";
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
  /** A consumer's library sets a field of a closed enum aside, as unknown, if no constant has its number. */
  readonly isClosed: boolean;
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
  /** A message between a start tag and an end tag: a proto2 group, or an edition's `DELIMITED` field. */
  readonly isGroup: boolean;
  /** Whether a consumer's library refuses a string that is not UTF-8. */
  readonly verifiesUtf8: boolean;
  readonly oneof?: string;
  /** The field's declaration. Absent for the key and the value of a `map<…>` field. */
  readonly node?: FieldNode;
}

/** Where a field is declared. */
interface DeclarationSite {
  readonly file: ProtoFile;
  readonly scope: string;
  /** Those of the scope. */
  readonly features: Features;
}

/** A map's value is length-prefixed, whatever it would inherit. */
const IN_MAPS = { message_encoding: "LENGTH_PREFIXED" } as const;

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
      const features = resolveScopeFeatures(file, fullName);
      if (definition.kind === "enum") {
        const { path, constants } = definition;
        return { kind: "enum", fullName, path, constants, isClosed: features.enum_type === "CLOSED" };
      }
      const isEntry = hasEntryLayout(definition);
      const site = { file, scope: fullName, features: isEntry ? { ...features, ...IN_MAPS } : features };
      const own = [...definition.fields, ...definition.groups];
      return createMessage(fullName, file, isEntry, () => [
        ...own.map((field) => this.field(field, site)),
        ...(this.extensions.get(fullName) ?? []).flatMap((extension) =>
          extension.extend.fields.map((field) => this.extension(field, extension)),
        ),
      ]);
    });
  }

  private extension(field: FieldNode, { file, scope }: Extension): CodecField {
    const described = this.field(field, { file, scope, features: resolveScopeFeatures(file, scope) });
    const name = `[${joinName(scope, described.name)}]`;
    return { ...described, name, jsonName: name, presence: field.label === "repeated" ? "repeated" : "explicit" };
  }

  private field(node: FieldNode, site: DeclarationSite): CodecField {
    const name = isGroup(node) ? node.name.toLowerCase() : node.name;
    const features = resolveFieldFeatures(node, site.file, site.features);
    const type = isGroup(node)
      ? createMessage(joinName(site.scope, node.name), site.file, false, () =>
          node.fields.map((each) => this.field(each, site)),
        )
      : this.resolveFieldType(node.type, name, { ...site, features });
    const primitive = asPrimitive(type);
    const isDelimited = features.message_encoding === "DELIMITED" && type.kind === "message" && !type.isEntry;
    return {
      number: node.number,
      name,
      jsonName: getOptionValue(node, "json_name") ?? camelCase(name),
      type,
      presence: getPresence(node, primitive, features),
      default: getDefault(node, primitive, site.file.syntax),
      isPacked: isPacked(node, primitive, features),
      isGroup: isGroup(node) || node.isDelimited || isDelimited,
      verifiesUtf8: features.utf8_validation === "VERIFY",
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
        const verifiesUtf8 = site.features.utf8_validation === "VERIFY";
        return { ...field, presence: "explicit", isPacked: false, isGroup: false, verifiesUtf8 };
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
      withDistinctJsonNames(listFields())
        .sort((a, b) => a.number - b.number)
        .map((field) => [field.number, field]),
    );
  const path = file.package ? fullName.slice(file.package.text.length + 1) : fullName;
  return { kind: "message", fullName, path, isEntry, fields: () => (fields ??= indexByNumber()) };
}

/**
 * proto2, and the feature `json_format = LEGACY_BEST_EFFORT`, let fields share a JSON name. They go by their declared
 * names instead, since a parser would keep only one of the values.
 */
function withDistinctJsonNames(fields: readonly CodecField[]): CodecField[] {
  const byJsonName = groupBy(fields, ({ jsonName }) => jsonName);
  return fields.map((field) =>
    byJsonName.get(field.jsonName)?.length === 1 ? field : { ...field, jsonName: field.name },
  );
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
