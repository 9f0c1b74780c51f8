// A decimal is stored as its unscaled number, in big-endian two's complement.
import type { Buffer } from "node:buffer";

export function toInteger(bytes: Buffer): bigint {
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString("hex")}`));
}

/** A string that JSON, YAML and Avro IDL all read alike, or `undefined` if the size is too small. */
export function toEscapedBytes(unscaled: bigint, size: number | undefined): string | undefined {
  const needed = ((unscaled < 0n ? ~unscaled : unscaled).toString(2).length >> 3) + 1;
  const length = size ?? needed;
  const hex = BigInt.asUintN(8 * length, unscaled).toString(16);
  return length < needed ? undefined : `"${hex.padStart(2 * length, "0").replace(/../g, "\\u00$&")}"`;
}

export function countDigits(number: bigint): number {
  return `${number < 0n ? -number : number}`.length;
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = `${unscaled < 0n ? -unscaled : unscaled}`.padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`}`;
}
