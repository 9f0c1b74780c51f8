import type { Column, Table } from "../../../compat/table.js";
import { fileStart } from "../../../text/source.js";
import type { ProtoSchema } from "./build.js";
import { findDefaultOption } from "./field-semantics.js";
import type { MessageNode } from "./syntax-tree.js";
import { describeType, type Located, qualifyName, type ResolvedType } from "./type-table.js";

/**
 * The columns that a sink makes of the file's first message, which is a topic's type unless its records name another.
 */
export function buildSinkTable(schema: ProtoSchema): Table {
  const { root } = schema;
  const definition = root.types.find((type) => type.kind === "message");
  if (definition) return buildMessageTable({ definition, file: root }, schema);
  return { identity: root, span: fileStart(root.source), columns: () => [] };
}

function buildMessageTable(message: Located<MessageNode>, schema: ProtoSchema): Table {
  const { definition } = message;
  const columns = (): Column[] =>
    definition.fields.map((field) => {
      const type = schema.types.resolve(field.type, qualifyName(message));
      const isList = field.label === "repeated";
      const nested = type.kind === "message" && !isList && !isWellKnown(type) ? type.target : undefined;
      return {
        name: field.name,
        path: `${definition.path}.${field.name}`,
        span: field,
        typeSpan: field.type,
        keys: [`${field.number}`],
        type: `${isList ? "repeated " : ""}${toColumnType(type)}`,
        isNullable: field.label !== "required",
        hasDefault: findDefaultOption(field, message.file.syntax) !== undefined,
        nested: nested && buildMessageTable(nested, schema),
      };
    });
  return { identity: definition, span: definition.name, columns };
}

function isWellKnown({ target }: ResolvedType & { readonly kind: "message" }): boolean {
  return target !== undefined && /^(google|confluent)\./.test(qualifyName(target));
}

/** Kafka Connect has only signed integers, and turns an enum into a string. */
function toColumnType(type: ResolvedType): string {
  if (type.kind === "map") return describeType(type);
  if (type.kind === "message") return isWellKnown(type) ? type.name : "message";
  if (type.target) return "string";
  if (/^(int|sint|sfixed)32$/.test(type.name)) return "int32";
  return /(32|64)$/.test(type.name) ? "int64" : type.name;
}
