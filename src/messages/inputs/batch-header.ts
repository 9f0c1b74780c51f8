import { MAX_BYTES } from "../records/record.js";
import { crc32c } from "./crc.js";

export const HEADER_BYTES = 61;

/** A view of a record batch's header. The byte positions are those of Kafka's DefaultRecordBatch. */
export class BatchHeader {
  constructor(
    private readonly bytes: Buffer,
    readonly start: number,
  ) {}

  get baseOffset(): number {
    return this.long(0);
  }

  get lastOffset(): number {
    return this.baseOffset + this.bytes.readInt32BE(this.start + 23);
  }

  /** The size of the whole batch, including its base offset and length fields. */
  get size(): number {
    return 12 + this.bytes.readInt32BE(this.start + 8);
  }

  get magic(): number {
    return this.bytes.readInt8(this.start + 16);
  }

  get codec(): number {
    return this.attributes & 0x07;
  }

  get hasAppendTime(): boolean {
    return (this.attributes & 0x08) !== 0;
  }

  get isTransactional(): boolean {
    return (this.attributes & 0x10) !== 0;
  }

  get isControl(): boolean {
    return (this.attributes & 0x20) !== 0;
  }

  /** Under log-append time, the timestamp of every record. Otherwise the base for the records' timestamp deltas. */
  get timestamp(): number {
    return this.long(this.hasAppendTime ? 35 : 27);
  }

  get producer(): bigint {
    return this.bytes.readBigInt64BE(this.start + 43);
  }

  get count(): number {
    return this.bytes.readInt32BE(this.start + 57);
  }

  /**
   * Whether these bytes look like a header. Other data passes so rarely that this can find the next batch after damage.
   */
  get isPlausible(): boolean {
    const { bytes, start } = this;
    if (bytes[start + 16] !== 2 || start + HEADER_BYTES > bytes.length) return false;
    const { size, count, attributes, baseOffset } = this;
    const hasValidCount = count >= 0 && count <= bytes.readInt32BE(start + 23) + 1;
    const hasValidOffset = baseOffset >= 0 && Number.isSafeInteger(baseOffset) && bytes.readInt32BE(start + 12) >= -1;
    return size >= HEADER_BYTES && size <= MAX_BYTES && attributes < 0x80 && hasValidCount && hasValidOffset;
  }

  /** Whether the header is plausible, the whole batch is present, and its checksum matches. */
  get isIntact(): boolean {
    const { bytes, start } = this;
    if (!this.isPlausible || start + this.size > bytes.length) return false;
    return crc32c(bytes.subarray(start + 21, start + this.size)) === bytes.readUInt32BE(start + 17);
  }

  private get attributes(): number {
    return this.bytes.readUInt16BE(this.start + 21);
  }

  private long(at: number): number {
    return this.bytes.readInt32BE(this.start + at) * 2 ** 32 + this.bytes.readUInt32BE(this.start + at + 4);
  }
}
