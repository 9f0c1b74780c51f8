import { groupBy } from "../../../text/collections.js";
import { asString, getMember, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { locate } from "../../../text/source.js";
import { counted, joinList } from "../../../text/wording.js";
import { isStandardFormat } from "../schema/semantics/formats.js";
import { isKeyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";

interface Unchecked {
  readonly node: JsonNode;
  readonly name: string;
  readonly reason: string;
}

/** Names the keywords that look as if they constrained a value, but that the schema's draft leaves unchecked. */
export function describeUnchecked(subschemas: readonly Subschema[]): string[] {
  return [...groupBy(subschemas.flatMap(findUnchecked), ({ reason }) => reason)].map(([reason, all]) => {
    const names = [...new Set(all.map(({ name }) => name))];
    const others = all.length > 1 ? ` and ${counted(all.length - 1, "other place")}` : "";
    const place = describePlace((all[0] as Unchecked).node);
    return `${joinList(names)} (${place}${others}) ${names.length === 1 ? "is" : "are"} not checked: ${reason}`;
  });
}

/** As in `order.schema.json:12`. */
export function describePlace(node: JsonNode): string {
  return `${node.source.path.replace(/^.*[/\\]/, "")}:${locate(memberSpan(node)).line}`;
}

function findUnchecked(subschema: Subschema): Unchecked[] {
  const { draft, json } = subschema;
  const title = draft < 2019 ? `draft ${draft}` : draft === 2019 ? "draft 2019-09" : "draft 2020-12";
  const isDeclared = getMember(subschema.unit.root.root, "$schema") !== undefined;
  const inDraft = isDeclared ? title : `a schema without "$schema" is ${title}, which`;

  return [...objectMembers(json)].flatMap(([keyword, node]): Unchecked | [] => {
    if (!isKeyword(keyword)) return [];
    const format = keyword === "format" ? (asString(node) ?? "") : undefined;
    if (format !== undefined && !isStandardFormat(format)) return [];
    const name = format === undefined ? `"${keyword}"` : `"format": "${format}"`;
    if (draft <= 7 && keyword !== "$ref" && getMember(json, "$ref")) {
      return { node, name, reason: `${inDraft} ignores all that stands beside "$ref". Put the "$ref" in an "allOf".` };
    }
    if (format === undefined) {
      const reason = `${inDraft} has no such keyword. Set "$schema" to a draft that has it.`;
      return subschema.isIgnored(keyword) ? { node, name, reason } : [];
    }
    const reason = `Confluent's Java serializer takes ${draft < 2019 ? "such a" : "every"} format for an annotation in ${title}. A "pattern" is checked in every draft.`;
    return subschema.assertsFormat() ? [] : { node, name, reason };
  });
}
