import type { SchemaVersion } from "../../project/version.js";
import type { CheckTarget } from "./target.js";

/** The version that a target replaces. A schema that is new to a registry may still have an earlier version in git. */
export function findLastVersion({ previous, earlier, registry }: CheckTarget): SchemaVersion | undefined {
  if (previous) return previous;
  const [predecessor] = earlier();
  return predecessor ?? registry?.latest ?? registry?.gitComparisons?.[0]?.previous;
}
