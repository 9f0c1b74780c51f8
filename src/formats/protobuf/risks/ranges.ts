import type { Resolved } from "../type-table.js";

const BITS: Partial<Record<string, readonly [bits: number, signed: boolean]>> = {
  int32: [32, true],
  sint32: [32, true],
  sfixed32: [32, true],
  uint32: [32, false],
  fixed32: [32, false],
  int64: [64, true],
  sint64: [64, true],
  sfixed64: [64, true],
  uint64: [64, false],
  fixed64: [64, false],
};

/** "4294967296 as 0": a whole number that the writer's type holds and the reader's, of the same encoding, does not. */
export function misreadNumber(reader: Resolved, writer: Resolved): string | undefined {
  if (reader.kind !== "scalar" || writer.kind !== "scalar" || reader.wireClass !== writer.wireClass) return undefined;
  for (const value of samplesOf(writer)) {
    const [bits, signed] = (reader.target ? BITS.int32 : BITS[reader.name]) ?? [];
    if (!bits) {
      if (value !== 0n && value !== 1n) return `${value} as true`;
      continue;
    }
    const read = signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
    if (read !== value) return `${value} as ${read}`;
  }
  return undefined;
}

/** Values on each side of every boundary between two types. */
function samplesOf({ name, target }: Resolved & { readonly kind: "scalar" }): bigint[] {
  if (target?.definition.kind === "enum") return target.definition.constants.map(({ number }) => BigInt(number));
  const [bits, signed] = BITS[name] ?? [];
  if (!bits) return [];
  const fits = (value: bigint): boolean => value === (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value);
  return [2n, -1n, 2n ** 32n, 2n ** 31n, 2n ** 63n].filter(fits);
}
