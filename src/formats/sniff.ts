import { type JsonNode, memberOf, stringOf } from "../text/json-tree.js";
import { parseData } from "../text/parse-data.js";
import type { Source } from "../text/source.js";
import { unlessUnreadable } from "../text/text-error.js";
import { FORMAT_NAMES, type FormatName } from "./index.js";

/** The format of a file whose name does not tell. */
export function formatByContent(source: Source): FormatName {
  const declared = FORMAT_NAMES.find((name) => name === source.reply?.schemaType?.toLowerCase());
  if (declared) return declared;
  if (/^\s*syntax\s*=\s*["']proto/m.test(source.text)) return "protobuf";
  if (!MAY_BE_AVRO.test(source.text) && !source.quirks.includes("yaml") && !source.reply) return "json";

  const root = parseIfPossible(source);
  // A broken file must keep its format, or the schemas that import it would miss the syntax error.
  if (!root) return /["']type["']\s*:\s*["']record["']/.test(source.text) ? "avro" : "json";
  if (root.kind === "array" || (source.reply && root.kind === "string")) return "avro";
  const isNamedType = ["record", "enum", "fixed"].includes(stringOf(memberOf(root, "type")) ?? "");
  return isNamedType && memberOf(root, "name") ? "avro" : "json";
}

const MAY_BE_AVRO = /^\s*[[/]|["']type["']\s*:\s*["'](record|enum|fixed)["']/;
const DRAFT = /json-schema\.org\\?\/(draft|schema)/;

/** Whether a JSON or YAML file names a JSON Schema draft in its root's `$schema`. */
export function declaresJsonSchema(source: Source): boolean {
  if (!DRAFT.test(source.text)) return false;
  const root = parseIfPossible(source);
  if (root) return DRAFT.test(stringOf(memberOf(root, "$schema")) ?? "");
  // A syntax error must not hide a schema. Little indentation is the sign of a root member that remains.
  return /(?:^\{\s*|^ {0,4}|^\t)["']?\$schema["']?\s*:\s*["']?https?:[\\/]+json-schema\.org/m.test(source.text);
}

function parseIfPossible(source: Source): JsonNode | undefined {
  return unlessUnreadable(() => parseData(source, { comments: true, textAfterRoot: true }));
}
