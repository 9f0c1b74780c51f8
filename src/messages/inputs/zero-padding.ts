import { counted } from "../../text/wording.js";
import type { Position } from "../records/events.js";
import { damage, type Entry, note } from "../records/record.js";
import { QUIET_PIPE_MS, type Window } from "./stream/window.js";

/** An input may end in this many messages of zeros. More are taken for padding. */
const MAX_LAST_MESSAGES = 2;
/** A run of this size is padding wherever it is. */
const LONG_RUN_BYTES = 64 * 1024;

const WAY_OUT = "Lines of hex or base64 leave no doubt where each message ends.";

/**
 * Zeros read as messages in every input whose messages are stored back to back: as empty ones, or as records of zeros.
 * Such messages do occur, so a reader stops before the first, and lets this class judge the whole run.
 */
export class ZeroPadding {
  private readableUntil = 0;

  constructor(private readonly window: Window) {}

  /** How many bytes at the window's start have been judged to be messages. */
  get readableBytes(): number {
    return this.readableUntil - this.window.offset;
  }

  /**
   * Takes the zeros at the window's start as damage, or allows them. `messageBytes` is the size of one message of zeros,
   * if they can be that. `findNext` says where the next message starts, if it may start with zeros itself.
   */
  async judge(
    position: Position,
    messageBytes: number | undefined,
    findNext = (run: number): number => run,
  ): Promise<Entry[]> {
    const { window } = this;
    const run = await this.measureRun(LONG_RUN_BYTES);
    const isLast = window.ended && run === window.bytes.length;
    const count = run / (messageBytes ?? Number.NaN);
    if (messageBytes && run < LONG_RUN_BYTES && (!isLast || (Number.isInteger(count) && count <= MAX_LAST_MESSAGES))) {
      this.readableUntil = window.offset + run;
      const isDoubtful = count >= 2 || (isLast && window.offset > 0);
      return isDoubtful ? [note(`Zero bytes are read as messages, but may be padding. ${WAY_OUT}`, position)] : [];
    }

    let skipped = 0;
    let rest = run;
    // A gigabyte of zeros is counted, and not kept.
    for (; rest >= LONG_RUN_BYTES; rest = await this.measureRun(LONG_RUN_BYTES))
      skipped += window.take(rest - (rest % 4) - 64).length;
    const bytes = window.take(rest === window.bytes.length ? rest : Math.max(1, findNext(rest)));
    const reason = `${counted(skipped + bytes.length, "zero byte")} here are taken for padding, and not for messages. ${WAY_OUT}`;
    return [damage(position, skipped + bytes.length === 1 ? reason.replace(" are ", " is ") : reason, bytes)];
  }

  private async measureRun(enough: number): Promise<number> {
    const { window } = this;
    let run = 0;
    do run = skipZeros(window.bytes, run);
    while (run === window.bytes.length && run < enough && (await window.more(QUIET_PIPE_MS)));
    return run;
  }
}

/** The position of the first byte from `start` on that is not zero, or `end`. */
export function skipZeros(bytes: Buffer, start: number, end = bytes.length): number {
  let at = start;
  while (at < end && bytes[at] === 0) at++;
  return at;
}
