import { findPatternFlaw } from "../../compat/lint/naming.js";
import { arrayItems, getMember, type JsonNode, objectMembers } from "../../text/json-tree.js";
import { TextError } from "../../text/text-error.js";

/** Findings and waivers tell an entry's consumers apart by name. Throws a `TextError`. */
export function checkConsumers(entry: JsonNode): void {
  const names = new Set<string>();
  for (const name of arrayItems(getMember(entry, "consumers")).map((consumer) => getMember(consumer, "name"))) {
    if (name?.kind !== "string") continue;
    const fix = "Give each its own name, such as billing-v1 and billing-v2.";
    if (names.has(name.value)) throw new TextError(`This entry has two consumers named ${name.value}.`, name, fix);
    names.add(name.value);
  }
}

/** Throws a `TextError` for a pattern under `lint.naming` that cannot be used. */
export function checkNamingPatterns(root: JsonNode): void {
  for (const value of objectMembers(getMember(getMember(root, "lint"), "naming")).values()) {
    for (const pattern of value.kind === "array" ? value.items : [value]) {
      const flaw = pattern.kind === "string" && findPatternFlaw(pattern.value);
      if (flaw) throw new TextError(flaw.message, pattern, flaw.fix);
    }
  }
}
