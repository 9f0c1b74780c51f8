import { Buffer } from "node:buffer";
import { counted } from "../../text/wording.js";
import { Unreadable } from "./faults.js";

/** A stretch of bytes. Many share one buffer, since a view for each message costs a tenth of its decoding. */
export interface Slice {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
}

export function sliceOf(bytes: Uint8Array): Slice {
  return { bytes, start: 0, end: bytes.length };
}

/** A view, not a copy. */
export function bufferOf({ bytes, start, end }: Slice): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start);
}

/** A position in a message. No method reads past `end`. */
export class Reader {
  bytes: Uint8Array = Buffer.alloc(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  at = 0;
  end = 0;
  /** The halves of the last 64-bit number, kept apart so that reading one allocates nothing. */
  low = 0;
  high = 0;
  /** How many list items that take no bytes the message has claimed so far. */
  emptyItems = 0;
  /** What is worth telling about a message that can be read all the same. */
  readonly notes: string[] = [];

  open(bytes: Uint8Array, start = 0, end = bytes.length): this {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    this.at = start;
    this.end = end;
    this.emptyItems = 0;
    return this;
  }

  note(text: string): void {
    if (this.notes.length < MOST_NOTES && !this.notes.includes(text)) this.notes.push(text);
  }

  /** Moves past some bytes, and gives the place of the first. */
  take(length: number): number {
    const { at } = this;
    if (length > this.end - at) this.lacks(length);
    this.at = at + length;
    return at;
  }

  /** Like `take`, for values that are rare enough to afford a view. */
  buffer(length: number): Buffer {
    const start = this.take(length);
    return bufferOf({ bytes: this.bytes, start, end: this.at });
  }

  /** Reads a varint into `low` and `high`. */
  varint(): void {
    const { bytes, end } = this;
    let { at } = this;
    let low = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      if (at >= end) this.lacksNumber();
      const byte = bytes[at++] as number;
      low |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        this.at = at;
        this.low = low;
        this.high = 0;
        return;
      }
    }
    this.wideVarint(at, low);
  }

  /** A varint as a length, a count or a tag. One past 2^53 is inexact, but no input is that long. */
  unsigned(): number {
    const { at } = this;
    const byte = at < this.end ? (this.bytes[at] as number) : 0x80;
    if (byte >= 0x80) return this.longUnsigned();
    this.at = at + 1;
    return byte;
  }

  /** Reads a zigzag varint into `low` and `high`. */
  zigzag(): void {
    this.varint();
    const { low, high } = this;
    const sign = -(low & 1);
    this.low = ((low >>> 1) | (high << 31)) ^ sign;
    this.high = (high >>> 1) ^ sign;
  }

  /** A zigzag varint as a length, a count or an index. */
  signed(): number {
    const { at } = this;
    const byte = at < this.end ? (this.bytes[at] as number) : 0x80;
    if (byte >= 0x80) return this.longSigned();
    this.at = at + 1;
    return (byte >> 1) ^ -(byte & 1);
  }

  /** `low` and `high` as one signed number. */
  bigint(): bigint {
    return (BigInt(this.high) << 32n) | BigInt(this.low >>> 0);
  }

  lacks(length: number): never {
    const needed = Number.isSafeInteger(length) ? counted(length, "byte") : "more than 2^53 bytes";
    throw new Unreadable(`The message ends early: this needs ${needed}, with ${this.end - this.at} left.`, "truncated");
  }

  private longUnsigned(): number {
    this.varint();
    return this.high === 0 ? this.low >>> 0 : (this.high >>> 0) * 2 ** 32 + (this.low >>> 0);
  }

  private longSigned(): number {
    this.zigzag();
    return this.high === this.low >> 31 ? this.low : this.high * 2 ** 32 + (this.low >>> 0);
  }

  private wideVarint(from: number, first28: number): void {
    const { bytes, end } = this;
    let at = from;
    let low = first28;
    let high = 0;
    for (let shift = 28; shift < 70; shift += 7) {
      if (at >= end) this.lacksNumber();
      const byte = bytes[at++] as number;
      if (shift === 28) low |= byte << 28;
      high |= shift === 28 ? (byte & 0x7f) >> 4 : (byte & 0x7f) << (shift - 32);
      if (byte >= 0x80) continue;
      if (shift === 63 && byte > 1) break;
      this.at = at;
      this.low = low;
      this.high = high;
      return;
    }
    throw new Unreadable("This number has more than 64 bits.");
  }

  private lacksNumber(): never {
    throw new Unreadable(`The message ends early, ${this.at < this.end ? "inside" : "before"} a number.`, "truncated");
  }
}

const MOST_NOTES = 20;
