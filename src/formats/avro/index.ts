// The Avro format. schema/ parses and validates a schema into the model that the other folders share, and says how a
// reader resolves one schema against another. verdict/ gives the registry's answer on a change, risks/ finds what the
// registry lets through, and examples/ builds a message that shows a finding. codec/ decodes and encodes messages, and
// infer/ writes a schema from JSON samples.
//
// This file holds what a check needs. manifest.ts is always loaded; it loads this file, the examples and the inference
// on demand.

import type { Format } from "../../compat/format.js";
import { linter } from "./lint/index.js";
import { findConsumerProblems } from "./risks/consumer.js";
import { findEditRisks } from "./risks/edit-rules.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { findRisks, riskRules } from "./risks/index.js";
import { buildSchema } from "./schema/build.js";
import { type AvroDocument, parseDocument } from "./schema/document.js";
import { defaultNotFirstBranch } from "./schema/field-default.js";
import type { Slot } from "./schema/model.js";
import { importerTest, nameScanner } from "./schema/name-scan.js";
import { normalise } from "./schema/normalise.js";
import { outlineSchema } from "./schema/outline.js";
import { printSchema } from "./schema/print.js";
import { inlined } from "./schema/reprint.js";
import { buildSinkTable } from "./schema/sink-table.js";
import { printStored } from "./schema/stored-text.js";
import { unparsableInJava } from "./schema/unparsable.js";
import { fieldRules } from "./verdict/field-rules.js";
import { checkSchemas } from "./verdict/index.js";
import { nameRules } from "./verdict/name-rules.js";
import { enumRules, errorRules, fixedRules, typeMismatchRules } from "./verdict/type-rules.js";

export const format: Format<AvroDocument, Slot> = {
  rules: [
    ...fieldRules,
    ...typeMismatchRules,
    ...nameRules,
    ...enumRules,
    ...fixedRules,
    ...errorRules,
    ...riskRules,
    ...historyRules,
    defaultNotFirstBranch,
    unparsableInJava,
  ],
  parse: parseDocument,
  build: buildSchema,
  check: checkSchemas,
  risks: findRisks,
  risksInHistory,
  editRisks: findEditRisks,
  consumerProblems: findConsumerProblems,
  linter,
  sinkTable: buildSinkTable,
  outline: outlineSchema,
  topLevelFields: ({ type }) =>
    type.kind === "record"
      ? type.fields.map(({ name, node }) => ({ name, path: `${type.name}.${name}`, span: node }))
      : [],
  normalise,
  print: printSchema,
  reprint: printStored,
  inlined,
  importerTest,
  names: nameScanner,
};
