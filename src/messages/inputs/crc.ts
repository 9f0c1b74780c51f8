import { once } from "../../text/collections.js";

const POLYNOMIAL = 0x82f63b78;

/** Slicing-by-4 tables: a byte's contribution to the checksum when 0, 1, 2 or 3 bytes follow it in its word. */
const tables = once(() => {
  const table = new Int32Array(4 * 256);
  for (let index = 0; index < table.length; index++) {
    let crc = index < 256 ? index : (table[index - 256] as number);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    table[index] = crc;
  }
  return table;
});

/** CRC-32C (Castagnoli), the checksum of Kafka's record batches. Node offers only the IEEE CRC-32. */
export function crc32c(bytes: Uint8Array): number {
  const table = tables();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      (table[768 + (crc & 0xff)] as number) ^
      (table[512 + ((crc >>> 8) & 0xff)] as number) ^
      (table[256 + ((crc >>> 16) & 0xff)] as number) ^
      (table[crc >>> 24] as number);
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ (table[(crc ^ view.getUint8(at)) & 0xff] as number);
  return ~crc >>> 0;
}
