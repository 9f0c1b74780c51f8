import type { Reference } from "../../registry/registry.js";
import { labelOf } from "../../registry/resolve.js";
import { remember } from "../../text/collections.js";
import { childOf } from "../paths.js";
import { type Version, withinLimits } from "../version.js";

const reprints = [new WeakMap<Version, string | undefined>(), new WeakMap<Version, string | undefined>()] as const;

/** What Confluent would store for a version; `undefined` for one that it could not read. */
export function reprintOf(version: Version, normalize: boolean): string | undefined {
  const reprint = (): string | undefined => {
    const { unit } = version.linked;
    const { schema } = version.build("stored");
    const format = version.project.library.format(version.format);
    return unit && schema !== undefined ? format.reprint(schema, unit, normalize) : undefined;
  };
  return remember(reprints[normalize ? 1 : 0], version, () => withinLimits(version.schema, reprint, () => undefined));
}

/**
 * Whether a file with these references says the same as a stored version. A server's own lookup is stricter: it minds
 * the order of references, and some mind the layout, so that a file pulled from it would seem changed.
 */
export function saysTheSame(
  current: Version,
  references: readonly Reference[],
  stored: Version,
  normalize: boolean,
): boolean {
  if (current.format !== stored.format) return false;
  const imported = new Set(stored.linked.files.map(({ path }) => path));
  if (!references.every((reference) => imported.has(childOf(current.project.cwd, labelOf(reference))))) return false;
  if (!normalize && current.schema.file.hasSameText(stored.schema.file)) return true;
  const own = reprintOf(current, normalize);
  return own !== undefined && own === reprintOf(stored, false);
}
