// One record inside a Kafka record batch.
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { type Reader, type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import { isFramingHeader, mayBeFramingHeader } from "../framing/headers.js";

export interface StoredRecord {
  readonly timestampDelta: number;
  readonly offsetDelta: number;
  readonly key: Slice | null;
  readonly value: Slice | null;
  readonly headers: readonly StoredHeader[];
}

/** Its name stays bytes, since making strings would cost more than decoding the value. */
interface StoredHeader {
  readonly name: Slice | null;
  readonly value: Slice | null;
}

export function readRecord(from: Reader): StoredRecord {
  const length = from.signed();
  const end = from.at + length;
  from.take(1);
  const timestampDelta = from.signed();
  const offsetDelta = from.signed();
  const key = readBytes(from);
  const value = readBytes(from);
  const headers: StoredHeader[] = [];
  for (let left = from.signed(); left > 0; left--) headers.push({ name: readBytes(from), value: readBytes(from) });
  if (from.at !== end) throw new DecodeError("A record does not end where its length says.");
  return { timestampDelta, offsetDelta, key, value, headers };
}

function readBytes(from: Reader): Slice | null {
  const length = from.signed();
  return length < 0 ? null : { bytes: from.bytes, start: from.take(length), end: from.at };
}

/** Whether the header may say how the record's key or value is to be read. */
export function namesSchema({ name }: StoredHeader): boolean {
  return name !== null && mayBeFramingHeader(name) && isFramingHeader(toBuffer(name).toString());
}
