import type { SchemaFile } from "./catalog.js";
import type { Standing } from "./registry/verdict.js";
import type { Settings } from "./settings.js";
import type { Version } from "./version.js";

/** One schema, and what it has to be compared with. */
export interface Case {
  readonly schema: SchemaFile;
  readonly subject: string;
  readonly settings: Settings;
  readonly status: "unchanged" | "changed" | "removed";
  /** Absent for a schema that was removed. */
  readonly current: Version | undefined;
  /** The same schema in the baseline, unless a glance showed that nothing differs. */
  readonly previous: Version | undefined;
  /** Newest first; only the first unless the level is transitive. */
  earlier(): Iterable<Version>;
  /** Every earlier version that the baseline has, whatever the level, newest first and read only on demand. */
  history(): Iterable<Version>;
  /** Where the baseline is a registry. */
  readonly standing?: Standing;
}
