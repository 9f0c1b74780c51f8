import { createRequire } from "node:module";
import type * as Yaml from "yaml";
import type { JsonNode } from "./json-tree.js";
import type { Source, Span } from "./source.js";
import { checkNesting, findMergeConflict, TextError } from "./text-error.js";
import { resolveAliases } from "./yaml-aliases.js";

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

  const nodeSpan = (node: unknown, fallback: number): Span => {
    const [start, end] = (yaml.isNode(node) && node.range) || [fallback, fallback];
    return { source, start, end };
  };
  const aliasTargets = resolveAliases(yaml, document, (node) => nodeSpan(node, 0));

  // Each node is one literal: V8 needs several times the memory for an object that a spread has made.
  function convert(node: unknown, depth: number, startOfKey?: number): JsonNode {
    const span = nodeSpan(node, startOfKey ?? 0);
    checkNesting(depth, span);
    if (yaml.isAlias(node)) {
      const target = aliasTargets.get(node);
      if (!target) throw new TextError(`No anchor is named ${node.source}.`, span);
      return convert(target, depth + 1);
    }
    const { start, end } = span;
    const keyStart = startOfKey ?? start;
    if (yaml.isMap(node))
      return { kind: "object", source, start, end, keyStart, members: convertMembers(node, depth + 1) };
    if (yaml.isSeq(node))
      return { kind: "array", source, start, end, keyStart, items: node.items.map((item) => convert(item, depth + 1)) };
    if (!yaml.isScalar(node) || node.value === null) return { kind: "null", source, start, end, keyStart };
    const { value, source: written = "" } = node;
    if (typeof value === "boolean") return { kind: "boolean", source, start, end, keyStart, value };
    if (typeof value !== "number") return { kind: "string", source, start, end, keyStart, value: String(value) };
    if (!Number.isFinite(value)) throw new TextError(`JSON has no number like ${written}.`, span);
    const literal = JSON_NUMBER.test(written) ? written : String(value);
    return { kind: "number", source, start, end, keyStart, literal };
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
