import type { IdTally } from "../../messages/decoder/id-tally.js";
import { MessageMeasurer } from "../../messages/decoder/measurer.js";
import { openInput } from "../../messages/input.js";
import { DeadLetterFile } from "../../messages/inputs/dead-letter.js";
import type { MessageEvent } from "../../messages/records/events.js";
import { NoteFilter } from "../../messages/records/notes.js";
import type { DecodeOptions, DecodeSettings } from "../../messages/records/options.js";
import { SchemaLoader } from "../../messages/schemas/schema-loader.js";
import type { SchemaSource } from "../../messages/schemas/schema-source.js";
import { watchCores } from "./cores.js";
import { decodeChunks } from "./pipeline.js";

/** Given `stats`, it counts the messages there in place of printing them. Its caller then closes `stats.source`. */
export async function* decode(
  options: DecodeOptions,
  stats?: { readonly tally: IdTally; readonly source: SchemaSource },
): AsyncGenerator<MessageEvent> {
  const { deadLetter } = options;
  const settings = {
    ...pickSettings(options),
    countsIds: stats !== undefined,
    keepsDeadLetters: deadLetter !== undefined,
  };
  const input = openInput(options);
  const { sources } = input;
  const idleCores = watchCores();
  const threads = (): number => options.threads ?? idleCores();
  const size = sources.reduce((sum, source) => sum + (source.size ?? 0), 0);
  const loader = await SchemaLoader.open(options, stats?.source);
  const deadLetters = deadLetter === undefined ? undefined : new DeadLetterFile(deadLetter, options, sources);
  const notes = new NoteFilter();
  try {
    const chunks = input.chunks(new MessageMeasurer(loader, options));
    for await (const { bytes, count, events, ids } of decodeChunks(chunks, loader, settings, {
      threads,
      size,
      reuseBuffers: options.reuseBuffers ?? false,
    })) {
      yield* loader.notes.splice(0);
      if (ids) stats?.tally.merge(ids);
      // Split the output at each failure or note, so that events come in the order of the input.
      let yielded = { at: 0, count: 0 };
      for (const placed of events) {
        const event = placed.event.kind === "note" ? notes.pass(placed.event) : placed.event;
        if (!event) continue;
        if (placed.at > yielded.at && !ids)
          yield { kind: "output", bytes: bytes.subarray(yielded.at, placed.at), count: placed.count - yielded.count };
        yielded = placed;
        if (placed.deadLetter) deadLetters?.add(placed.deadLetter);
        yield event;
      }
      if (bytes.length > yielded.at)
        yield { kind: "output", bytes: bytes.subarray(yielded.at), count: count - yielded.count };
    }
  } finally {
    deadLetters?.close();
    await input.close();
    if (!stats) await loader.close();
  }
}

/** Only plain data can be sent to a worker thread. The type makes sure that no setting is forgotten. */
function pickSettings(options: DecodeSettings): { [Name in keyof Required<DecodeSettings>]: DecodeSettings[Name] } {
  const { framing, keyFormat, envelope, protoNames, message, json, connectTypes, showUnframed, trustBytes } = options;
  return { framing, keyFormat, envelope, protoNames, message, json, connectTypes, showUnframed, trustBytes };
}
