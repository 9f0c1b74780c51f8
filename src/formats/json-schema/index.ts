import type { Format } from "../../compat/format.js";
import { printJson } from "../../text/json-print.js";
import type { JsonNode } from "../../text/json-tree.js";
import { compareText } from "../../text/wording.js";
import { buildSchema, type JsonSchema } from "./build.js";
import { checkSchemas } from "./check.js";
import { arrayRules, containerRules } from "./container-rules.js";
import { importerTest, type JsonSchemaDocument, nameScanner, parseDocument } from "./document.js";
import { objectRules } from "./object-rules.js";
import { outlineSchema } from "./outline.js";
import { reprint } from "./reprint.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { findRisks, riskRules } from "./risks/index.js";
import { shapeRules } from "./shape-rules.js";
import { tableOf } from "./table.js";
import { familyRules, valuesRules } from "./value-rules.js";

export const format: Format<JsonSchemaDocument, JsonSchema> = {
  rules: [
    ...shapeRules,
    ...objectRules,
    ...containerRules,
    ...arrayRules,
    ...familyRules,
    ...valuesRules,
    ...riskRules,
    ...historyRules,
  ],
  parse: parseDocument,
  build: buildSchema,
  check: checkSchemas,
  risks: findRisks,
  risksInHistory,
  table: tableOf,
  outline: outlineSchema,
  normalise: ({ root }) => printJson(root, { indent: true, rewrite: sortSet }),
  reprint,
  importerTest,
  names: nameScanner,
};

function sortSet(value: JsonNode, key: string): JsonNode {
  if (value.kind !== "array" || !["type", "required", "enum"].includes(key)) return value;
  return { ...value, items: value.items.toSorted((a, b) => compareText(printJson(a), printJson(b))) };
}
