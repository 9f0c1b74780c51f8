import type { Dialect } from "../../../compat/dialect.js";
import { getOrCompute } from "../../../text/collections.js";
import { type AvroType, childSlots, type Field, type RecordType } from "../schema/model.js";
import { findFieldMatches, isError } from "./matching.js";

const suspectFields = new WeakMap<RecordType, readonly Field[]>();

/** The reader's fields whose comparison with the writer's can have side effects. */
export function fieldsWithSideEffects(reader: RecordType, writer: RecordType, dialect: Dialect): Field[] {
  const suspects = getOrCompute(suspectFields, reader, () =>
    reader.fields.filter(({ aliases, slot }) => aliases.length > 0 || hasSideEffects(slot.type)),
  );
  return suspects.filter((field) => {
    const { hits } = findFieldMatches(field, writer, dialect);
    return hits.length > 1 || (hits.length === 1 && hasSideEffects(field.slot.type));
  });
}

const cache = new WeakMap<AvroType, boolean>();

/**
 * Whether a failed attempt with a reader's union branch can still change the registry's verdict. An ambiguous field alias
 * fails the whole check, as may an `error`, and in a recursive type a cached pass may rest on the failed attempt.
 */
function hasSideEffects(type: AvroType): boolean {
  const known = cache.get(type);
  if (known !== undefined) return known;
  // Reaching this type again before its answer is known means that it is recursive.
  cache.set(type, true);
  const hasAliases = type.kind === "record" && type.fields.some(({ aliases }) => aliases.length > 0);
  const answer = hasAliases || isError(type) || childSlots(type).some((slot) => hasSideEffects(slot.type));
  cache.set(type, answer);
  return answer;
}
