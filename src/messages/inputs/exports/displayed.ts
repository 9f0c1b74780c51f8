// Keys, values and headers that a tool has turned into a string: by decoding them, or by taking their bytes for text.
import { type Slice, toSlice } from "../../../formats/shared/wire/reader.js";
import { arrayItems, asString, type JsonNode } from "../../../text/json-tree.js";
import type { Header, MessageRecord, NamedSchema } from "../../records/record.js";
import { DumpError } from "../dumps/dumps.js";
import { isJsonText } from "../stream/json-texts.js";
import { readHeader } from "./envelope.js";
import { type ExportContext, sourceText, textSlice } from "./tool.js";

type ValueMembers = Pick<MessageRecord, "value" | "isJson" | "valueSchema" | "loss">;
type KeyMembers = Pick<MessageRecord, "key" | "isKeyJson" | "keySchema">;

/** How a tool that is lossy shows it, and how to keep the bytes. */
export interface Loss {
  isLost(node: JsonNode, text: string): boolean;
  readonly reason: string;
}

/** A UI replaces each byte that is not UTF-8. The same character in decoded JSON is the message's own. */
export function replacedBytes(tool: string): Loss {
  return {
    isLost: (_, text) => text.includes("\ufffd") && !isJsonText(Buffer.from(text)),
    reason: `${tool} has replaced the bytes that are not UTF-8, so they are lost. Read the record from its topic with --brokers and --topic.`,
  };
}

/** `schema` is the one that the tool found in the value's prefix. It decoded the value, unless the prefix is still there. */
export function readDisplayedValue(
  node: JsonNode | undefined,
  schema: NamedSchema | undefined,
  loss?: Loss,
): ValueMembers {
  if (!node || node.kind === "null") return { value: null };
  const text = asString(node);
  if (text === undefined) return { value: textSlice(sourceText(node)), isJson: true, valueSchema: schema };
  if (loss?.isLost(node, text)) return { value: textSlice(text), loss: loss.reason };
  if (isJsonText(Buffer.from(text))) return { value: textSlice(text), isJson: true, valueSchema: schema };
  // A decoded string is shown without its quotes.
  return schema && !hasPrefix(text)
    ? { value: textSlice(sourceText(node)), isJson: true, valueSchema: schema }
    : { value: textSlice(text) };
}

export function readDisplayedKey(
  node: JsonNode | undefined,
  schema: NamedSchema | undefined,
  context: ExportContext,
  loss?: Loss,
): KeyMembers {
  if (!node) return {};
  const { value: key, isJson, loss: lost } = readDisplayedValue(node, schema, loss);
  if (lost) return dropKey(lost, context);
  // Without a schema, a key of JSON text is just that text.
  return isJson && (schema || node.kind !== "string") ? { key, isKeyJson: true, keySchema: schema } : { key };
}

/** A key with wrong bytes would send its record to another partition, so it is left out, or fails what sends it. */
export function dropKey(reason: string, { needsJson, usesKeys, warn }: ExportContext): KeyMembers {
  if (needsJson) throw new DumpError(`The key of this record is damaged. ${reason}`);
  if (usesKeys) warn(`A key is left out. ${reason}`);
  return {};
}

function hasPrefix(text: string): boolean {
  return text.charCodeAt(0) <= 0x03;
}

/** Reads a map of names to texts, or a list of objects with a key and a value. */
export function readDisplayedHeaders(
  node: JsonNode | undefined,
  { usesKeys, warn }: ExportContext,
): Header[] | undefined {
  if (!node || node.kind === "null") return undefined;
  if (usesKeys && /\ufffd|\\ufffd/i.test(sourceText(node)))
    warn("A header has lost the bytes that are not UTF-8, which the export shows as U+FFFD.");
  if (node.kind !== "object") return arrayItems(node).map(readHeader);
  return [...node.members].map(([key, value]) => ({ key, value: readText(value) }));
}

export function readText(node: JsonNode | undefined): Slice | null {
  return !node || node.kind === "null" ? null : toSlice(Buffer.from(asString(node) ?? sourceText(node)));
}

/** Milliseconds, seconds with a fraction as Jackson writes them, or an ISO 8601 time with its zone. */
export function readTimestamp(node: JsonNode | undefined): number | undefined {
  const time =
    node?.kind === "number"
      ? Math.round(Number(node.literal) * (node.literal.includes(".") ? 1000 : 1))
      : Date.parse(/^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)/.exec(asString(node) ?? "")?.[0] ?? "");
  return Number.isFinite(time) ? time : undefined;
}
