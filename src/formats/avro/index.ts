import type { Format } from "../../compat/format.js";
import { printJson } from "../../text/json-print.js";
import { type JsonNode, memberOf, membersOf } from "../../text/json-tree.js";
import { buildSchema } from "./build.js";
import { checkSchemas } from "./check.js";
import { type AvroDocument, importerTest, nameScanner, parseDocument } from "./document.js";
import { fieldRules } from "./field-rules.js";
import type { Slot } from "./model.js";
import { outlineSchema } from "./outline.js";
import { inlined, reprint } from "./reprint.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { findRisks, riskRules } from "./risks/index.js";
import { tableOf } from "./table.js";
import { clashRules, enumRules, fixedRules, nameRules } from "./type-rules.js";
import { defaultNotFirstBranch } from "./validator.js";

export const format: Format<AvroDocument, Slot> = {
  rules: [
    ...fieldRules,
    ...clashRules,
    ...nameRules,
    ...enumRules,
    ...fixedRules,
    ...riskRules,
    ...historyRules,
    defaultNotFirstBranch,
  ],
  parse: parseDocument,
  build: buildSchema,
  check: checkSchemas,
  risks: findRisks,
  risksInHistory,
  table: tableOf,
  outline: outlineSchema,
  normalise: ({ root }) =>
    printJson(root, { indent: true, leadingKeys: ["name", "namespace", "type", "doc"], rewrite: unwrapType }),
  reprint,
  inlined,
  importerTest,
  names: nameScanner,
};

/** `{ "type": "long" }` is `"long"`. */
function unwrapType(value: JsonNode, key: string): JsonNode {
  const isWrapper = ["type", "items", "values"].includes(key) && membersOf(value).size === 1;
  return (isWrapper && memberOf(value, "type")) || value;
}
