import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import type { Column, Table } from "../../../compat/table.js";
import { asString, memberSpan } from "../../../text/json-tree.js";
import { CONNECT_TYPES } from "../../shared/logical-types.js";
import type { JsonSchema } from "../schema/build.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { Conjunction, type ValueKind } from "./conjunction.js";

/** The columns that a Kafka Connect sink makes of the schema: one for each property. */
export function toSinkTable({ unit }: JsonSchema): Table {
  const root = Subschema.root(unit);
  return objectToTable(root, new Conjunction([root]).withoutNull(), ROOT_PATH);
}

function objectToTable(owner: Subschema, object: Conjunction, path: string): Table {
  const properties = new Map(object.subschemas.flatMap((subschema) => subschema.entries("properties")));
  const columns = (): Column[] =>
    [...properties].map(([name, schema]) => {
      const whole = new Conjunction([schema]);
      const value = whole.withoutNull();
      const allowsNull = (whole.branches() ?? [whole]).some((each) => each.kinds().includes("null"));
      return {
        name,
        path: childPath(path, name),
        span: memberSpan(schema.json),
        typeSpan: memberSpan(value.all("type")[0] ?? schema.json),
        keys: [],
        type: columnType(value),
        doc: asString(whole.all("description")[0]),
        isNullable: allowsNull || !object.required().has(name),
        hasDefault: value.all("default").length > 0,
        nested: value.all("properties").length > 0 ? objectToTable(schema, value, childPath(path, name)) : undefined,
      };
    });
  return { identity: object.all("properties")[0] ?? owner, span: memberSpan(owner.json), columns };
}

/** Connect writes the width of a number as `connect.type`, and the name of a logical type as the title. */
function columnType(value: Conjunction): string {
  const kinds = new Set<ValueKind>((value.branches() ?? [value]).flatMap((each) => each.kinds()));
  const names = [...kinds].flatMap((kind) =>
    kind === "null" || (kind === "integer" && kinds.has("fraction")) ? [] : kind.replace("fraction", "number"),
  );
  const logicalTypes = value.all("title").map((title) => CONNECT_TYPES.get(asString(title) ?? "")?.represents);
  const detail = logicalTypes.find(Boolean) ?? asString(value.all("connect.type")[0]);
  return `${names.sort().join(" | ")}${detail ? ` (${detail})` : ""}`;
}
