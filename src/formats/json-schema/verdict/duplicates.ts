import { getOrCompute } from "../../../text/collections.js";
import { printJson } from "../../../text/json-print.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { spanKey } from "../../../text/source.js";
import type { ChildSchema, CombinedNode, Keywords, Node, TypedNode } from "../schema/model.js";

const distinct = new WeakMap<CombinedNode, readonly Node[]>();

/** The first of each group of members that the registry would write out as the same JSON. */
export function distinctMembers(node: CombinedNode): readonly Node[] {
  return getOrCompute(distinct, node, () => {
    const firsts = new Map<string, Node>();
    for (const member of node.members) getOrCompute(firsts, fingerprint(member), () => member);
    return [...firsts.values()];
  });
}

const fingerprints = new WeakMap<Node, string>();

export function fingerprint(node: Node): string {
  return getOrCompute(
    fingerprints,
    node,
    () => `{${[...fingerprintEntries(node), ...printKeywords(node.annotations)].sort()}}`,
  );
}

function fingerprintEntries(node: Node): string[] {
  switch (node.kind) {
    case "empty":
      return [];
    case "enum":
    case "const":
      return [`${node.kind}:${node.values.map(print)}`];
    case "not":
      return [`not:${fingerprint(node.inner)}`];
    case "ref":
      return [`ref:${spanKey(node.location)}`];
    case "meta":
      return [`ref:${node.uri}`];
    case "combined": {
      const members = node.members.map(fingerprint);
      return [`${node.operator}:${node.synthetic && node.operator === "allOf" ? members.sort() : members}`];
    }
    case "string":
    case "number":
    case "object":
    case "array":
      return familyEntries(node);
    default:
      return [node.kind, ...printKeywords(node.keywords)];
  }
}

/** These keywords are fingerprinted through their nodes, so that `"additionalProperties": true` equals its absence. */
const AS_NODES = /^(properties|patternProperties|dependen|additional|unevaluated|items|prefixItems)/;

function familyEntries(node: TypedNode): string[] {
  const entries = printKeywords(node.keywords).filter(
    (entry) => !AS_NODES.test(entry) && entry !== "uniqueItems:false" && entry !== "required:[]",
  );
  if (node.typed) entries.push(`type:${node.kind === "number" && node.integer ? "integer" : node.kind}`);
  const add = (label: string, subschemas: Iterable<readonly [string | number, ChildSchema | undefined]>): void => {
    for (const [key, subschema] of subschemas) {
      if (subschema) entries.push(`${label} ${JSON.stringify(key)}:${fingerprint(subschema.node)}`);
    }
  };
  if (node.kind === "object") {
    add("property", node.properties);
    add("pattern", node.patternProperties);
    add("dependency", node.dependentSchemas);
    for (const [trigger, { names }] of node.dependentNames)
      entries.push(JSON.stringify([trigger, ...names.toSorted()]));
  }
  if (node.kind === "array") add("item", [["all", node.allItems], ...node.tuple.entries()]);
  if ("additional" in node) {
    add(node.kind, Object.entries({ additional: node.additional, unevaluated: node.unevaluated }));
  }
  return entries;
}

function printKeywords(keywords: Keywords | undefined): string[] {
  return [...(keywords ?? [])].map(([keyword, value]) => `${keyword}:${print(value)}`);
}

function print(value: JsonNode): string {
  return printJson(value, {
    number: (literal) => (/^[^e]*\.[^e]*$/i.test(literal) ? literal.replace(/\.?0*$/, "") : literal),
  });
}
