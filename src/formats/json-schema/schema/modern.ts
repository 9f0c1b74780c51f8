import { type JsonNode, type JsonObject, memberSpan, objectMembers } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { FAMILIES } from "./draft.js";
import { inlineDynamicRef } from "./dynamic-ref.js";
import { keywordsInLoadOrder } from "./keyword-order.js";
import { checkId, type LoadContext, readKeywords, readTypeName, type TypeName } from "./load-context.js";
import { type Keywords, type Node, nodeOfParts, OPERATORS } from "./model.js";
import { CONDITIONAL, conditionalPart, standalonePart, typedPart, typeFamily } from "./parts.js";

/** The keywords of one type that have been collected so far. They become one node. */
interface TypedGroup {
  readonly kind: "group";
  type: TypeName;
  typed: boolean;
  span: Span;
  readonly keywords: Map<string, JsonNode>;
}

interface TypeList {
  readonly kind: "type-list";
  readonly span: Span;
  readonly members: readonly TypedGroup[];
}

/** What one keyword contributes. A blank, such as `format`, adds no part, but no later keyword merges into a type list. */
type Fragment = TypedGroup | TypeList | Node | "blank";
type Part = Exclude<Fragment, "blank">;

const FAMILY_OF = FAMILIES[2020];
const ANNOTATIONS = ["title", "description", "default"];
const KNOWN = new Set([
  ...FAMILY_OF.keys(),
  ...OPERATORS,
  ...CONDITIONAL,
  ...ANNOTATIONS,
  ...["type", "enum", "const", "not", "format", "readOnly", "writeOnly", "deprecated", "minContains", "maxContains"],
  ...["$schema", "$id", "$ref", "$defs", "$anchor", "$dynamicRef", "$dynamicAnchor", "$vocabulary"],
]);
const OVERWRITTEN_KEYWORDS = ["unevaluatedProperties", "unevaluatedItems", "minContains", "maxContains"];

/** Drafts 2019-09 and 2020-12: each keyword is a fragment, and fragments merge into parts one by one. */
export function loadModern(context: LoadContext, schema: JsonObject): Node {
  const { members } = schema;
  checkId(context, members.get("$id"));
  const keywords = readKeywords(context, members, (keyword) => KNOWN.has(keyword));
  const definitions = objectMembers(keywords.get("$defs"));
  for (const [name, definition] of definitions) context.load(definition, name);
  if (context.reads2019) check2019Keywords(context, members);

  const fragments = keywordsInLoadOrder(schema, context).flatMap((keyword) => toFragments(context, keyword, keywords));
  const parts = merge(fragments).map((part) => toNode(context, part));
  const node = nodeOfParts(parts, schema);

  const annotations = new Map([...members].filter(([key]) => !KNOWN.has(key) || ANNOTATIONS.includes(key)));
  const hasExtras = definitions.size > 0 || [...members.keys()].some((keyword) => !KNOWN.has(keyword));
  const hasDefault = node.kind !== "ref" && (members.get("default")?.kind ?? "null") !== "null";
  const annotated = { ...(hasExtras ? dropOverwrittenKeywords(node) : node), annotations, hasDefault };
  const dynamicRef = keywords.get("$dynamicRef");
  return dynamicRef?.kind === "string" ? inlineDynamicRef(context, schema, dynamicRef, annotated) : annotated;
}

/** The registry has no node for these, so they are only checked. */
function check2019Keywords(context: LoadContext, members: Keywords): void {
  for (const [keyword, value] of readKeywords(context, members, (key) =>
    /^(additionalItems|\$recursiveRef)$/.test(key),
  )) {
    if (keyword === "additionalItems") context.load(value);
    else if (value.kind === "string") context.reference(value);
  }
}

function toFragments(context: LoadContext, keyword: string, keywords: Keywords): Fragment[] {
  const value = keywords.get(keyword);
  if (!value) return [];
  const span = memberSpan(value);
  const family = FAMILY_OF.get(keyword);
  if (family) {
    if (/^(patternP|p)roperties$/.test(keyword) && objectMembers(value).size === 0) return [];
    const own = new Map([[keyword, value], ...(keyword === "contains" ? containsCounts(value, keywords) : [])]);
    return [{ kind: "group", type: family, typed: false, span, keywords: own }];
  }
  switch (keyword) {
    case "type":
      if (value.kind !== "array") return bareType(context, value);
      return [{ kind: "type-list", span, members: value.items.flatMap((item) => bareType(context, item)) }];
    case "format":
      return ["blank"];
    case "readOnly":
    case "writeOnly":
      return value.kind === "boolean" && value.value ? ["blank"] : [];
    case "$ref":
      return value.kind === "string" ? [context.reference(value)] : [];
    default: {
      const part = keyword === "if" ? conditionalPart(context, keywords) : standalonePart(context, keyword, value);
      return part ? [part] : [];
    }
  }
}

function bareType(context: LoadContext, written: JsonNode): TypedGroup[] {
  const type = readTypeName(context, written);
  return type ? [{ kind: "group", type, typed: true, span: memberSpan(written), keywords: new Map() }] : [];
}

function containsCounts(contains: JsonNode, keywords: Keywords): [string, JsonNode][] {
  const { source, keyStart, start, end } = contains;
  const least = keywords.get("minContains") ?? { kind: "number", literal: "1", source, keyStart, start, end };
  const most = keywords.get("maxContains");
  return most
    ? [
        ["minContains", least],
        ["maxContains", most],
      ]
    : [["minContains", least]];
}

function merge(fragments: readonly Fragment[]): Part[] {
  const parts: Part[] = [];
  let blank = false;
  for (const fragment of fragments) {
    const onlyPart = !blank && parts.length === 1 ? parts[0] : undefined;
    if (fragment === "blank") blank = true;
    else if (onlyPart?.kind === "type-list" && mergeInto(onlyPart.members, fragment)) continue;
    else if (onlyPart && fragment.kind === "type-list" && mergeInto(fragment.members, onlyPart)) parts[0] = fragment;
    else if (!mergeInto(parts, fragment)) parts.push(fragment);
  }
  return parts;
}

/** Merges a group into the first candidate of the same family, and returns whether there was one. */
function mergeInto(candidates: readonly Part[], part: Part): boolean {
  const family = part.kind === "group" ? typeFamily(part.type) : undefined;
  const target = family && candidates.find((other) => other.kind === "group" && typeFamily(other.type) === family);
  if (target?.kind !== "group" || part.kind !== "group") return false;
  for (const [keyword, value] of part.keywords) target.keywords.set(keyword, value);
  if (part.typed) Object.assign(target, { type: part.type, typed: true, span: part.span });
  return true;
}

function toNode(context: LoadContext, part: Part): Node {
  if (part.kind === "group") {
    const { type, typed, span, keywords } = part;
    return typedPart(context, type, { typed, span, keywords });
  }
  if (part.kind !== "type-list") return part;
  const members = part.members.map((member) => toNode(context, member));
  return { kind: "combined", operator: "anyOf", members, synthetic: true, span: part.span };
}

/** The registry stores these in the same map as unknown keywords and `$defs`, and loses them if there are any such. */
function dropOverwrittenKeywords(node: Node): Node {
  if (node.kind !== "object" && node.kind !== "array") return node;
  const keywords = new Map([...node.keywords].filter(([keyword]) => !OVERWRITTEN_KEYWORDS.includes(keyword)));
  return { ...node, keywords, unevaluated: undefined };
}
