import type { Repair } from "../../compat/finding.js";
import { addMember, prependItem, wrapInList } from "../../text/json-edit.js";
import type { JsonNode, JsonObject } from "../../text/json-tree.js";
import type { Replacement } from "../../text/replace.js";
import type { Field, Slot } from "./model.js";

export function addAlias({ node }: { readonly node: JsonObject }, alias: string): Repair {
  return () => {
    const [aliases, name] = [node.members.get("aliases"), node.members.get("name")];
    if (aliases?.kind === "array") return prependItem(aliases, JSON.stringify(alias));
    return name ? addMember(node, name, "aliases", JSON.stringify([alias])) : [];
  };
}

/** `null` is the one default that says nothing about the business. */
export function makeOptional({ node, slot }: Field): Repair {
  return () => {
    const type = node.members.get("type");
    const union = type && withNullFirst(type, slot);
    return union ? [...union, ...addMember(node, type, "default", "null")] : [];
  };
}

/** Older libraries want the default's type first. The order of branches plays no part in resolution. */
function withNullFirst(written: JsonNode, { type }: Slot): Replacement[] | undefined {
  const branches = type.kind === "union" ? type.branches : [];
  const [first] = branches;
  const nothing = branches.find((branch) => branch.type.kind === "null");
  if (type.kind === "null" || (nothing && nothing === first)) return [];
  if (written.kind !== "array") return unlessEmpty(wrapInList(written, '"null"'));

  const index = nothing ? branches.indexOf(nothing) : -1;
  const [previous, item] = [written.items[index - 1], written.items[index]];
  const added = unlessEmpty(prependItem(written, '"null"'));
  if (!added || !previous || !item) return added;
  const span = { source: item.source, start: previous.end, end: item.end };
  const holdsComment = /[/#]/.test(item.source.text.slice(span.start, span.end));
  return holdsComment ? undefined : [...added, { span, text: "" }];
}

function unlessEmpty(replacements: Replacement[]): Replacement[] | undefined {
  return replacements.length > 0 ? replacements : undefined;
}
