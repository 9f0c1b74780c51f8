import { NEWLINE } from "../../formats/wire/writer.js";
import { STRAY_NEWLINE, whyUnframed } from "../framing/diagnose.js";
import { damage, note, THE_LIMIT } from "../record.js";
import { type Chunk, chunkOf } from "./chunk.js";
import type { Window } from "./window.js";

/** How far the message that starts at some place reaches. Only its schema can tell. */
export interface Measure {
  /** `unknown`: its format does not show its end. `truncated`: more bytes may complete it. */
  readonly end: number | "unknown" | "truncated" | "unreadable";
  /** The length of its framing: 0 for none. */
  readonly prefix: number;
  /** It is bare JSON, which white space may follow. */
  readonly isText: boolean;
}

export interface Ruler {
  /** A promise means that a schema is being fetched, after which it is to be asked again. */
  measure(bytes: Buffer, start: number, isBare: boolean): Measure | Promise<void>;
}

/** One message, or several in a row with or without the newlines that a consumer puts between them. */
export async function* rawChunks(file: string, window: Window, ruler: Ruler): AsyncGenerator<Chunk> {
  const run = new Run();
  for (let message = 1; await window.fill(1); ) {
    const { bytes, offset: byte } = window;
    const { bounds, end, stop } = run.split(bytes, window.ended, ruler);
    if (end > 0) yield { kind: "values", file, bytes: window.take(end), bounds, message, byte };
    if (run.isSeparated) yield chunkOf(note(STRAY_NEWLINE, { file }));
    message += bounds.length / 2;
    if (stop instanceof Promise) await stop;
    if (!stop || stop instanceof Promise || end > 0) continue;
    if (stop.end === "truncated" && !window.isFull && (await window.more())) continue;
    if (window.ended && run.wasOpen) continue;

    // The decoder gets these bytes as one message, and says what is wrong with it, if anything is.
    const piece = await window.takeUntil((held, from) => run.nextStart(held, from, stop));
    const hasNewline = run.isSeparated && piece.length > 1 && piece.at(-1) === NEWLINE;
    if (window.bytes.length === 0 && !window.ended) {
      const advice = "Name the kind of input with --input.";
      const hint = stop.prefix > 0 ? advice : whyUnframed(piece, advice);
      yield chunkOf(damage({ file, message, byte }, `No message ends within ${THE_LIMIT}. ${hint}`, piece));
    } else yield { kind: "values", file, bytes: piece, bounds: [0, piece.length - Number(hasNewline)], message, byte };
    message++;
    run.resume();
  }
}

/** What has been learnt of one input. */
class Run {
  isSeparated = false;
  /** The input had not ended when it was last split. */
  wasOpen = false;
  private isBare = false;
  private isText = false;
  private started = false;
  private awaitsSeparator = false;
  private readonly prefixes: Buffer[] = [];

  resume(): void {
    this.awaitsSeparator = false;
  }

  split(
    bytes: Buffer,
    ended: boolean,
    ruler: Ruler,
  ): { bounds: number[]; end: number; stop?: Measure | Promise<void> } {
    const bounds: number[] = [];
    this.wasOpen = !ended;
    for (let at = 0; ; ) {
      at = this.passSeparators(bytes, at, bounds);
      if (at === bytes.length) return { bounds, end: at };
      const measure = ruler.measure(bytes, at, this.isBare);
      if (measure instanceof Promise) return { bounds, end: at, stop: measure };
      const { end, prefix } = measure;
      if (prefix > 0 && end !== "truncated") this.remember(bytes, at, prefix);
      if (typeof end !== "number") return { bounds, end: at, stop: measure };
      [this.isBare, this.isText] = [prefix === 0, measure.isText];
      const follows = end === at ? false : this.follows(bytes, at, end, ended, ruler);
      if (!follows)
        return { bounds, end: at, stop: { ...measure, end: follows === false ? "unreadable" : "truncated" } };
      bounds.push(at, end);
      [at, this.started, this.awaitsSeparator] = [end, true, true];
    }
  }

  /** After its newline, a consumer prints a tombstone as an empty line or as the word. */
  private passSeparators(bytes: Buffer, from: number, bounds: number[]): number {
    let at = from;
    if (this.isText) while (at < bytes.length && (bytes[at] as number) <= 0x20 && bytes[at] !== 0) at++;
    for (let length = this.isBare ? 0 : separatorAt(bytes, at); length > 0; length = separatorAt(bytes, at)) {
      if (!this.started && this.prefixes.length === 0 && !startsMessage(bytes, at + length)) break;
      if (!this.awaitsSeparator || length > 2) bounds.push(at, -1);
      [at, this.isSeparated, this.awaitsSeparator] = [at + length, true, false];
    }
    return at;
  }

  /** Whether what comes after a message can be the next, and is not left over from it. `undefined`: too early to say. */
  private follows(bytes: Buffer, start: number, end: number, ended: boolean, ruler: Ruler): boolean | undefined {
    if (end === bytes.length || this.isText) return true;
    if (this.isBare) {
      const next = this.started || ruler.measure(bytes, end, true);
      if (next === true || next instanceof Promise || typeof next.end === "number") return true;
      return next.end === "truncated" && !ended ? undefined : false;
    }
    const next = end + separatorAt(bytes, end);
    if (next === bytes.length || separatorAt(bytes, next) > 0 || this.isKnown(bytes, next)) return true;
    if (next > end && this.isSeparated) return true;
    if (bytes.length - next < 5) return ended ? false : undefined;
    // Leftover zeros look like a prefix, but the real one then follows closely.
    return bytes[next] === bytes[start] && ![1, 2, 3, 4].some((shift) => this.isKnown(bytes, next + shift));
  }

  /** Where the message after one that cannot be measured seems to start. */
  nextStart(bytes: Buffer, from: number, { end, isText }: Measure): number {
    if (isText) return bytes.includes(NEWLINE, from) ? bytes.indexOf(NEWLINE, from) + 1 : -1;
    if (end === "unknown" || this.prefixes.length === 0) return -1;
    for (let at = Math.max(from, 5); at < bytes.length; at++) {
      if (bytes[at] !== this.prefixes[0]?.[0]) continue;
      // The ids of one registry are close to each other.
      const isAlike =
        bytes[at - 1] === NEWLINE && at + 5 <= bytes.length && bytes.compare(bytes, 0, 3, at, at + 3) === 0;
      if (isAlike || this.isKnown(bytes, at)) return at;
    }
    return -1;
  }

  private remember(bytes: Buffer, at: number, length: number): void {
    if (this.isKnown(bytes, at)) return;
    this.prefixes.unshift(Buffer.from(bytes.subarray(at, at + length)));
    this.prefixes.splice(MOST_PREFIXES);
  }

  private isKnown(bytes: Buffer, at: number): boolean {
    for (const prefix of this.prefixes) {
      let same = 0;
      while (same < prefix.length && bytes[at + same] === prefix[same]) same++;
      if (same === prefix.length) return true;
    }
    return false;
  }
}

const MOST_PREFIXES = 32;

function separatorAt(bytes: Buffer, at: number): number {
  const first = bytes[at] ?? 0;
  if (first === NEWLINE) return 1;
  return first < NEWLINE ? 0 : (/^(null|NULL)?\r?\n/.exec(bytes.toString("latin1", at, at + 6))?.[0].length ?? 0);
}

function startsMessage(bytes: Buffer, at: number): boolean {
  return bytes[at] === 0 && bytes[at + 1] === 0 && at + 5 <= bytes.length;
}
