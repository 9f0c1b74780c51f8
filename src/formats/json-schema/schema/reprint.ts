import type { Unit } from "../../../compat/format.js";
import { printJson } from "../../../text/json-print.js";
import type { JsonSchemaDocument } from "./document.js";

/** The registry only removes white space, and sorts the keys if it is asked to normalize. */
export function reprint(_schema: unknown, { root }: Unit<JsonSchemaDocument>, normalize: boolean): string {
  return printJson(root.root, { keepOrder: !normalize });
}
