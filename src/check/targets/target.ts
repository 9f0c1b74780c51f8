import type { Diagnostic } from "../../compat/diagnostic.js";
import type { SchemaFile } from "../../project/discovery/discovery.js";
import type { Project } from "../../project/project.js";
import type { CompatSettings } from "../../project/settings.js";
import type { SchemaVersion } from "../../project/version.js";
import type { ServerVerdict } from "../../registry/registry.js";

/** What a check compares with what. Making the plan compares nothing yet. */
export interface CheckPlan {
  readonly project: Project;
  /** The baseline's label: "git main (3f2a9c1)". */
  readonly baseline: string;
  readonly targets: readonly CheckTarget[];
  readonly warnings: readonly string[];
}

/** One schema, and the versions that it has to be compared with. */
export interface CheckTarget {
  readonly schema: SchemaFile;
  readonly subject: string;
  readonly settings: CompatSettings;
  readonly status: "unchanged" | "changed" | "removed";
  /** Absent for a schema that was removed. */
  readonly current: SchemaVersion | undefined;
  /** The same schema in the baseline. Absent if it is new, or is known to be unchanged without being read. */
  readonly previous: SchemaVersion | undefined;
  /** The versions that the level holds the schema to, newest first. */
  earlier(): Iterable<SchemaVersion>;
  /** Every earlier version that the baseline has, whatever the level, newest first and read only on demand. */
  history(): Iterable<SchemaVersion>;
  /** Set where the baseline is a registry. `settings` are then the registry's. */
  readonly registry?: RegistryState;
}

/** What a registry has said about a target. */
export interface RegistryState {
  readonly notes: readonly Diagnostic[];
  /** Why the schema cannot be compared at all. */
  readonly obstacle?: Diagnostic;
  /** Set where a server was asked for its own verdict. */
  readonly serverVerdict?: ServerVerdict;
  /** Set where the config names another level or policy than the registry, since the change must meet that as well. */
  readonly configured?: Pick<CheckTarget, "settings" | "earlier">;
}

/** The registry's verdict, or why there is none. */
export type Verdict = "compatible" | "incompatible" | "invalid" | "new" | "unchanged" | "removed" | "unknown";

export interface TargetResult {
  readonly verdict: Verdict;
  readonly diagnostics: readonly Diagnostic[];
}

export interface CheckedTarget extends TargetResult {
  readonly target: CheckTarget;
}
