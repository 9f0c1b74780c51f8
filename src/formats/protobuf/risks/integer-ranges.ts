import { wrapToRange } from "../schema/scalar-types.js";
import type { ResolvedType } from "../schema/type-table.js";

/** One value past each limit at which two integer types part: those of bool, unsigned, 32 bits, int32 and int64. */
const BOUNDARY_VALUES = [2n, -1n, 2n ** 32n, 2n ** 31n, 2n ** 63n];

/**
 * Looks for an integer that the writer's type can hold and the reader's, of the same encoding, cannot. Describes what
 * becomes of it, such as "4294967296 as 0".
 */
export function findMisreadInteger(reader: ResolvedType, writer: ResolvedType): string | undefined {
  if (reader.kind !== "scalar" || writer.kind !== "scalar" || reader.encoding !== writer.encoding) return undefined;
  for (const value of listSamples(writer)) {
    // The only type that shares an encoding with integers and is not one is bool.
    if (!reader.integer) {
      if (value !== 0n && value !== 1n) return `${value} as true`;
      continue;
    }
    const read = wrapToRange(value, reader.integer);
    if (read !== value) return `${value} as ${read}`;
  }
  return undefined;
}

function listSamples({ integer, target }: ResolvedType & { readonly kind: "scalar" }): bigint[] {
  if (target?.definition.kind === "enum") return target.definition.constants.map(({ number }) => BigInt(number));
  return integer ? BOUNDARY_VALUES.filter((value) => wrapToRange(value, integer) === value) : [];
}
