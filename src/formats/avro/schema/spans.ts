import { type JsonObject, memberSpan } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";

/** The span of one JSON member of a field or a type: its `"name": …`, unless another key is given. */
export function member({ node }: { readonly node: JsonObject }, key = "name"): Span {
  return memberSpan(node.members.get(key) ?? node);
}
