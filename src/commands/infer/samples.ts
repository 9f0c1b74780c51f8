import { toBuffer } from "../../formats/shared/wire/reader.js";
import { MessageStream } from "../../messages/message-stream.js";
import type { Position } from "../../messages/records/events.js";
import { InvalidJson, parseValue } from "../../messages/schemas/json-value.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import { SchemaproofError } from "../../text/errors.js";
import { arrayItems, type JsonNode, objectMembers } from "../../text/json-tree.js";
import type { InferOptions } from "./options.js";

export interface Sample {
  readonly value: JsonNode;
  readonly position: Position;
}

/** A schema nests up to four times as deeply as its messages, and must stay readable. */
const MAX_DEPTH = 100;

/** Calls `visit` with each message of a run as a JSON value. Tombstones are skipped. */
export async function forEachSample(
  options: InferOptions,
  visit: (sample: Sample) => void,
): Promise<{ samples: number; skipped: number }> {
  const { onRemark, writerSchema, extend, message } = options;
  const [source, counts] = [new SchemaSource(options), { samples: 0, skipped: 0 }];
  const skip = (position: Position, reason: string, path?: string): unknown => {
    counts.skipped++;
    return onRemark?.({ kind: "failure", position, path, reason });
  };
  try {
    const readOptions = { ...options, schema: writerSchema, message: extend === undefined ? message : undefined };
    await (await MessageStream.open(readOptions, { source, onNote: onRemark })).forEachMessage((item) => {
      const { position } = item.entry;
      if (item.kind === "tombstone") return undefined;
      if (item.kind === "unreadable") return skip(position, item.reason, item.path);
      const value = parseValue(toBuffer(item.json));
      if (value instanceof InvalidJson) return skip(position, value.reason);
      const unsupported = findUnsupported(value, 0);
      if (unsupported) return skip(position, unsupported);
      if (value.kind === "null") return undefined;
      counts.samples++;
      return visit({ value, position });
    });
  } finally {
    await source.close();
  }
  if (counts.samples > 0) return counts;
  throw new SchemaproofError("There is no message to infer a schema from.", {
    fix: "Give JSON Lines, a JSON list or one JSON document, in a file or on standard input; or name a --topic.",
  });
}

/** Says why no schema can be inferred from a value, if that is so. */
function findUnsupported(value: JsonNode, depth: number): string | undefined {
  if (depth > MAX_DEPTH) return `The message is nested more than ${MAX_DEPTH} levels deep, which is the limit.`;
  if (value.kind === "number" && !Number.isFinite(Number(value.literal))) return "A number is too large for a double.";
  const texts = value.kind === "string" ? [value.value] : objectMembers(value).keys();
  for (const text of texts)
    if (/\p{Cs}/u.test(text)) return "A text holds half of a surrogate pair, which UTF-8 cannot.";
  for (const member of value.kind === "array" ? arrayItems(value) : objectMembers(value).values()) {
    const unsupported = findUnsupported(member, depth + 1);
    if (unsupported) return unsupported;
  }
  return undefined;
}
