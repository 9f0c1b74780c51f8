// Kafka Streams appends a window's times to the key, as big-endian milliseconds. Nothing marks such a key, so it is
// recognised by times that are plausible, and is always printed in base64 as well.
import type { Slice } from "../../formats/shared/wire/reader.js";
import { toBuffer } from "../../formats/shared/wire/reader.js";

export interface WindowedKey {
  /** The key that the application gave. */
  readonly inner: Slice;
  readonly times: { readonly start: string; readonly end?: string; readonly sequence?: number };
}

const [EARLIEST, LATEST] = [Date.UTC(2001, 0), Date.UTC(2100, 0)];

/** The ways in which a key may be windowed. A session's layout also ends as a time window's does, so it comes first. */
export function splitWindowedKey(key: Slice): WindowedKey[] {
  const bytes = toBuffer(key);
  const timeBeforeEnd = (distance: number): string | undefined => {
    const time = bytes.length > distance ? Number(bytes.readBigInt64BE(bytes.length - distance)) : 0;
    return time >= EARLIEST && time < LATEST ? new Date(time).toISOString() : undefined;
  };
  const without = (length: number): Slice => ({ ...key, end: key.end - length });
  const [start, sessionEnd, storedStart] = [8, 16, 12].map(timeBeforeEnd);
  const layouts: WindowedKey[] = [];
  if (start && sessionEnd && start <= sessionEnd)
    layouts.push({ inner: without(16), times: { start, end: sessionEnd } });
  if (start) layouts.push({ inner: without(8), times: { start } });
  // A window store's changelog adds a sequence number.
  if (storedStart)
    layouts.push({ inner: without(12), times: { start: storedStart, sequence: bytes.readInt32BE(bytes.length - 4) } });
  return layouts;
}
