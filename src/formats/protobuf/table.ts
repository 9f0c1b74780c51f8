import type { Column, Table } from "../../compat/table.js";
import { startOf } from "../../text/source.js";
import type { ProtoSchema } from "./build.js";
import type { Message } from "./model.js";
import { describeType, fullNameOf, type Located, type Resolved } from "./type-table.js";

/** Of the file's first message, which is the one that a topic holds unless its records say otherwise. */
export function tableOf(schema: ProtoSchema): Table {
  const { root } = schema;
  const definition = root.types.find((type) => type.kind === "message");
  if (definition) return tableOfMessage({ definition, file: root }, schema);
  return { identity: root, span: startOf(root.source), columns: () => [] };
}

function tableOfMessage(message: Located<Message>, schema: ProtoSchema): Table {
  const { definition } = message;
  const columns = (): Column[] =>
    definition.fields.map((field) => {
      const type = schema.types.resolve(field.type, fullNameOf(message));
      const isList = field.label === "repeated";
      const nested = type.kind === "message" && !isList && !isWellKnown(type) ? type.target : undefined;
      return {
        name: field.name,
        path: `${definition.path}.${field.name}`,
        span: field,
        typeSpan: field.type,
        keys: [`${field.number}`],
        type: `${isList ? "repeated " : ""}${columnType(type)}`,
        isNullable: field.label !== "required",
        hasDefault: field.options.some(({ name }) => name === "default"),
        nested: nested && tableOfMessage(nested, schema),
      };
    });
  return { identity: definition, span: definition.name, columns };
}

function isWellKnown({ target }: Resolved & { readonly kind: "message" }): boolean {
  return target !== undefined && /^(google|confluent)\./.test(fullNameOf(target));
}

/** Connect has only signed integers, and makes text of an enum. */
function columnType(type: Resolved): string {
  if (type.kind === "map") return describeType(type);
  if (type.kind === "message") return isWellKnown(type) ? type.name : "message";
  if (type.target) return "string";
  if (/^(int|sint|sfixed)32$/.test(type.name)) return "int32";
  return /(32|64)$/.test(type.name) ? "int64" : type.name;
}
