import { type JsonNode, type JsonObject, memberSpan, membersOf } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { FAMILIES } from "./dialect.js";
import { type Keywords, type Node, nodeOfParts, OPERATORS } from "./model.js";
import { CONDITIONAL, conditionalPart, familyOf, standalonePart, typedPart } from "./parts.js";
import { checkId, type Reading, refuse, type TypeName, typeName, wellFormed } from "./reading.js";

/** Keywords of one type that are on their way to being one node. */
interface Gathering {
  readonly kind: "gathering";
  type: TypeName;
  typed: boolean;
  span: Span;
  readonly keywords: Map<string, JsonNode>;
}

interface TypeList {
  readonly kind: "type-list";
  readonly span: Span;
  readonly members: readonly Gathering[];
}

/** A blank adds no part, but ends the time in which keywords can enter a type list. */
type Fragment = Gathering | TypeList | Node | "blank";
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
const LAST = ["properties", "patternProperties", "unevaluatedItems", "unevaluatedProperties"];
const EASILY_LOST = ["unevaluatedProperties", "unevaluatedItems", "minContains", "maxContains"];

/** Drafts 2019-09 and 2020-12: each keyword is a fragment, and fragments merge into parts one by one. */
export function loadModern(reading: Reading, schema: JsonObject): Node {
  const { members } = schema;
  checkId(reading, members.get("$id"));
  const keywords = wellFormed(reading, members, (keyword) => KNOWN.has(keyword));
  const definitions = membersOf(keywords.get("$defs"));
  for (const [name, definition] of definitions) reading.load(definition, name);

  const fragments = inLoadOrder(keywords, reading).flatMap((keyword) => fragmentsOf(reading, keyword, keywords));
  const parts = merge(fragments).map((part) => finish(reading, part));
  const node = nodeOfParts(parts, schema);

  const annotations = new Map([...members].filter(([key]) => !KNOWN.has(key) || ANNOTATIONS.includes(key)));
  const hasExtras = definitions.size > 0 || [...members.keys()].some((keyword) => !KNOWN.has(keyword));
  const hasDefault = node.kind !== "ref" && (members.get("default")?.kind ?? "null") !== "null";
  return { ...(hasExtras ? withoutEasilyLost(node) : node), annotations, hasDefault };
}

/**
 * In an import, the registry takes keywords as they are written. In the root file it takes them in the order
 * of a Java hash map; here a type and its constraints come first, so that no order of keys changes a verdict.
 */
function inLoadOrder(keywords: Keywords, { inRootFile }: Reading): string[] {
  const rank = (keyword: string): number => {
    if (LAST.includes(keyword)) return 2 + LAST.indexOf(keyword);
    if (!inRootFile) return 0;
    return keyword === "type" ? -1 : FAMILY_OF.has(keyword) ? 0 : 1;
  };
  return [...keywords.keys()].sort((a, b) => rank(a) - rank(b));
}

function fragmentsOf(reading: Reading, keyword: string, keywords: Keywords): Fragment[] {
  const value = keywords.get(keyword);
  if (!value) return [];
  const span = memberSpan(value);
  const family = FAMILY_OF.get(keyword);
  if (family) {
    if (/^(patternP|p)roperties$/.test(keyword) && membersOf(value).size === 0) return [];
    const own = new Map([[keyword, value], ...(keyword === "contains" ? containsCounts(value, keywords) : [])]);
    return [{ kind: "gathering", type: family, typed: false, span, keywords: own }];
  }
  switch (keyword) {
    case "type":
      if (value.kind !== "array") return bareType(reading, value);
      return [{ kind: "type-list", span, members: value.items.flatMap((item) => bareType(reading, item)) }];
    case "format":
      return ["blank"];
    case "readOnly":
    case "writeOnly":
      return value.kind === "boolean" && value.value ? ["blank"] : [];
    case "$ref":
      return value.kind === "string" ? [reading.reference(value)] : [];
    case "$dynamicRef":
      return value.kind === "string" ? inlined(reading, reading.reference(value)) : [];
    default: {
      const part = keyword === "if" ? conditionalPart(reading, keywords) : standalonePart(reading, keyword, value);
      return part ? [part] : [];
    }
  }
}

function bareType(reading: Reading, written: JsonNode): Gathering[] {
  const type = typeName(reading, written);
  return type ? [{ kind: "gathering", type, typed: true, span: memberSpan(written), keywords: new Map() }] : [];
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

/** A dynamic reference stands for a copy of its target, beside the rest of its object. */
function inlined(reading: Reading, ref: Node): Node[] {
  if (ref.kind !== "ref") return [ref];
  if (!reading.isRecursive(ref)) return [ref.target()];
  refuse(reading, ref.span, "The registry cannot load a $dynamicRef to a schema around it.", "Use $ref instead.");
  return [];
}

function merge(fragments: readonly Fragment[]): Part[] {
  const parts: Part[] = [];
  let blank = false;
  for (const fragment of fragments) {
    const lone = !blank && parts.length === 1 ? parts[0] : undefined;
    if (fragment === "blank") blank = true;
    else if (lone?.kind === "type-list" && unite(lone.members, fragment)) continue;
    else if (lone && fragment.kind === "type-list" && unite(fragment.members, lone)) parts[0] = fragment;
    else if (!unite(parts, fragment)) parts.push(fragment);
  }
  return parts;
}

/** Moves a gathering into the first of its family among the candidates, and says whether there was one. */
function unite(candidates: readonly Part[], part: Part): boolean {
  const family = part.kind === "gathering" ? familyOf(part.type) : undefined;
  const home = family && candidates.find((other) => other.kind === "gathering" && familyOf(other.type) === family);
  if (home?.kind !== "gathering" || part.kind !== "gathering") return false;
  for (const [keyword, value] of part.keywords) home.keywords.set(keyword, value);
  if (part.typed) Object.assign(home, { type: part.type, typed: true, span: part.span });
  return true;
}

function finish(reading: Reading, part: Part): Node {
  if (part.kind === "gathering") {
    const { type, typed, span, keywords } = part;
    return typedPart(reading, type, { typed, span, keywords });
  }
  if (part.kind !== "type-list") return part;
  const members = part.members.map((member) => finish(reading, member));
  return { kind: "combined", operator: "anyOf", members, synthetic: true, span: part.span };
}

/** The registry keeps these where it keeps unknown keywords, which then overwrite them. */
function withoutEasilyLost(node: Node): Node {
  if (node.kind !== "object" && node.kind !== "array") return node;
  const keywords = new Map([...node.keywords].filter(([keyword]) => !EASILY_LOST.includes(keyword)));
  return { ...node, keywords, unevaluated: undefined };
}
