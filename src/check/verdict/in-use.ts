import type { Dialect } from "../../compat/dialect.js";
import type { BuildResult } from "../../compat/format.js";
import { withinLimits } from "../../compat/limits.js";
import { asEarlierVersion } from "../../project/partial-version.js";
import type { SchemaVersion } from "../../project/version.js";

/** Builds a schema that is in use already. As for an earlier version, a missing import's types are compared by name. */
export function buildInUse(version: SchemaVersion, other: SchemaVersion, dialect?: Dialect): BuildResult<unknown> {
  const build = (): BuildResult<unknown> => asEarlierVersion(version, other).build("stored", dialect);
  return withinLimits(version.schema.file, build, (limit) => ({ diagnostics: [limit] }));
}
