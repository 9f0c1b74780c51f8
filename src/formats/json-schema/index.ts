// The JSON Schema format. schema/ loads a schema, verdict/ gives the registry's answer on a change, risks/ finds what the
// registry lets through, and examples/ builds a message that shows a finding. codec/ decodes, encodes and validates
// messages, and infer/ writes a schema from JSON samples.
//
// A schema has two models, because the registry does not compare what a schema means:
// 1. The registry's nodes (schema/model.ts): the tree that Confluent builds and compares. Only the verdict uses it.
// 2. The meaning (schema/semantics/): which values a validator allows. Everything else uses this one.
//
// Schemas that import the same files share that work (schema/unit-index.ts): the imports' nodes, and the pairs in which
// a comparison has found nothing. A finding is never shared, since its path and its example start at a schema's own root.
import type { Format, NamedField } from "../../compat/format.js";
import { printJson } from "../../text/json-print.js";
import type { JsonNode } from "../../text/json-tree.js";
import { toJsonText } from "../../text/parse-data.js";
import { compareText } from "../../text/wording.js";
import { linter } from "./lint/index.js";
import { findConsumerProblems } from "./risks/consumer.js";
import { findEditRisks } from "./risks/edit-rules.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { inclusionTest } from "./risks/inclusion.js";
import { findRisks, riskRules } from "./risks/index.js";
import { toSinkTable } from "./risks/sink-table.js";
import { buildSchema, type JsonSchema } from "./schema/build.js";
import { importerTest, type JsonSchemaDocument, nameScanner } from "./schema/document.js";
import { fileReference } from "./schema/file-references.js";
import { outlineSchema } from "./schema/outline.js";
import { parseSchema } from "./schema/parse.js";
import { reprint } from "./schema/reprint.js";
import { serverWouldFail } from "./schema/server-failure.js";
import { checkSchemas, verdictRules } from "./verdict/index.js";

export const format: Format<JsonSchemaDocument, JsonSchema> = {
  rules: [...verdictRules, ...riskRules, ...historyRules, fileReference, serverWouldFail],
  parse: parseSchema,
  build: buildSchema,
  check: (pair, context) => checkSchemas(pair, context, inclusionTest(pair)),
  risks: findRisks,
  risksInHistory,
  editRisks: findEditRisks,
  consumerProblems: findConsumerProblems,
  linter,
  sinkTable: toSinkTable,
  outline: outlineSchema,
  topLevelFields: ({ root }) => listProperties(root),
  normalise: ({ root }) => printJson(root, { indent: true, rewrite: sortSet }),
  print: ({ root }) =>
    root.whole ? `${printJson(root.root, { indent: true, keepOrder: true })}\n` : toJsonText(root.source),
  reprint,
  importerTest,
  names: nameScanner,
};

/** The registry sees none in a schema that it reads as a combination or a reference. */
function listProperties(root: JsonSchema["root"]): NamedField[] {
  if (root.kind !== "object") return [];
  return [...root.properties].map(([name, { span }]) => ({ name, path: name, span }));
}

function sortSet(value: JsonNode, key: string): JsonNode {
  if (value.kind !== "array" || !["type", "required", "enum"].includes(key)) return value;
  return { ...value, items: value.items.toSorted((a, b) => compareText(printJson(a), printJson(b))) };
}
