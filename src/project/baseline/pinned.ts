import { SchemaproofError } from "../../errors.js";
import { Catalog } from "../catalog.js";
import type { Config } from "../config/config.js";
import { readConfig } from "../config/find.js";
import type { Snapshot } from "../files/snapshot.js";
import { hasPins } from "../imports/pins.js";
import type { Selection } from "../selection.js";
import type { Baseline } from "./baseline.js";

/** Fetches the config's `references` for the schemas that may have changed. A pin that was moved is a change too. */
export async function withPins(selection: Selection, baseline: Baseline): Promise<Baseline> {
  const { project } = selection;
  const before = baseline.latest.snapshot;
  const former = before && formerConfig(selection, before);
  if (!hasPins(project.config) && !hasPins(former ?? {})) return baseline;

  if (before && former) project.pins.setCatalog(before, new Catalog(project.root, former));
  const latest = former ? { ...baseline.latest, mayDiffer: () => true } : baseline.latest;
  const versions = selection
    .all()
    .filter(latest.mayDiffer)
    .flatMap((schema) => [{ schema, snapshot: selection.snapshot }, latest.versionOf(schema) ?? []].flat());
  const { loadPins } = await import("../registry/load-pins.js");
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
