import type { Advice, Declaration, FieldOwner, ValueKind } from "../../../compat/declaration.js";
import { once } from "../../../text/collections.js";
import type { Span } from "../../../text/source.js";
import type { ProtoSchema } from "../schema/build.js";
import { indexComments } from "../schema/comments.js";
import { isMapEntry } from "../schema/map-entries.js";
import { readOptionSettings } from "../schema/option-settings.js";
import { type FieldNode, isGroup, type OptionNode } from "../schema/syntax-tree.js";
import { readFieldTags } from "../schema/tags.js";
import { getBuiltInPath, listTypes, type ResolvedType } from "../schema/type-table.js";

const advice: Advice = {
  doc: "a comment above it",
  tag: '[(confluent.field_meta).tags = "PII"]',
  exactNumber: "an int64 of the smallest unit, google.type.Money or confluent.type.Decimal",
};

/** The messages, enums, fields and constants of the root file. The styles are those of Protobuf's style guide. */
export function listDeclarations({ root, types }: ProtoSchema): Declaration[] {
  const comments = once(() => indexComments(root.source));
  const hasDoc = (span: Span, options: readonly OptionNode[], extension: string): boolean =>
    comments()(span).some((line) => /[\p{L}\d]/u.test(line)) ||
    readOptionSettings(options, extension).some(({ path, value }) => path === "doc" && value.trim() !== "");

  function* declareFields(fields: readonly FieldNode[], parent: Parent): Iterable<Declaration> {
    const owner: FieldOwner = { name: parent.name, fieldNames: fields.map(({ name }) => name) };
    for (const field of fields) {
      const { name, options } = field;
      const [path, fullName] = [`${parent.path}.${name}`, `${parent.fullName}.${name}`];
      const common = { name, path, span: field, advice, hasDoc: () => hasDoc(field, options, "confluent.field_meta") };
      if (isGroup(field)) {
        yield { ...common, kind: "types", noun: "group", usualStyle: "PascalCase" };
        yield* declareFields(field.fields, { name, path, fullName });
        continue;
      }
      yield {
        ...common,
        kind: "fields",
        noun: "field",
        usualStyle: "snake_case",
        owner,
        holds: (kind) => toValueKind(types.resolve(field.type, parent.fullName)) === kind,
        hasTag: () => readFieldTags(field).length > 0,
        getFullName: () => fullName,
      };
    }
  }

  return listTypes(root).flatMap(([fullName, { definition }]): Declaration[] => {
    const { kind, name: span, path, options } = definition;
    const type: Declaration = {
      kind: "types",
      noun: kind,
      name: span.text,
      path,
      span,
      usualStyle: "PascalCase",
      advice,
      hasDoc: () => hasDoc(span, options, `confluent.${kind}_meta`),
    };
    if (definition.kind === "message") {
      const fields = [...definition.fields, ...definition.groups];
      return isMapEntry(definition) ? [] : [type, ...declareFields(fields, { name: span.text, path, fullName })];
    }
    const constants = definition.constants.map((constant): Declaration => {
      const { name } = constant;
      const place = { name, path: `${path}.${name}`, span: constant };
      return { kind: "symbols", noun: "constant", ...place, owner: definition, usualStyle: "UPPER_SNAKE_CASE" };
    });
    return [type, ...constants];
  });
}

interface Parent {
  readonly name: string;
  readonly path: string;
  readonly fullName: string;
}

/** A built-in message, such as a wrapper or a date, counts as one value: its fields cannot be given tags. */
function toValueKind(type: ResolvedType): ValueKind {
  if (type.kind === "map") return toValueKind(type.value);
  const isBuiltIn = type.target ? getBuiltInPath(type.target.file) !== undefined : type.kind === "scalar";
  if (!isBuiltIn) return type.kind === "message" ? "structure" : "other";
  if (/^(float|double|FloatValue|DoubleValue)$/.test(type.name)) return "float";
  return /^(bool|BoolValue)$/.test(type.name) ? "boolean" : "other";
}
