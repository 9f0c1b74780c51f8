import type { Repair } from "../../../compat/diagnostic.js";
import type { RuleContext, Violation } from "../../../compat/rule.js";
import { addMember, prependItem, wrapInList } from "../../../text/json-edit.js";
import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import type { Replacement } from "../../../text/replace.js";
import type { Field, NamedType, Slot } from "../schema/model.js";

export function addAlias({ node }: { readonly node: JsonObject }, alias: string): Repair {
  return () => {
    const [aliases, name] = [node.members.get("aliases"), node.members.get("name")];
    if (aliases?.kind === "array") return prependItem(aliases, JSON.stringify(alias));
    return name ? addMember(node, name, "aliases", JSON.stringify([alias])) : [];
  };
}

/** The fix for a type that moved to another namespace, in a place where a reader goes by its full name. */
export function suggestTypeAlias(
  writer: NamedType,
  reader: NamedType,
  { direction }: RuleContext,
): Pick<Violation, "fix" | "repair"> {
  if (!writer.namespace)
    return { fix: `Keep the namespace of ${reader.name}: an alias cannot name a type without one.` };
  const alias = `"aliases": ["${writer.fullName}"]`;
  return direction === "backward"
    ? { fix: `Add ${alias} to ${reader.name}.`, repair: addAlias(reader, writer.fullName) }
    : { fix: `Release ${alias} on ${reader.name} first, then move it.` };
}

/** Makes a field nullable, with the default `null`: any other default would invent a business value. */
export function makeOptional({ node, slot }: Field): Repair {
  return () => {
    const type = node.members.get("type");
    const union = type && withNullFirst(type, slot);
    return union ? [...union, ...addMember(node, type, "default", "null")] : [];
  };
}

/** Puts `"null"` first in the union, where older libraries want the default's type. That changes no resolution. */
function withNullFirst(written: JsonNode, { type }: Slot): Replacement[] | undefined {
  const branches = type.kind === "union" ? type.branches : [];
  const [first] = branches;
  const nullBranch = branches.find((branch) => branch.type.kind === "null");
  if (type.kind === "null" || (nullBranch && nullBranch === first)) return [];
  if (written.kind !== "array") return unlessEmpty(wrapInList(written, '"null"'));

  const index = nullBranch ? branches.indexOf(nullBranch) : -1;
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
