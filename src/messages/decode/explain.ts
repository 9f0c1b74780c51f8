import { inspect } from "../../formats/wire/body.js";
import { bufferOf, Reader, type Slice } from "../../formats/wire/reader.js";
import type { Annotation } from "../../formats/wire/trace.js";
import { Writer } from "../../formats/wire/writer.js";
import { DeadLetterFile, deadLetterOf } from "../dead-letter.js";
import type { ExplainedPart, ExplanationEvent, FailureEvent, NoteEvent } from "../events.js";
import type { Frame } from "../framing/frame.js";
import { entriesOf } from "../inputs/chunk.js";
import { inputOf } from "../inputs/input.js";
import { NoteFilter } from "../notes.js";
import type { DecodeOptions } from "../options.js";
import { type MessageRecord, note } from "../record.js";
import { outcomeOf, Rejection } from "../rejection.js";
import { SchemaNeeded } from "../schemas.js";
import type { Trail } from "./frame-reader.js";
import { MessageReader } from "./message-reader.js";
import { Session } from "./session.js";

/** A message that fails has an explanation and then a failure. */
export async function* explain(options: DecodeOptions): AsyncGenerator<ExplanationEvent | FailureEvent | NoteEvent> {
  const input = inputOf(options);
  // The bytes are the writer's, whoever reads them.
  const session = await Session.open({ ...options, readerSchema: undefined });
  const deadLetters =
    options.deadLetter === undefined
      ? undefined
      : new DeadLetterFile(options.deadLetter, options.cwd ?? "", input.sources);
  const [from, notes] = [new Reader(), new NoteFilter()];
  const trails: Trail[] = [];
  const reader = new MessageReader(session.schemas, "value", options, from, trails);

  async function read(record: MessageRecord, value: Slice): Promise<Rejection | undefined> {
    try {
      trails.length = 0;
      const outcome = outcomeOf(() => reader.read(value, record, new Writer()));
      return outcome instanceof Rejection ? outcome : undefined;
    } catch (error) {
      if (!(error instanceof SchemaNeeded)) throw error;
      await session.fetch(error.key);
      return read(record, value);
    }
  }

  try {
    for await (const chunk of input.chunks(session)) {
      for (const entry of { [Symbol.iterator]: () => entriesOf(chunk) }) {
        let fault: Pick<Rejection, "reason" | "path"> | undefined;
        if (entry.kind === "note") from.note(entry.text);
        else if (entry.kind === "damage") fault = entry;
        else if (!entry.value) yield { kind: "explanation", position: entry.position, parts: [] };
        else {
          const rejection = await read(entry, entry.value);
          yield {
            kind: "explanation",
            position: entry.position,
            ...partsOf(entry.value, trails.at(-1) ?? {}, rejection),
          };
          fault = rejection;
        }
        yield* from.notes.splice(0).flatMap((text) => notes.pass(note(text, entry.position)) ?? []);
        if (!fault || entry.kind === "note") continue;
        const failure: FailureEvent = {
          kind: "failure",
          position: entry.position,
          path: fault.path,
          reason: fault.reason,
        };
        deadLetters?.add(deadLetterOf(entry, failure));
        yield failure;
      }
      await chunk.onDone?.();
    }
  } finally {
    deadLetters?.close();
    await input.close();
    await session.close();
  }
}

function partsOf(
  message: Slice,
  { frame, payload, located }: Partial<Trail>,
  rejection?: Rejection,
): Omit<ExplanationEvent, "kind" | "position"> {
  const partIn = (whole: Slice, { start, end, label, meaning }: Annotation): ExplainedPart => ({
    at: start - whole.start,
    hex: bufferOf({ bytes: whole.bytes, start, end }).toString("hex"),
    label,
    meaning,
  });
  const parts = frame ? prefixOf(frame).map((annotation) => partIn(message, annotation)) : [];
  const isInflated = frame && payload && payload !== frame;
  if (isInflated)
    parts.push(partIn(message, { ...frame, label: "zlib", meaning: `expands to the ${payload.end} bytes below` }));

  const whole = isInflated ? payload : message;
  const annotations: Annotation[] = [];
  if (payload && located) {
    const { start, named, type } = located;
    if (start > payload.start)
      annotations.push({ start: payload.start, end: start, label: "message indexes", meaning: named ?? type.name });
    inspect(type, { ...payload, start }, annotations);
  }
  const end = annotations.at(-1)?.end ?? payload?.start ?? message.start;
  if (!rejection && end < whole.end)
    annotations.push({ start: end, end: whole.end, label: "after the value", meaning: "passed over" });
  parts.push(...annotations.slice(0, MOST_PARTS).map((annotation) => partIn(whole, annotation)));
  const rest = annotations[MOST_PARTS];
  if (rest)
    parts.push(
      partIn(whole, {
        start: rest.start,
        end,
        label: "and so on",
        meaning: `${annotations.length - MOST_PARTS} more parts`,
      }),
    );
  const failure =
    rejection && partIn(whole, { start: end, end: whole.end, label: rejection.path ?? "", meaning: rejection.reason });
  return { size: message.end - message.start, parts, failure };
}

const MOST_PARTS = 10_000;

function prefixOf({ bytes, start: end, prefix, framing, id, header }: Frame): Annotation[] {
  const start = end - prefix;
  const label = framing === "single-object" ? "fingerprint" : typeof id === "string" ? "schema GUID" : "schema id";
  if (header) return [{ start, end, label, meaning: `${id}, from a header` }];
  if (prefix === 0) return [];
  const afterMagic = start + (framing === "single-object" ? 2 : 1);
  const magic = { start, end: afterMagic, label: "magic byte", meaning: `${framing} framing` };
  if (framing !== "glue") return [magic, { start: afterMagic, end, label, meaning: `${id}` }];
  const compression = {
    start: afterMagic,
    end: start + 2,
    label: "compression",
    meaning: bytes[afterMagic] === 0 ? "none" : "zlib",
  };
  return [magic, compression, { start: start + 2, end, label: "schema version", meaning: `${id}` }];
}
