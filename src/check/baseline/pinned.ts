import type { Config } from "../../project/config/config.js";
import { readConfig } from "../../project/config/find.js";
import { SchemaDiscovery } from "../../project/discovery/discovery.js";
import type { Snapshot } from "../../project/files/snapshot.js";
import { hasPins } from "../../project/imports/pins.js";
import type { Selection } from "../../project/selection.js";
import { SchemaproofError } from "../../text/errors.js";
import type { Baseline } from "./baseline.js";

/**
 * Fetches the pins (registry versions that the config's `references` name) of the schemas that may have changed.
 * Pointing a pin at another version changes a schema without touching its file, so an edited config makes all suspect.
 */
export async function withPins(selection: Selection, baseline: Baseline): Promise<Baseline> {
  const { project } = selection;
  const before = baseline.latest.snapshot;
  const former = before && formerConfig(selection, before);
  if (!hasPins(project.config) && !hasPins(former ?? {})) return baseline;

  if (before && former) project.pins.setDiscovery(before, new SchemaDiscovery(project.root, former));
  const latest = former ? { ...baseline.latest, mayDiffer: () => true } : baseline.latest;
  const versions = selection
    .all()
    .filter(latest.mayDiffer)
    .flatMap((schema) => [{ schema, snapshot: selection.snapshot }, latest.findVersion(schema) ?? []].flat());
  const { loadPins } = await import("../../connect/load-pins.js");
  await loadPins(project, versions);
  return { ...baseline, latest };
}

/** The baseline's config, where it differs from today's and can be read. */
function formerConfig({ project, snapshot }: Selection, before: Snapshot): Config | undefined {
  const { configPath: path = "", cwd } = project;
  const file = before.file(path);
  if (!file || file === snapshot.file(path)) return undefined;
  try {
    return readConfig(path, cwd, file)?.config;
  } catch (error) {
    if (error instanceof SchemaproofError) return undefined;
    throw error;
  }
}
