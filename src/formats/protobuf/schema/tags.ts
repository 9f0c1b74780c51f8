import { readOptionSettings } from "./option-settings.js";
import type { FieldNode, MessageNode, OptionNode } from "./syntax-tree.js";

/** The tags in a field's option `confluent.field_meta`, each once. A rule set selects fields by them. */
export function readFieldTags({ options }: Pick<FieldNode, "options">): string[] {
  return readTags(options, "confluent.field_meta");
}

/** The tags in a message's option `confluent.message_meta`, each once. Its fields do not inherit them. */
export function readMessageTags({ options }: Pick<MessageNode, "options">): string[] {
  return readTags(options, "confluent.message_meta");
}

function readTags(options: readonly OptionNode[], extension: string): string[] {
  const tags = readOptionSettings(options, extension).filter(({ path }) => path === "tags");
  return [...new Set(tags.map(({ value }) => value))];
}
