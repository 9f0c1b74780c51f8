import { createRequire } from "node:module";
import type * as Yaml from "yaml";
import { getOrCompute } from "./collections.js";
import type { JsonNode } from "./json-tree.js";
import type { Source, Span } from "./source.js";
import { checkNesting, findMergeConflict, LimitError, TextError } from "./text-error.js";

/** Guards against the "billion laughs" input, in which nested aliases expand a few lines into billions of values. */
const MAX_VALUES = 1_000_000;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** Reads YAML into the same tree as JSON, so that nothing downstream knows the difference. */
export function parseYaml(source: Source): JsonNode {
  const conflict = findMergeConflict(source);
  if (conflict) throw conflict;

  // Loading this library takes as long as a whole check, and most projects have no YAML.
  const yaml: typeof Yaml = createRequire(import.meta.url)("yaml");
  const document = yaml.parseDocument(source.text, { prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const message = error.code === "MULTIPLE_DOCS" ? "the file holds several documents" : error.message;
    throw new TextError(`This is not valid YAML: ${message}.`, { source, start: error.pos[0], end: error.pos[1] });
  }

  let values = 0;
  // Resolving an alias searches the whole document, so each result is cached.
  const aliasTargets = new Map<Yaml.Alias, unknown>();
  const nodeSpan = (node: unknown, fallback: number): Span => {
    const [start, end] = (yaml.isNode(node) && node.range) || [fallback, fallback];
    return { source, start, end };
  };

  function convert(node: unknown, depth: number, keyStart?: number): JsonNode {
    const span = nodeSpan(node, keyStart ?? 0);
    checkNesting(depth, span);
    if (++values > MAX_VALUES) throw new LimitError(`The YAML expands to over ${MAX_VALUES} values.`, span);
    if (yaml.isAlias(node)) {
      const target = getOrCompute(aliasTargets, node, () => node.resolve(document));
      if (!target) throw new TextError(`No anchor is named ${node.source}.`, span);
      return convert(target, depth + 1);
    }
    const place = { ...span, keyStart: keyStart ?? span.start };
    if (yaml.isMap(node)) return { kind: "object", ...place, members: convertMembers(node, depth + 1) };
    if (yaml.isSeq(node)) {
      return { kind: "array", ...place, items: node.items.map((item) => convert(item, depth + 1)) };
    }
    if (!yaml.isScalar(node) || node.value === null) return { kind: "null", ...place };
    const { value, source: written = "" } = node;
    if (typeof value === "boolean") return { kind: "boolean", ...place, value };
    if (typeof value !== "number") return { kind: "string", ...place, value: String(value) };
    if (!Number.isFinite(value)) throw new TextError(`JSON has no number like ${written}.`, span);
    return { kind: "number", ...place, literal: JSON_NUMBER.test(written) ? written : String(value) };
  }

  function convertMembers(map: Yaml.YAMLMap, depth: number): Map<string, JsonNode> {
    const members = new Map<string, JsonNode>();
    for (const { key, value } of map.items) {
      const keySpan = nodeSpan(key, 0);
      if (!yaml.isScalar(key)) throw new TextError("A key must be plain text, as in JSON.", keySpan);
      const node = convert(value, depth, keySpan.start);
      if (key.source !== "<<" || key.type !== "PLAIN") members.set(key.source ?? String(key.value), node);
      else mergeInto(members, node);
    }
    return members;
  }

  return convert(document.contents, 0);
}

/** Applies YAML's merge key, `<<`. The mapping's own keys win over merged ones. */
function mergeInto(members: Map<string, JsonNode>, merged: JsonNode): void {
  for (const mapping of merged.kind === "array" ? merged.items : [merged]) {
    if (mapping.kind !== "object") throw new TextError("Only a mapping can be merged with <<.", mapping);
    for (const [key, value] of mapping.members) if (!members.has(key)) members.set(key, value);
  }
}
