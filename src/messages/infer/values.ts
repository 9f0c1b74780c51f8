import { SchemaproofError } from "../../errors.js";
import { bufferOf } from "../../formats/wire/reader.js";
import { itemsOf, type JsonNode, membersOf } from "../../text/json-tree.js";
import type { Position } from "../events.js";
import { Intake } from "../intake.js";
import { NotJson, valueIn } from "../json-value.js";
import { SchemaSource } from "../schema-source.js";
import type { InferOptions } from "./options.js";

export interface Value {
  readonly value: JsonNode;
  readonly position: Position;
}

/** A schema nests up to four times as deeply as its messages, and must stay readable. */
const MAX_DEPTH = 100;

/** Calls `take` with each message of a run as a JSON value. Tombstones are passed over. */
export async function eachValue(
  options: InferOptions,
  take: (sample: Value) => void,
): Promise<{ samples: number; skipped: number }> {
  const { onRemark, writerSchema, extend, message } = options;
  const [source, counts] = [new SchemaSource(options), { samples: 0, skipped: 0 }];
  const skip = (position: Position, reason: string, path?: string): void => {
    counts.skipped++;
    onRemark?.({ kind: "failure", position, path, reason });
  };
  try {
    const reading = { ...options, schema: writerSchema, message: extend === undefined ? message : undefined };
    await (await Intake.open(reading, { source, onNote: onRemark })).each((each) => {
      const { position } = each.entry;
      if (each.kind === "tombstone") return;
      if (each.kind === "unreadable") return skip(position, each.reason, each.path);
      const value = valueIn(bufferOf(each.json));
      if (value instanceof NotJson) return skip(position, value.reason);
      const flaw = flawIn(value, 0);
      if (flaw) return skip(position, flaw);
      if (value.kind === "null") return;
      counts.samples++;
      take({ value, position });
    });
  } finally {
    await source.close();
  }
  if (counts.samples > 0) return counts;
  throw new SchemaproofError("There is no message to infer a schema from.", {
    fix: "Give JSON Lines, a JSON list or one JSON document, in a file or on standard input; or name a --topic.",
  });
}

function flawIn(value: JsonNode, depth: number): string | undefined {
  if (depth > MAX_DEPTH) return `The message is nested more than ${MAX_DEPTH} levels deep, which is the limit.`;
  if (value.kind === "number" && !Number.isFinite(Number(value.literal))) return "A number is too large for a double.";
  const texts = value.kind === "string" ? [value.value] : membersOf(value).keys();
  for (const text of texts)
    if (/\p{Cs}/u.test(text)) return "A text holds half of a surrogate pair, which UTF-8 cannot.";
  for (const member of value.kind === "array" ? itemsOf(value) : membersOf(value).values()) {
    const flaw = flawIn(member, depth + 1);
    if (flaw) return flaw;
  }
  return undefined;
}
