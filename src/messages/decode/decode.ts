import { DeadLetterFile } from "../dead-letter.js";
import type { MessageEvent } from "../events.js";
import { inputOf } from "../inputs/input.js";
import { NoteFilter } from "../notes.js";
import type { DecodeOptions } from "../options.js";
import { watchCores } from "./cores.js";
import { piecesOf } from "./pipeline.js";
import { Session } from "./session.js";

export async function* decode(options: DecodeOptions): AsyncGenerator<MessageEvent> {
  const { framing, keyFormat, envelope, protoNames, message, json, deadLetter, cwd = "" } = options;
  const settings = {
    framing,
    keyFormat,
    envelope,
    protoNames,
    message,
    json,
    keepsDeadLetters: deadLetter !== undefined,
  };
  const input = inputOf(options);
  const { sources } = input;
  const free = watchCores();
  const threads = (): number => options.threads ?? free();
  const size = sources.reduce((sum, source) => sum + (source.size ?? 0), 0);
  const session = await Session.open(options);
  const deadLetters = deadLetter === undefined ? undefined : new DeadLetterFile(deadLetter, cwd, sources);
  const notes = new NoteFilter();
  try {
    for await (const { bytes, count, remarks } of piecesOf(input.chunks(session), session, settings, {
      threads,
      size,
    })) {
      let given = { at: 0, count: 0 };
      for (const remark of remarks) {
        const event = remark.event.kind === "note" ? notes.pass(remark.event) : remark.event;
        if (!event) continue;
        if (remark.at > given.at)
          yield { kind: "output", bytes: bytes.subarray(given.at, remark.at), count: remark.count - given.count };
        given = remark;
        if (remark.deadLetter) deadLetters?.add(remark.deadLetter);
        yield event;
      }
      if (bytes.length > given.at)
        yield { kind: "output", bytes: bytes.subarray(given.at), count: count - given.count };
    }
  } finally {
    deadLetters?.close();
    await input.close();
    await session.close();
  }
}
