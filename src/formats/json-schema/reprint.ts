import type { Unit } from "../../compat/format.js";
import { printJson } from "../../text/json-print.js";
import type { JsonSchemaDocument } from "./document.js";

/** The registry drops the layout and nothing else, unless it is asked to sort the keys. */
export function reprint(_schema: unknown, { root }: Unit<JsonSchemaDocument>, normalize: boolean): string {
  return printJson(root.root, { keepOrder: !normalize });
}
