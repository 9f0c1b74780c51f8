import type { Metadata, Rules, SubjectVersion } from "./registry.js";

/** Under a compatibility group, a schema is held only against the versions that share its value. */
export function isInGroup({ group }: Rules, metadata: Metadata | undefined, version: SubjectVersion): boolean {
  return group === undefined || version.metadata?.properties?.[group] === metadata?.properties?.[group];
}
