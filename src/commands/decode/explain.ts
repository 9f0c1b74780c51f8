import { Reader } from "../../formats/shared/wire/reader.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import type { ReadAttempt } from "../../messages/decoder/frame-reader.js";
import { MessageMeasurer } from "../../messages/decoder/measurer.js";
import { MessageReader } from "../../messages/decoder/message-reader.js";
import { RecordDescriber } from "../../messages/decoder/record-describer.js";
import { ValuePrinter } from "../../messages/decoder/value-printer.js";
import { openInput } from "../../messages/input.js";
import { readEntries } from "../../messages/inputs/chunk.js";
import { DeadLetterFile, toDeadLetter } from "../../messages/inputs/dead-letter.js";
import type { ExplanationEvent, FailureEvent, NoteEvent } from "../../messages/records/events.js";
import { catchFailure, MessageFailure, toFailureEvent } from "../../messages/records/failure.js";
import { NoteFilter } from "../../messages/records/notes.js";
import type { DecodeOptions } from "../../messages/records/options.js";
import { type MessageRecord, note } from "../../messages/records/record.js";
import { SchemaNeeded } from "../../messages/schemas/codec-cache.js";
import { SchemaLoader } from "../../messages/schemas/schema-loader.js";
import { SchemaproofError } from "../../text/errors.js";
import { explainValue } from "./explain-value.js";

/** Yields an explanation for each value. One that cannot be read is followed by a failure event. */
export async function* explain(options: DecodeOptions): AsyncGenerator<ExplanationEvent | FailureEvent | NoteEvent> {
  const input = openInput(options);
  // A reader schema is ignored: only the writer's schema says what the bytes are.
  const loader = await SchemaLoader.open({ ...options, readerSchema: undefined });
  const deadLetters =
    options.deadLetter === undefined ? undefined : new DeadLetterFile(options.deadLetter, options, input.sources);
  const [from, notes] = [new Reader(), new NoteFilter()];
  const attempts: ReadAttempt[] = [];
  const reader = new MessageReader(loader.codecs, "value", options, from, attempts);

  const printer = new ValuePrinter(reader, options);
  const describer = new RecordDescriber(loader.codecs, options);

  /** A registry that does not answer ends the run, but only after the bytes have been shown without their schema. */
  async function read(record: MessageRecord): Promise<MessageFailure | SchemaproofError | undefined> {
    try {
      attempts.length = 0;
      const outcome = catchFailure(() => printer.print(record, new Writer()));
      return outcome instanceof MessageFailure ? outcome : undefined;
    } catch (error) {
      if (!(error instanceof SchemaNeeded)) throw error;
      return loader.load(error).then(
        () => read(record),
        (cause: unknown) => (cause instanceof SchemaproofError ? cause : Promise.reject(cause)),
      );
    }
  }

  try {
    for await (const chunk of input.chunks(new MessageMeasurer(loader, options))) {
      for (const entry of { [Symbol.iterator]: () => readEntries(chunk) }) {
        let cause: Pick<MessageFailure, "reason" | "path"> | undefined;
        if (entry.kind === "note") from.note(entry.text);
        else if (entry.kind === "damage") cause = entry;
        else if (!entry.value) {
          if (entry.loss === undefined) yield { kind: "explanation", position: entry.position, parts: [] };
          else cause = { reason: entry.loss };
        } else {
          const outcome = await read(entry);
          const readFailure =
            outcome instanceof SchemaproofError ? new MessageFailure("The registry gave no schema.") : outcome;
          yield* loader.notes.splice(0);
          yield {
            kind: "explanation",
            position: entry.position,
            ...explainValue(entry.value, attempts.at(-1) ?? {}, readFailure),
          };
          if (outcome instanceof SchemaproofError) throw outcome;
          cause = readFailure;
        }
        yield* from.notes.splice(0).flatMap((text) => notes.pass(note(text, entry.position)) ?? []);
        if (!cause || entry.kind === "note") continue;
        const failure = { ...toFailureEvent(entry, cause), ...(await describer.loadAndDescribe(entry, loader)) };
        deadLetters?.add(toDeadLetter(entry, failure));
        yield failure;
      }
      await chunk.onDone?.();
    }
  } finally {
    deadLetters?.close();
    await input.close();
    await loader.close();
  }
}
