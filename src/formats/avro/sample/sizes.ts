import { type AvroType, collectTypes } from "../schema/model.js";

/**
 * How many parts the smallest value of each type in a schema has. It is infinite for a type without values: an enum
 * without symbols, an empty union, or a record that must contain itself.
 */
export function measureSmallestValues(root: AvroType): (type: AvroType) => number {
  const sizes = new Map<AvroType, number>();
  const sizeOf = (type: AvroType): number => sizes.get(type) ?? Infinity;
  const measure = (type: AvroType): number => {
    if (type.kind === "record") return type.fields.reduce((sum, { slot }) => sum + sizeOf(slot.type), 1);
    if (type.kind === "union")
      return type.branches.reduce((least, slot) => Math.min(least, sizeOf(slot.type)), Infinity);
    if (type.kind === "null") return 0;
    return type.kind === "enum" && type.symbols.size === 0 ? Infinity : 1;
  };

  // Types may refer to each other, so sizes are lowered until none changes. With the innermost first, that is soon.
  const types = [...collectTypes(root)].reverse();
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const type of types) {
      const size = measure(type);
      if (size < sizeOf(type)) isSettled = false;
      sizes.set(type, size);
    }
  }
  return sizeOf;
}
