// Helpers for compile.ts and for the code that it generates.
import { DecodeError } from "../../shared/wire/errors.js";
import { CLOSE_BRACE, COLON, OPEN_BRACE, QUOTE, type Writer } from "../../shared/wire/writer.js";
import type { CodecEnum } from "./model.js";

/** The warning for a number that a closed enum has no constant for. */
export function describeClosedEnum({ fullName }: CodecEnum): string {
  return `A number is no constant of ${fullName}. That enum is closed, so a consumer sets the value aside as an unknown field.`;
}

export function throwUndefinedType(name: string): never {
  throw new DecodeError(`This field is of the type ${name}, which the schema does not define.`);
}

/** Ends the object that began at `start`. Each member was written with a leading comma; the first becomes the brace. */
export function closeObject(out: Writer, start: number): void {
  if (out.at === start) out.byte(OPEN_BRACE);
  else out.bytes[start] = OPEN_BRACE;
  out.byte(CLOSE_BRACE);
}

/**
 * Turns the value written since `start` into a JSON key. Returns false if the map already has a key with the same hash
 * (FNV-1a). A collision is harmless, since it only sends the message down the slower, merging path.
 */
export function closeKey(out: Writer, start: number, hashes: Set<number>): boolean {
  if (out.bytes[start] !== QUOTE) out.ascii(`"${out.cut(start)}"`);
  const { bytes, at: end } = out;
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  out.byte(COLON);
  const { size } = hashes;
  return hashes.add(hash).size > size;
}
