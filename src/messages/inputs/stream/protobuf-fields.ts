// Protobuf does not show where a message ends, but its fields do show where one cannot end.
import { LOWEST_TAG, readIndexes } from "../../../formats/protobuf/codec/prefix-bytes.js";
import { skipValue } from "../../../formats/protobuf/codec/tags.js";
import { asDecodeError } from "../../../formats/shared/wire/body.js";
import { Reader } from "../../../formats/shared/wire/reader.js";

/** The positions up to `end` at which a message could end. Its body, or its message indexes, start at `start`. */
export function* fieldBoundaries(bytes: Buffer, start: number, end: number, isFramed: boolean): Generator<number> {
  const from = new Reader().open(bytes, start, end);
  if (isFramed && (bytes[start] ?? 0) < LOWEST_TAG && !readIndexes(from, true)) return;
  try {
    for (yield from.at; from.at < end; yield from.at) skipValue(from, from.unsigned(), 0);
  } catch (error) {
    // This rethrows anything but a decoding error.
    asDecodeError(error);
  }
}

export function isWholeFields(bytes: Buffer, start: number, end: number, isFramed: boolean): boolean {
  for (const at of fieldBoundaries(bytes, start, end, isFramed)) if (at === end) return true;
  return false;
}
