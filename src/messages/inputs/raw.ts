import { NEWLINE } from "../../formats/shared/wire/writer.js";
import { STRAY_NEWLINE, whyUnframed } from "../framing/diagnose.js";
import { damage, type Entry, note, THE_LIMIT } from "../records/record.js";
import { type Chunk, createChunk } from "./chunk.js";
import { looksDelimited } from "./delimited.js";
import { detectLengths } from "./length-prefixed.js";
import { RawSplitter } from "./raw-splitter.js";
import { CONSUMER_TRAILER, TRAILER_NOTE } from "./stream/lines.js";

import type { InputReader, ReadContext } from "./stream/reader.js";
import type { Window } from "./stream/window.js";
import { ZeroPadding } from "./zero-padding.js";

/** One message, or several in a row, with or without the newlines that a console consumer puts between them. */
export const raw: InputReader<Chunk | readonly Entry[]> = {
  isBinary: true,
  detect({ bytes, text, isText, startsAsJson }, { isBare }) {
    // Too few bytes have arrived for any guess.
    if (isText ? !startsAsJson && !/\S[ \t]*[\r\n]/.test(text) : bytes.length < 5) return { isCertain: false };
    return !isText && detectLengths(bytes, isBare) === "possible" ? { alternative: "length-prefixed" } : {};
  },
  read: rawChunks,
};

const DELIMITED_HINT =
  "This input looks like Protobuf messages that each follow a varint length. If so, give --input delimited.";

async function* rawChunks(window: Window, { file, help }: ReadContext): AsyncGenerator<Chunk | readonly Entry[]> {
  const [splitter, padding] = [new RawSplitter(), new ZeroPadding(window)];
  for (let message = 1; await window.fill(1); ) {
    const { bytes, offset: byte } = window;
    const { bounds, end, stop, isAtZeros } = splitter.split(bytes, window.ended, help, padding.readableBytes);
    if (end > 0) yield { kind: "values", file, bytes: window.take(end), bounds: new Int32Array(bounds), message, byte };
    if (splitter.isSeparated) yield createChunk(note(STRAY_NEWLINE, { file }));
    message += bounds.length / 2;
    if (stop instanceof Promise) await stop;
    if (!stop || stop instanceof Promise || end > 0) continue;
    if (isAtZeros) {
      // A pipe may have brought only the zeros with which a prefix starts.
      if (stop.prefix > 0 && bytes.length < 16 && (await window.more())) continue;
      const isOnlyMessage = byte === 0 && stop.end === bytes.length;
      const size = typeof stop.end === "number" && (stop.prefix === 0 || isOnlyMessage) ? stop.end : undefined;
      const findNext = (run: number): number => splitter.findStartAfterZeros(window.bytes, run);
      yield await padding.judge({ file, message, byte }, size, findNext);
      continue;
    }
    const [trailer] = (splitter.isSeparated && CONSUMER_TRAILER.exec(bytes.toString("latin1", 0, 64))) || [];
    if (trailer) {
      window.take(trailer.length);
      yield [note(TRAILER_NOTE, { file })];
      continue;
    }
    if (stop.end === "truncated" && !window.isFull && (await window.more())) continue;
    if (window.ended && splitter.wasOpen) continue;

    // The end could not be measured. Pass the bytes on as one message, and let the decoder report any error.
    const piece = await window.takeUntil((buffered, from) => splitter.findNextStart(buffered, from, stop));
    if (byte === 0 && looksDelimited(piece)) yield [note(DELIMITED_HINT, { file })];
    const hasNewline = splitter.isSeparated && piece.length > 1 && piece.at(-1) === NEWLINE;
    if (window.bytes.length === 0 && !window.ended) {
      const advice = "Name the kind of input with --input.";
      const hint = stop.prefix > 0 ? advice : whyUnframed(piece, advice);
      yield createChunk(damage({ file, message, byte }, `No message ends within ${THE_LIMIT}. ${hint}`, piece));
    } else
      yield {
        kind: "values",
        file,
        bytes: piece,
        bounds: Int32Array.of(0, piece.length - Number(hasNewline)),
        message,
        byte,
      };
    message++;
    splitter.resume();
  }
}
