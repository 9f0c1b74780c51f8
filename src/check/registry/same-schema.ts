import { DIALECT_NAMES, type Dialect } from "../../compat/dialect.js";
import { withinLimits } from "../../compat/limits.js";
import { findDialect } from "../../formats/dialects/index.js";
import { childPath } from "../../project/files/paths.js";
import type { SchemaVersion } from "../../project/version.js";
import type { Reference } from "../../registry/registry.js";
import { versionLabel } from "../../registry/resolve.js";
import { getOrCompute } from "../../text/collections.js";

/** Which form of a schema is compared. */
export interface StoredForm {
  readonly dialect: Dialect;
  readonly normalize?: boolean | undefined;
}

/** By version, and then by form. */
const reprints = new WeakMap<SchemaVersion, Map<string, string | undefined>>();

/** The text that a registry would store for a version, or `undefined` for an invalid one. */
export function storedText(version: SchemaVersion, { dialect, normalize = false }: StoredForm): string | undefined {
  const reprint = (): string | undefined => {
    const { unit } = version.linked;
    const { schema } = version.build("stored", dialect);
    const format = version.project.parseCache.format(version.format);
    return unit && schema !== undefined ? format.reprint(schema, unit, normalize, dialect) : undefined;
  };
  const byForm = getOrCompute(reprints, version, () => new Map<string, string | undefined>());
  return getOrCompute(byForm, `${dialect.name} ${normalize}`, () =>
    withinLimits(version.schema.file, reprint, () => undefined),
  );
}

export function inEveryDialect(): StoredForm[] {
  return DIALECT_NAMES.map((dialect) => ({ dialect: findDialect({ dialect }) }));
}

/** Whether a file is a stored version in any dialect. A server may be of another one than it is taken for. */
export function mayBeSameSchema(current: SchemaVersion, stored: SchemaVersion): boolean {
  return inEveryDialect().some((form) => isSameSchema(current, [], stored, form));
}

/**
 * Whether a file with these references is the same schema as a stored version. A server's own lookup is too strict
 * for this: it depends on the order of references, and on some servers on whitespace, so a pulled file would seem changed.
 */
export function isSameSchema(
  current: SchemaVersion,
  references: readonly Reference[],
  stored: SchemaVersion,
  form: StoredForm,
): boolean {
  if (current.format !== stored.format) return false;
  const imported = new Set(stored.linked.files.map(({ path }) => path));
  if (!references.every((reference) => imported.has(childPath(current.project.cwd, versionLabel(reference)))))
    return false;
  const isSentAsWritten = current.linked.unit?.root.readOptions === undefined;
  if (!form.normalize && isSentAsWritten && current.schema.file.hasSameText(stored.schema.file)) return true;
  const own = storedText(current, form);
  return own !== undefined && own === storedText(stored, { dialect: form.dialect });
}
