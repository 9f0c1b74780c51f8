import { Buffer } from "node:buffer";
import { type AvroType, isNamed } from "../schema/model.js";

const POLYNOMIAL = 0xc15d213aa4d7a795n;

/** CRC-64-AVRO of the Parsing Canonical Form, in the byte order of single-object encoding. */
export function computeFingerprint(type: AvroType): Buffer {
  let crc = POLYNOMIAL;
  for (const byte of Buffer.from(JSON.stringify(toCanonicalForm(type, new Set())))) {
    crc ^= BigInt(byte);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1n) ^ (crc & 1n ? POLYNOMIAL : 0n);
  }
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(crc);
  return bytes;
}

function toCanonicalForm(type: AvroType, defined: Set<string>): unknown {
  if (type.kind === "union") return type.branches.map((branch) => toCanonicalForm(branch.type, defined));
  if (type.kind === "array") return { type: "array", items: toCanonicalForm(type.element.type, defined) };
  if (type.kind === "map") return { type: "map", values: toCanonicalForm(type.element.type, defined) };
  if (!isNamed(type)) return type.kind;
  if (defined.has(type.fullName)) return type.fullName;
  defined.add(type.fullName);
  const head = { name: type.fullName, type: type.kind };
  if (type.kind === "enum") return { ...head, symbols: [...type.symbols.keys()] };
  if (type.kind === "fixed") return { ...head, size: type.size };
  return {
    ...head,
    fields: type.fields.map(({ name, slot }) => ({ name, type: toCanonicalForm(slot.type, defined) })),
  };
}
