// A wire type fits several declared types. Without a schema, a value is shown in each reading that is plausible.
import { type Buffer, isUtf8 } from "node:buffer";
import { counted } from "../../../text/wording.js";
import { shortestFloat } from "../../shared/wire/json-numbers.js";
import type { Reader } from "../../shared/wire/reader.js";

/** A negative `int32` or `int64` fills all 64 bits. Any other number may just as well be a zigzag `sint`. */
export function describeVarint(from: Reader): string {
  from.varint();
  const signed = from.bigint();
  if (signed < 0n) return `${signed} (unsigned ${BigInt.asUintN(64, signed)})`;
  return signed === 0n ? "0" : `${signed} (zigzag ${(signed >> 1n) ^ -(signed & 1n)})`;
}

/** The bits of an everyday integer make a float that is tiny, huge or NaN, so a float's size tells the two apart. */
export function describeFixed(from: Reader, bits: 32 | 64): string {
  const [at, { view }] = [from.take(bits / 8), from];
  const signed = bits === 32 ? BigInt(view.getInt32(at, true)) : view.getBigInt64(at, true);
  const float = bits === 32 ? shortestFloat(view.getFloat32(at, true)) : view.getFloat64(at, true);
  const asInteger = `fixed${bits} ${BigInt.asUintN(bits, signed)}${signed < 0n ? `, signed ${signed}` : ""}`;
  const isPlausible = Math.abs(float) >= 1e-9 && Math.abs(float) <= 1e18;
  return isPlausible ? `${bits === 32 ? "float" : "double"} ${float} (${asInteger})` : asInteger;
}

export function describeBytes(bytes: Buffer): string {
  const isText = isUtf8(bytes) && !/[^\P{Cc}\t\r\n]/u.test(bytes.toString());
  return isText ? JSON.stringify(bytes.toString()) : `${counted(bytes.length, "byte")}, or a packed list`;
}

/** Text without even a tab or a line break. Those are also the commonest tags, and so are a sign of a message. */
export function isPlainText(bytes: Buffer): boolean {
  return !bytes.some((byte) => byte < 0x20) && isUtf8(bytes);
}
