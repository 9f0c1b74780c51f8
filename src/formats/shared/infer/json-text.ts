import type { JsonArray, JsonNode, JsonObject } from "../../../text/json-tree.js";
import { indentBefore, insertAt, type Replacement } from "../../../text/replace.js";

const MAX_LINE_WIDTH = 100;

/**
 * Formats JSON as people write it: a value goes on one line if it fits, unless it is a list of fields or properties.
 */
export function formatJson(value: unknown, margin = "", key = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).filter(([, each]) => each !== undefined);
  const parts = entries.map(([name, each]) => {
    const label = isList ? "" : `${JSON.stringify(name)}: `;
    return label + formatJson(each, `${margin}  `, label);
  });
  const [open, close] = isList ? "[]" : "{}";
  const line = isList || parts.length === 0 ? `${open}${parts.join(", ")}${close}` : `{ ${parts.join(", ")} }`;
  const isFieldList = /^"(fields|properties)"/.test(key) && parts.length > 0;
  if (!isFieldList && !line.includes("\n") && margin.length + key.length + line.length <= MAX_LINE_WIDTH) return line;
  return `${open}\n${parts.map((part) => `${margin}  ${part}`).join(",\n")}\n${margin}${close}`;
}

/** Appends items to a JSON list, or members to an object. Each gets its own line if the current last one has. */
export function append(
  container: JsonArray | JsonObject,
  entries: readonly (readonly [key: string | undefined, value: unknown])[],
): Replacement[] {
  const members: readonly JsonNode[] = container.kind === "array" ? container.items : [...container.members.values()];
  const last = members.reduce<JsonNode | undefined>(
    (latest, each) => (latest && latest.end > each.end ? latest : each),
    undefined,
  );
  const indent = last && indentBefore(container.source.text, last.keyStart);
  const texts = entries.map(([key, value]) => {
    const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
    return label + formatJson(value, indent, label);
  });
  const separator = indent === undefined ? ", " : `,\n${indent}`;
  if (texts.length === 0) return [];
  return [insertAt(container, last?.end ?? container.start + 1, (last ? separator : "") + texts.join(separator))];
}

export function appendItems(list: JsonArray, items: readonly unknown[]): Replacement[] {
  return append(
    list,
    items.map((item) => [undefined, item]),
  );
}
