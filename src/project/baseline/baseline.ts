import type { SchemaFile } from "../catalog.js";
import type { Snapshot } from "../files/snapshot.js";
import type { Version } from "../version.js";

/** What the schemas are compared with. */
export interface Baseline {
  /** Names the baseline in the first line of a report. */
  readonly label: string;
  readonly latest: Past;
  /** The versions before the latest, newest first. Where `mustBeWhole`, a history that is cut short is an error. */
  history(schema: SchemaFile, latest: Version, mustBeWhole: boolean): Iterable<Version>;
}

/** The schemas at one earlier moment. */
export interface Past {
  readonly label: string;
  /** Absent where the past is one file. */
  readonly snapshot?: Snapshot;
  versionOf(schema: SchemaFile): Version | undefined;
  /** False only where neither the schema nor anything that it imports can differ. It parses next to nothing. */
  mayDiffer(schema: SchemaFile): boolean;
  /** The schemas of that moment that have no successor. */
  readonly removed: readonly SchemaFile[];
}
