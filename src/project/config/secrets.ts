import { type Place, SchemaproofError } from "../../errors.js";

const MAY_HOLD_SECRET = /pas+w|pwd|token|secret|authorization|api.?key|headers|:\/\/.*@/i;

/** A mistake in the config. A line that may hold a password is neither shown nor quoted. */
export function withoutSecrets(message: string, fix: string | undefined, place: Place): SchemaproofError {
  if (!MAY_HOLD_SECRET.test(place.excerpt.text)) return new SchemaproofError(message, { fix, place });
  const unquoted = message.replace(/, (not|but found) .*$/s, ".").replace(/ cannot be .*$/s, " has a wrong value.");
  return new SchemaproofError(`${place.file}:${place.line}:${place.column}: ${unquoted}`, { fix });
}
