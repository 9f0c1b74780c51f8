import { linkTexts, toSource } from "../../src/commands/arguments/schema-text.js";
import { lintSchema } from "../../src/compat/lint/index.js";
import { findDialect } from "../../src/formats/dialects/index.js";
import { loadFormat } from "../../src/formats/index.js";
import { applyReplacements } from "../../src/text/replace.js";

const FORMATS = {
  avro: await loadFormat("avro"),
  json: await loadFormat("json"),
  protobuf: await loadFormat("protobuf"),
};

/** What one lint rule finds in a schema, in memory. An object is taken as its JSON, and `file` picks the syntax. */
export function lintWith(rule, formatName, schema, { file = "schema", references = {}, dialect, ...settings } = {}) {
  const format = FORMATS[formatName];
  const source = toSource(file, typeof schema === "string" ? schema : JSON.stringify(schema));
  const context = { level: "BACKWARD", policy: "STRICT", naming: {}, requiredMetadata: [], metadata: {}, ...settings };
  const chosen = findDialect({ dialect });
  const built = format.build(linkTexts(format, source, new Map(Object.entries(references))), "new", chosen);
  if (!built.schema) throw new Error(built.diagnostics.map(({ message }) => message).join("\n"));
  return lintSchema(format, built.schema, { ...context, dialect: chosen, isOn: ({ id }) => id === `lint/${rule}` });
}

export const paths = (diagnostics) => diagnostics.map(({ path }) => path);

/** The text with all repairs applied, or `undefined` if there is none. */
export function repaired(diagnostics) {
  const edits = diagnostics.flatMap(({ repair }) => repair?.() ?? []);
  return edits.length > 0 ? applyReplacements(edits[0].span.source.text, edits) : undefined;
}
