import { groupBy } from "../../../text/collections.js";
import { asString, type JsonNode, type JsonObject, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { type Draft, FAMILIES, FORMATS_SINCE, idKeyword } from "./draft.js";
import { checkId, type LoadContext, readKeywords, readTypeName, type TypeName } from "./load-context.js";
import { type Family, type Keywords, type Node, nodeOfParts, OPERATORS } from "./model.js";
import { CONDITIONAL, conditionalPart, standalonePart, typedPart, typeFamily } from "./parts.js";

/** Drafts 4, 6 and 7: each keyword or family of keywords is a part, and several parts are an allOf. */
export function loadClassic(context: LoadContext, schema: JsonObject): Node {
  const { draft } = context;
  const { members } = schema;
  checkId(context, members.get(idKeyword(draft)));
  const isRef = members.has("$ref");
  const constrains = (keyword: string): boolean => keyword === "$ref" || (!isRef && isConstraint(keyword, draft));
  const keywords = readKeywords(context, members, (keyword) => constrains(keyword) || isAnnotation(keyword, draft));

  const ref = keywords.get("$ref");
  const node = ref?.kind === "string" ? context.reference(ref) : nodeOfParts(buildParts(context, keywords), schema);
  const annotations = new Map([...members].filter(([keyword]) => !constrains(keyword)));
  // The registry drops a `default` beside a `$ref`, unless the reference is recursive.
  const hasDefault = members.has("default") && (!isRef || context.isRecursive(node));
  return { annotations, hasDefault, ...withContainsCounts(node, members) };
}

function isConstraint(keyword: string, draft: Draft): boolean {
  if (FAMILIES[draft].has(keyword) || ["type", "enum", "not", ...OPERATORS].includes(keyword)) return true;
  return (keyword === "const" && draft > 4) || (CONDITIONAL.includes(keyword) && draft === 7);
}

function isAnnotation(keyword: string, draft: Draft): boolean {
  if (keyword === "readOnly" || keyword === "writeOnly") return draft === 7;
  return keyword === "title" || keyword === "description";
}

function buildParts(context: LoadContext, keywords: Keywords): Node[] {
  const byFamily = groupBy(keywords, ([keyword]) => FAMILIES[context.draft].get(keyword));
  const builtFamilies = new Set<Family | undefined>([undefined]);
  const part = (type: TypeName, span: Span, typed: boolean): Node => {
    const family = typeFamily(type);
    builtFamilies.add(family);
    const own = (byFamily.get(family) ?? []).filter((entry) => isKept(entry, context.draft));
    return typedPart(context, type, { span, typed, keywords: new Map(own) });
  };
  const declared = (written: JsonNode): Node[] => {
    const type = readTypeName(context, written);
    return type ? [part(type, memberSpan(written), true)] : [];
  };

  const parts: Node[] = [];
  const type = keywords.get("type");
  if (type?.kind === "array") {
    const members = type.items.flatMap(declared);
    parts.push({ kind: "combined", operator: "anyOf", members, synthetic: true, span: memberSpan(type) });
  } else if (type) parts.push(...declared(type));
  for (const [family, [first]] of byFamily) {
    if (family && first && !builtFamilies.has(family)) parts.push(part(family, memberSpan(first[1]), false));
  }
  const others = [...keywords].map(([keyword, value]) => standalonePart(context, keyword, value));
  return [...parts, ...others, conditionalPart(context, keywords)].filter((each) => each !== undefined);
}

function isKept([keyword, value]: readonly [string, JsonNode], draft: Draft): boolean {
  return keyword !== "format" || (FORMATS_SINCE.get(asString(value) ?? "") ?? Infinity) <= draft;
}

/** Drafts 4 to 7 have no `minContains` or `maxContains`, but the registry still compares them on an array. */
function withContainsCounts(node: Node, members: Keywords): Node {
  if (node.kind !== "array") return node;
  const counts = [...members].filter(([key, value]) => /^m(in|ax)Contains$/.test(key) && value.kind === "number");
  return { ...node, keywords: new Map([...node.keywords, ...counts]) };
}
