import { Buffer } from "node:buffer";
import { counted } from "../../../text/wording.js";
import { DecodeError } from "./errors.js";

/**
 * A range of a buffer. Messages share one buffer, since creating a view for each would add a tenth to decoding time.
 */
export interface Slice {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
}

/** Ranges of one buffer, in ascending order. */
export interface Slices {
  readonly bytes: Uint8Array;
  /** The start and the end of each, in pairs. A tombstone's end is -1. */
  readonly bounds: Int32Array;
}

export function toSlice(bytes: Uint8Array): Slice {
  return { bytes, start: 0, end: bytes.length };
}

/** A view, not a copy. */
export function toBuffer({ bytes, start, end }: Slice): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start);
}

/** A cursor over bytes. No method reads past `end`. */
export class Reader {
  bytes: Uint8Array = Buffer.alloc(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  at = 0;
  end = 0;
  /** The halves of the last 64-bit integer that was read. They are fields so that reading one allocates nothing. */
  low = 0;
  high = 0;
  /**
   * How many zero-byte list items the message has declared so far. Its length does not bound these, so a limit must.
   */
  emptyItems = 0;
  /** Warnings about a message that could still be read, such as an unknown field. */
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
    if (this.notes.length < MAX_NOTES && !this.notes.includes(text)) this.notes.push(text);
  }

  /** Consumes `length` bytes, and returns the offset of the first. */
  take(length: number): number {
    const { at } = this;
    if (length > this.end - at) this.lacks(length);
    this.at = at + length;
    return at;
  }

  /** Like `take`, but returns a view. That allocates, so it is for rare values. */
  buffer(length: number): Buffer {
    const start = this.take(length);
    return toBuffer({ bytes: this.bytes, start, end: this.at });
  }

  /** Reads a varint into `low` and `high`. */
  varint(): void {
    const { bytes, end } = this;
    let { at } = this;
    let low = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      if (at >= end) this.throwTruncatedNumber();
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

  /** Reads a varint that is a length, a count or a tag. It is inexact above 2^53, but no input is that long. */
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

  /** Reads a zigzag varint that is a length, a count or an index. */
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

  /** Throws the error for a message that has fewer than `length` bytes left. */
  lacks(length: number): never {
    const needed = Number.isSafeInteger(length) ? counted(length, "byte") : "more than 2^53 bytes";
    throw new DecodeError(
      `The message ends early: this needs ${needed}, with ${this.end - this.at} left.`,
      "truncated",
    );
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
      if (at >= end) this.throwTruncatedNumber();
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
    throw new DecodeError("This number has more than 64 bits.");
  }

  private throwTruncatedNumber(): never {
    throw new DecodeError(`The message ends early, ${this.at < this.end ? "inside" : "before"} a number.`, "truncated");
  }
}

const MAX_NOTES = 20;
