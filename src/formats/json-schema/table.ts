import { childPath, ROOT_PATH } from "../../compat/outline.js";
import type { Column, Table } from "../../compat/table.js";
import { memberSpan, stringOf } from "../../text/json-tree.js";
import { CONNECT_TYPES } from "../logical-types.js";
import type { JsonSchema } from "./build.js";
import { Layer } from "./risks/layer.js";
import { type Kind, Shape } from "./risks/shape.js";

export function tableOf({ unit }: JsonSchema): Table {
  const root = Layer.rootOf(unit);
  return tableAt(root, new Shape([root]).withoutNull(), ROOT_PATH);
}

function tableAt(owner: Layer, shape: Shape, path: string): Table {
  const properties = new Map(shape.layers.flatMap((layer) => layer.map("properties")));
  const columns = (): Column[] =>
    [...properties].map(([name, schema]) => {
      const whole = new Shape([schema]);
      const value = whole.withoutNull();
      const allowsNull = (whole.branches() ?? [whole]).some((each) => each.kinds().includes("null"));
      return {
        name,
        path: childPath(path, name),
        span: memberSpan(schema.json),
        typeSpan: memberSpan(value.all("type")[0] ?? schema.json),
        keys: [],
        type: columnType(value),
        doc: stringOf(whole.all("description")[0]),
        isNullable: allowsNull || !shape.required().has(name),
        hasDefault: value.all("default").length > 0,
        nested: value.all("properties").length > 0 ? tableAt(schema, value, childPath(path, name)) : undefined,
      };
    });
  return { identity: shape.all("properties")[0] ?? owner, span: memberSpan(owner.json), columns };
}

/** Connect writes the width of a number as `connect.type`, and the name of a logical type as the title. */
function columnType(value: Shape): string {
  const kinds = new Set<Kind>((value.branches() ?? [value]).flatMap((each) => each.kinds()));
  const names = [...kinds].flatMap((kind) =>
    kind === "null" || (kind === "integer" && kinds.has("fraction")) ? [] : kind.replace("fraction", "number"),
  );
  const sense = value.all("title").map((title) => CONNECT_TYPES.get(stringOf(title) ?? "")?.sense);
  const detail = sense.find(Boolean) ?? stringOf(value.all("connect.type")[0]);
  return `${names.sort().join(" | ")}${detail ? ` (${detail})` : ""}`;
}
