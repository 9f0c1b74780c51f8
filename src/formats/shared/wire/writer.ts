import { Buffer } from "node:buffer";
import { DecodeError } from "./errors.js";
import { describeSizeLimit, MAX_MESSAGE_MIB } from "./size-limit.js";
import { SpareBuffer } from "./spare-buffer.js";

/** Spare bytes past `limit`, since fast paths store a whole word even when they reserved less. */
const SLACK = 8;
const MAX_RESULT_MIB = 2 * MAX_MESSAGE_MIB;

/** A growing buffer for JSON text or for an encoded message. */
export class Writer {
  bytes: Buffer;
  view: DataView;
  at = 0;
  /** How far `at` may go before the buffer must grow. */
  limit: number;
  private readonly spare = new SpareBuffer();

  constructor(private readonly capacity = 256) {
    this.bytes = Buffer.allocUnsafeSlow(capacity + SLACK);
    this.view = new DataView(this.bytes.buffer);
    this.limit = capacity;
  }

  /** Makes room for `length` bytes and returns the offset to write at. This may replace `bytes` and `view`. */
  reserve(length: number): number {
    if (this.at + length > this.limit) this.grow(length);
    return this.at;
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.bytes[at] = value;
    this.at = at + 1;
  }

  /** Like `append`, for a few bytes, where a loop is faster than a call into the runtime. */
  short(bytes: Uint8Array): void {
    const { length } = bytes;
    const at = this.reserve(length);
    const target = this.bytes;
    for (let index = 0; index < length; index++) target[at + index] = bytes[index] as number;
    this.at = at + length;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  ascii(text: string): void {
    const { length } = text;
    const at = this.reserve(length);
    const { bytes } = this;
    if (length > 48) bytes.write(text, at, "latin1");
    else for (let index = 0; index < length; index++) bytes[at + index] = text.charCodeAt(index);
    this.at = at + length;
  }

  text(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.at += this.bytes.write(text, this.at);
  }

  /** Writes the low 64 bits of a number as a varint. */
  varint(value: number | bigint): void {
    let rest = BigInt.asUintN(64, BigInt(value));
    for (; rest >= 0x80n; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest));
  }

  zigzag(value: number | bigint): void {
    const wide = BigInt(value);
    this.varint((wide << 1n) ^ (wide >> 63n));
  }

  /** Writes a little-endian number of 4 or 8 bytes, with one of the view's setters. */
  fixed(width: 4 | 8, set: (view: DataView, at: number) => void): void {
    const at = this.reserve(width);
    set(this.view, at);
    this.at = at + width;
  }

  /** Ends a JSON list or object whose members each have a trailing comma. The bracket replaces the last comma. */
  close(bracket: number): void {
    if (this.bytes[this.at - 1] === COMMA) this.bytes[this.at - 1] = bracket;
    else this.byte(bracket);
  }

  /** Removes everything from the offset `from` on, and returns a copy of it. */
  cut(from: number): Buffer {
    const removed = Buffer.from(this.bytes.subarray(from, this.at));
    this.at = from;
    return removed;
  }

  /** Returns all that was written, in a buffer that nothing else uses, and resets the writer. */
  detach(): Uint8Array {
    const written = this.bytes.subarray(0, this.at);
    this.at = 0;
    // Copying a small result is cheaper than allocating a new large buffer.
    if (written.length < this.capacity / 8) return new Uint8Array(written);
    this.allocate(this.capacity);
    return written;
  }

  /** Takes back what `detach` has returned, to write into it again. */
  recycle({ buffer }: Uint8Array): void {
    if (buffer.byteLength >= this.capacity + SLACK) this.spare.keep(Buffer.from(buffer));
  }

  private grow(length: number): void {
    const maxBytes = MAX_RESULT_MIB * 2 ** 20;
    if (this.at + length > maxBytes)
      throw new DecodeError(`The result would pass ${describeSizeLimit(MAX_RESULT_MIB)}.`);
    const old = this.bytes;
    this.allocate(Math.min(maxBytes, Math.max(2 * this.limit, this.at + length + this.capacity)));
    old.copy(this.bytes, 0, 0, this.at);
  }

  private allocate(capacity: number): void {
    this.bytes = this.spare.allocate(capacity + SLACK);
    this.view = new DataView(this.bytes.buffer);
    this.limit = this.bytes.length - SLACK;
  }
}

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const NEWLINE = 0x0a;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
