import { readOptionSettings } from "./option-settings.js";
import type { FieldNode } from "./syntax-tree.js";

/** The tags in a field's option `confluent.field_meta`, each once. A rule set selects fields by them. */
export function readFieldTags({ options }: Pick<FieldNode, "options">): string[] {
  const tags = readOptionSettings(options, "confluent.field_meta").filter(({ path }) => path === "tags");
  return [...new Set(tags.map(({ value }) => value))];
}
