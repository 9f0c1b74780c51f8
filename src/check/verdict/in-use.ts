import type { Dialect } from "../../compat/dialect.js";
import type { BuildResult } from "../../compat/format.js";
import { withinLimits } from "../../compat/limits.js";
import { asEarlierVersion, lacksImports } from "../../project/partial-version.js";
import type { SchemaVersion } from "../../project/version.js";
import { getOrCompute } from "../../text/collections.js";

export type InUseBuilder = (version: SchemaVersion, other: SchemaVersion) => BuildResult<unknown>;

/** Builds a schema that is in use already. As for an earlier version, a missing import's types are compared by name. */
export function buildInUse(version: SchemaVersion, other: SchemaVersion, dialect?: Dialect): BuildResult<unknown> {
  const build = (): BuildResult<unknown> => asEarlierVersion(version, other).build("stored", dialect);
  return withinLimits(version.schema.file, build, (limit) => ({ diagnostics: [limit] }));
}

/** `buildInUse` for a version that meets several others. It is built again only if it lacks an import, which they supply. */
export function createInUseBuilder(dialect: Dialect): InUseBuilder {
  const builds = new Map<SchemaVersion, BuildResult<unknown>>();
  return (version, other) => {
    const build = (): BuildResult<unknown> => buildInUse(version, other, dialect);
    return lacksImports(version) ? build() : getOrCompute(builds, version, build);
  };
}
