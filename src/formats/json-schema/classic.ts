import { groupBy } from "../../text/collections.js";
import { type JsonNode, type JsonObject, memberSpan, stringOf } from "../../text/json-tree.js";
import type { Span } from "../../text/source.js";
import { type Draft, FAMILIES, FORMATS_SINCE, idKeyword } from "./dialect.js";
import { type Family, type Keywords, type Node, nodeOfParts, OPERATORS } from "./model.js";
import { CONDITIONAL, conditionalPart, familyOf, standalonePart, typedPart } from "./parts.js";
import { checkId, type Reading, type TypeName, typeName, wellFormed } from "./reading.js";

/** Drafts 4, 6 and 7: each keyword or family of keywords is a part, and several parts are an allOf. */
export function loadClassic(reading: Reading, schema: JsonObject): Node {
  const { draft } = reading;
  const { members } = schema;
  checkId(reading, members.get(idKeyword(draft)));
  const isRef = members.has("$ref");
  const constrains = (keyword: string): boolean => keyword === "$ref" || (!isRef && isConstraint(keyword, draft));
  const keywords = wellFormed(reading, members, (keyword) => constrains(keyword) || isAnnotation(keyword, draft));

  const ref = keywords.get("$ref");
  const node = ref?.kind === "string" ? reading.reference(ref) : nodeOfParts(partsOf(reading, keywords), schema);
  const annotations = new Map([...members].filter(([keyword]) => !constrains(keyword)));
  // A default beside `$ref` is lost, unless the loader has not finished with the target.
  const hasDefault = members.has("default") && (!isRef || reading.isRecursive(node));
  return { ...withContainsCounts(node, members), annotations, hasDefault };
}

function isConstraint(keyword: string, draft: Draft): boolean {
  if (FAMILIES[draft].has(keyword) || ["type", "enum", "not", ...OPERATORS].includes(keyword)) return true;
  return (keyword === "const" && draft > 4) || (CONDITIONAL.includes(keyword) && draft === 7);
}

function isAnnotation(keyword: string, draft: Draft): boolean {
  if (keyword === "readOnly" || keyword === "writeOnly") return draft === 7;
  return keyword === "title" || keyword === "description";
}

function partsOf(reading: Reading, keywords: Keywords): Node[] {
  const byFamily = groupBy(keywords, ([keyword]) => FAMILIES[reading.draft].get(keyword));
  const taken = new Set<Family | undefined>([undefined]);
  const part = (type: TypeName, span: Span, typed: boolean): Node => {
    const family = familyOf(type);
    taken.add(family);
    const own = (byFamily.get(family) ?? []).filter((entry) => isKept(entry, reading.draft));
    return typedPart(reading, type, { span, typed, keywords: new Map(own) });
  };
  const declared = (written: JsonNode): Node[] => {
    const type = typeName(reading, written);
    return type ? [part(type, memberSpan(written), true)] : [];
  };

  const parts: Node[] = [];
  const type = keywords.get("type");
  if (type?.kind === "array") {
    const members = type.items.flatMap(declared);
    parts.push({ kind: "combined", operator: "anyOf", members, synthetic: true, span: memberSpan(type) });
  } else if (type) parts.push(...declared(type));
  for (const [family, [first]] of byFamily) {
    if (family && first && !taken.has(family)) parts.push(part(family, memberSpan(first[1]), false));
  }
  const others = [...keywords].map(([keyword, value]) => standalonePart(reading, keyword, value));
  return [...parts, ...others, conditionalPart(reading, keywords)].filter((each) => each !== undefined);
}

function isKept([keyword, value]: readonly [string, JsonNode], draft: Draft): boolean {
  return keyword !== "format" || (FORMATS_SINCE.get(stringOf(value) ?? "") ?? Infinity) <= draft;
}

/** These two are unknown to the classic drafts, and yet the registry compares them on an array. */
function withContainsCounts(node: Node, members: Keywords): Node {
  if (node.kind !== "array") return node;
  const counts = [...members].filter(([key, value]) => /^m(in|ax)Contains$/.test(key) && value.kind === "number");
  return { ...node, keywords: new Map([...node.keywords, ...counts]) };
}
