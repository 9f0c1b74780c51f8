import { printJson } from "../../text/json-print.js";
import { arrayItems, asString, getMember, type JsonNode } from "../../text/json-tree.js";

/** The attribute in which an Avro field or a JSON Schema property lists the tags that a rule set selects it by. */
export const TAGS_ATTRIBUTE = "confluent:tags";

/** The tags written on a node, each once. Like Confluent's serializers, it ignores a value that is not a list. */
export function readInlineTags(node: JsonNode | undefined): string[] {
  const tags = arrayItems(getMember(node, TAGS_ATTRIBUTE));
  return [...new Set(tags.map((tag) => asString(tag) ?? printJson(tag)))];
}
