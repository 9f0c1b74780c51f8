import type { Format } from "../../compat/format.js";
import { buildSchema, type ProtoSchema, reservedInGroup } from "./build.js";
import { checkSchemas } from "./check.js";
import { fieldRules } from "./field-rules.js";
import { fileRules, parentRules } from "./file-rules.js";
import { messageRules } from "./message-rules.js";
import type { ProtoFile } from "./model.js";
import { outlineSchema } from "./outline.js";
import { parseFile } from "./parse.js";
import { printFile } from "./print.js";
import { reprint } from "./reprint.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { findRisks, riskRules } from "./risks/index.js";
import { tableOf } from "./table.js";

/** An import whose path is spelt with an escape, or in several adjacent strings. */
const OBSCURE_IMPORT = /\bimport\b[^;"']*["'][^"'\\]*(?:\\|["'](?!\s*;))/;

export const format: Format<ProtoFile, ProtoSchema> = {
  rules: [...fileRules, ...parentRules, ...messageRules, ...fieldRules, ...riskRules, ...historyRules, reservedInGroup],
  parse: parseFile,
  build: buildSchema,
  check: checkSchemas,
  risks: findRisks,
  risksInHistory,
  table: tableOf,
  outline: outlineSchema,
  normalise: printFile,
  reprint,
  importerTest({ source: { path } }) {
    const fileName = path.slice(path.lastIndexOf("/") + 1);
    return (text) => text.includes(fileName) || OBSCURE_IMPORT.test(text);
  },
};
