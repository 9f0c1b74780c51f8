// What generated code calls.
import { Unreadable } from "../../wire/faults.js";
import { CLOSE_BRACE, COLON, OPEN_BRACE, QUOTE, type Writer } from "../../wire/writer.js";
import type { ValueType } from "./descriptors.js";
import { NULL_VALUE } from "./well-known.js";

/** The JSON of a scalar or an enum that is absent. */
export function zeroOf(type: ValueType): string {
  if (type.kind === "scalar") return type.zero;
  if (type.kind !== "enum" || type.fullName === NULL_VALUE) return "null";
  return JSON.stringify((type.constants.find(({ number }) => number === 0) ?? type.constants[0])?.name ?? 0);
}

export function undefinedType(name: string): never {
  throw new Unreadable(`This field is of the type ${name}, which the schema does not define.`);
}

/** Ends an object that began at `start`, each of whose members has a comma in front. */
export function closeObject(out: Writer, start: number): void {
  if (out.at === start) out.byte(OPEN_BRACE);
  else out.bytes[start] = OPEN_BRACE;
  out.byte(CLOSE_BRACE);
}

/** Makes a key of the value that was written from `start` on. False if the map may have that key already. */
export function closeKey(out: Writer, start: number, hashes: Set<number>): boolean {
  if (out.bytes[start] !== QUOTE) out.ascii(`"${out.cut(start)}"`);
  const { bytes, at: end } = out;
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  out.byte(COLON);
  const { size } = hashes;
  return hashes.add(hash).size > size;
}
