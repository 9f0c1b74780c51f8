import { NEWLINE } from "../../formats/shared/wire/writer.js";
import { isText } from "../framing/diagnose.js";
import type { Measure, SchemaHelp } from "./stream/schema-help.js";
import { skipZeros } from "./zero-padding.js";

/** Finds the message boundaries of one input, helped by the framing prefixes and separators seen so far. */
export class RawSplitter {
  isSeparated = false;
  /** Whether more input could still arrive at the last call of `split`. */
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
    measurer: SchemaHelp,
    readableZeros: number,
  ): { bounds: number[]; end: number; stop?: Measure | Promise<void>; isAtZeros?: boolean } {
    const bounds: number[] = [];
    this.wasOpen = !ended;
    for (let at = 0; ; ) {
      at = this.skipSeparators(bytes, at, bounds);
      if (at === bytes.length) return { bounds, end: at };
      const measure = measurer.measure(bytes, at, this.isBare);
      if (measure instanceof Promise) return { bounds, end: at, stop: measure };
      const { end, prefix } = measure;
      if (bytes[at] === 0 && at >= readableZeros && mayBePadding(bytes, at, measure))
        return { bounds, end: at, stop: measure, isAtZeros: true };
      if (prefix > 0 && end !== "truncated") this.rememberPrefix(bytes, at, prefix);
      if (typeof end !== "number") return { bounds, end: at, stop: measure };
      [this.isBare, this.isText] = [prefix === 0, measure.isText];
      const isBoundary = end === at ? false : this.isBoundary(bytes, at, end, ended, measurer);
      if (!isBoundary)
        return { bounds, end: at, stop: { ...measure, end: isBoundary === false ? "unreadable" : "truncated" } };
      bounds.push(at, end);
      [at, this.started, this.awaitsSeparator] = [end, true, true];
    }
  }

  /**
   * Skips newlines between messages. A consumer prints a tombstone as an empty line or `null`; those go into `bounds`.
   */
  private skipSeparators(bytes: Buffer, from: number, bounds: number[]): number {
    let at = from;
    if (this.isText) while (at < bytes.length && (bytes[at] as number) <= 0x20 && bytes[at] !== 0) at++;
    for (let length = this.isBare ? 0 : separatorLength(bytes, at); length > 0; length = separatorLength(bytes, at)) {
      if (!this.started && this.prefixes.length === 0 && !startsMessage(bytes, at + length)) break;
      if (!this.awaitsSeparator || length > 2) bounds.push(at, -1);
      [at, this.isSeparated, this.awaitsSeparator] = [at + length, true, false];
    }
    return at;
  }

  /**
   * Whether the bytes at `end` can start a message, rather than being left over from this one. `undefined`: need more.
   */
  private isBoundary(
    bytes: Buffer,
    start: number,
    end: number,
    ended: boolean,
    measurer: SchemaHelp,
  ): boolean | undefined {
    if (end === bytes.length || this.isText) return true;
    if (this.isBare) {
      const next = this.started || measurer.measure(bytes, end, true);
      if (next === true || next instanceof Promise || typeof next.end === "number") return true;
      return next.end === "truncated" && !ended ? undefined : false;
    }
    const next = end + separatorLength(bytes, end);
    if (next === bytes.length || separatorLength(bytes, next) > 0 || this.hasKnownPrefix(bytes, next)) return true;
    if (next > end && (this.isSeparated || isTextLine(bytes, next))) return true;
    if (bytes.length - next < 5) return ended ? false : undefined;
    // Leftover zeros can look like a prefix, but then a known prefix follows within four bytes.
    return bytes[next] === bytes[start] && ![1, 2, 3, 4].some((shift) => this.hasKnownPrefix(bytes, next + shift));
  }

  /** Guesses where the next message starts, after one that could not be measured. Returns -1 if there is no clue. */
  findNextStart(bytes: Buffer, from: number, measure: Measure): number {
    if (measure.isText) return bytes.includes(NEWLINE, from) ? bytes.indexOf(NEWLINE, from) + 1 : -1;
    if (measure.end === "unknown" || this.prefixes.length === 0) return -1;
    for (let at = Math.max(from, 5); at < bytes.length; at++) {
      if (bytes[at] !== this.prefixes[0]?.[0]) continue;
      // One registry's ids are close together, so their high bytes match those of the current message.
      const hasSimilarPrefix =
        bytes[at - 1] === NEWLINE && at + 5 <= bytes.length && bytes.compare(bytes, 0, 3, at, at + 3) === 0;
      if (hasSimilarPrefix || this.hasKnownPrefix(bytes, at)) return at;
    }
    return -1;
  }

  /** Where the message after a run of zeros starts, since its prefix starts with zeros too. */
  findStartAfterZeros(bytes: Buffer, run: number): number {
    if (this.isBare || separatorLength(bytes, run) > 0) return run;
    const known = [1, 2, 3, 4, 5, 6, 7, 8].find((back) => back < run && this.hasKnownPrefix(bytes, run - back));
    return run - (known ?? 4);
  }

  private rememberPrefix(bytes: Buffer, at: number, length: number): void {
    if (this.hasKnownPrefix(bytes, at)) return;
    this.prefixes.unshift(Buffer.from(bytes.subarray(at, at + length)));
    this.prefixes.splice(MAX_PREFIXES);
  }

  private hasKnownPrefix(bytes: Buffer, at: number): boolean {
    for (const prefix of this.prefixes) {
      let same = 0;
      while (same < prefix.length && bytes[at + same] === prefix[same]) same++;
      if (same === prefix.length) return true;
    }
    return false;
  }
}

const MAX_PREFIXES = 32;

/** The longest prefix that starts with a zero is Apicurio's. Zeros for all of it would be the id 0. */
const LONGEST_PREFIX = 9;

function mayBePadding(bytes: Buffer, at: number, { end, prefix }: Measure): boolean {
  const zerosEnd = skipZeros(bytes, at, typeof end === "number" && prefix === 0 ? end : at + LONGEST_PREFIX);
  if (typeof end === "number" && prefix === 0) return end > at && zerosEnd === end;
  return (
    (prefix > 0 || end !== "truncated") &&
    (zerosEnd === at + LONGEST_PREFIX || (prefix > 0 && zerosEnd === bytes.length))
  );
}

function separatorLength(bytes: Buffer, at: number): number {
  const first = bytes[at] ?? 0;
  if (first === NEWLINE) return 1;
  return first < NEWLINE ? 0 : (/^(null|NULL)?\r?\n/.exec(bytes.toString("latin1", at, at + 6))?.[0].length ?? 0);
}

/** A topic may have text messages among its framed ones. */
function isTextLine(bytes: Buffer, at: number): boolean {
  const end = (bytes[at] ?? 0) < 0x20 ? -1 : bytes.indexOf(NEWLINE, at);
  return end > at && isText(bytes.subarray(at, end));
}

function startsMessage(bytes: Buffer, at: number): boolean {
  return bytes[at] === 0 && bytes[at + 1] === 0 && at + 5 <= bytes.length;
}
