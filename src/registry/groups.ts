import type { CompatConfig, Metadata, SubjectVersion } from "./registry.js";

/** Whether a version is in the same compatibility group as a schema with this metadata, and so is compared with it. */
export function isInGroup({ group }: CompatConfig, metadata: Metadata | undefined, version: SubjectVersion): boolean {
  return group === undefined || version.metadata?.properties?.[group] === metadata?.properties?.[group];
}
