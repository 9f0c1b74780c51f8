import { configuredCompat } from "../../../check/registry/configured-compat.js";
import { registryQuirks } from "../../../compat/dialect.js";
import { withinLimits } from "../../../compat/limits.js";
import { formatManifest } from "../../../formats/index.js";
import { rootKey, type SchemaFile } from "../../../project/discovery/schema-file.js";
import { presetSettings } from "../../../project/lint-settings.js";
import type { Selection } from "../../../project/selection.js";
import { resolveDialect, resolveSettings } from "../../../project/settings.js";
import { versionOf } from "../draft/schemas.js";

const ONLY_OPEN_OBJECTS = presetSettings(undefined, undefined, { "lint/open-object": "risky" });

/** The schemas in which the STRICT policy would refuse a new optional property, although nobody chose it. */
export function findOpenSchemas(selection: Selection): SchemaFile[] {
  const { project } = selection;
  if (resolveDialect(project.config, {}).has(registryQuirks.ignoresPolicy)) return [];
  const schemas = new Map(selection.all().map((schema) => [rootKey(schema), schema]));
  return [...schemas.values()].filter((schema) => {
    const { level, policy } = configuredCompat(schema, project.config);
    if (!formatManifest(schema.format).hasPolicy || policy || level === "NONE") return false;
    const search = (): boolean => {
      const { schema: model } = versionOf(selection, schema).build("stored");
      const settings = { ...resolveSettings(schema, project.config, {}), ...ONLY_OPEN_OBJECTS, metadata: {} };
      return model !== undefined && project.parseCache.format(schema.format).linter.check(model, settings).length > 0;
    };
    return withinLimits(schema.file, search, () => false);
  });
}
