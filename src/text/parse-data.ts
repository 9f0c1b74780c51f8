import { type JsonDialect, parseJson } from "./json-parse.js";
import type { JsonNode } from "./json-tree.js";
import type { Source } from "./source.js";
import { parseYaml } from "./yaml-parse.js";

/** Parses a file as JSON, or as YAML where its extension says so. */
export function parseData(source: Source, dialect: JsonDialect): JsonNode {
  return source.quirks.includes("yaml") ? parseYaml(source) : parseJson(source, dialect);
}
