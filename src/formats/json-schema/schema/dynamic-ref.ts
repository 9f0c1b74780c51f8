// The registry has no node for `$dynamicRef`. It builds the target and the rest of the subschema separately, and merges
// the two nodes. The rest counts even when it is empty, so a lone `$dynamicRef` to a string is allOf[string, {}].
import type { JsonObject, JsonString } from "../../../text/json-tree.js";
import { type LoadContext, reportInvalid } from "./load-context.js";
import { type ArrayNode, type ChildSchema, type Node, nodeOfParts, type ObjectNode, type TypedNode } from "./model.js";

/** The node of a subschema that has a `$dynamicRef`. `rest` is the node of its other keywords. */
export function inlineDynamicRef(context: LoadContext, schema: JsonObject, ref: JsonString, rest: Node): Node {
  const reference = context.reference(ref);
  if (context.isRecursive(reference)) {
    if (context.followsSpecification) return rest;
    const message = "The registry cannot load a $dynamicRef to a schema around it.";
    reportInvalid(context, reference.span, message, "Use $ref instead.");
    return rest;
  }
  const target = reference.kind === "ref" ? reference.target() : reference;
  return (
    uniteWithTypeList(target, rest) ??
    uniteWithTypeList(rest, target) ??
    nodeOfParts([target, rest].flatMap(partsOf).reduce(addPart, []), schema)
  );
}

function partsOf(node: Node): readonly Node[] {
  return node.kind === "combined" && node.synthetic && node.operator === "allOf" ? node.members : [node];
}

/** A node of a listed type goes inside the list. The result is a new list, without the annotations of the old one. */
export function uniteWithTypeList(list: Node, node: Node): Node | undefined {
  if (list.kind !== "combined" || !list.synthetic || list.operator !== "anyOf") return undefined;
  if (!list.members.some(({ kind }) => kind === node.kind)) return undefined;
  return {
    kind: "combined",
    operator: "anyOf",
    members: addPart(list.members, node),
    synthetic: true,
    span: list.span,
  };
}

/** A string, number, object or array is united with the first part of its own kind. Any other node is one more part. */
function addPart(parts: readonly Node[], node: Node): readonly Node[] {
  const index = parts.findIndex(({ kind }) => kind === node.kind);
  const first = parts[index];
  return first && "typed" in first && "typed" in node ? parts.with(index, unite(first, node)) : [...parts, node];
}

/** Lists and maps are joined. Where both nodes set a single value, the second one wins, even if it allows more. */
function unite(first: TypedNode, second: TypedNode): TypedNode {
  const common = {
    span: first.typed ? first.span : second.span,
    typed: first.typed || second.typed,
    keywords: joinMaps(first.keywords, second.keywords),
    annotations: joinMaps(first.annotations, second.annotations),
    hasDefault: Boolean(first.hasDefault || second.hasDefault),
  };
  if (first.kind === "object" && second.kind === "object") return { ...uniteObjects(first, second), ...common };
  if (first.kind === "array" && second.kind === "array") return { ...uniteArrays(first, second), ...common };
  if (first.kind === "number" && second.kind === "number")
    return { ...first, ...common, integer: first.integer || second.integer };
  return { ...first, ...common };
}

function uniteObjects(first: ObjectNode, second: ObjectNode): ObjectNode {
  const dependentNames = new Map(first.dependentNames);
  for (const [trigger, { names, span }] of second.dependentNames) {
    const earlier = dependentNames.get(trigger)?.names ?? [];
    dependentNames.set(trigger, { names: [...new Set([...earlier, ...names])], span });
  }
  return {
    ...first,
    properties: joinMaps(first.properties, second.properties),
    patternProperties: joinMaps(first.patternProperties, second.patternProperties),
    required: joinMaps(first.required, second.required),
    dependentNames,
    dependentSchemas: joinMaps(first.dependentSchemas, second.dependentSchemas),
    additional: uniteAdditional(first.additional, second.additional),
    unevaluated: second.unevaluated ?? first.unevaluated,
  };
}

function uniteArrays(first: ArrayNode, second: ArrayNode): ArrayNode {
  return {
    ...first,
    allItems: second.allItems ?? first.allItems,
    tuple: [...first.tuple, ...second.tuple],
    additional: uniteAdditional(first.additional, second.additional),
    unevaluated: second.unevaluated ?? first.unevaluated,
  };
}

/** The registry keeps `false` as a flag of its own, which a later schema does not clear. */
function uniteAdditional(first: ChildSchema | undefined, second: ChildSchema | undefined): ChildSchema | undefined {
  return first?.node.kind === "false" ? first : (second ?? first);
}

function joinMaps<Value>(...maps: (ReadonlyMap<string, Value> | undefined)[]): Map<string, Value> {
  return new Map(maps.flatMap((map) => [...(map ?? [])]));
}
