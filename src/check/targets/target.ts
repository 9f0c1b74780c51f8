import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Config, NamedConsumer } from "../../project/config/config.js";
import type { SchemaFile } from "../../project/discovery/schema-file.js";
import type { Snapshot } from "../../project/files/snapshot.js";
import type { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import type { CompatSettings } from "../../project/settings.js";
import type { SchemaVersion } from "../../project/version.js";
import type { Contract } from "../../registry/contracts/contract.js";
import type { Reservations } from "../../registry/contracts/reserved-fields.js";
import type { ServerVerdict } from "../../registry/registry.js";
import type { SchemaproofError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";

/** What the schemas are compared with. It is chosen once for a run. */
export interface Baseline {
  /** Names the baseline in the first line of a report: "git main (3f2a9c1)". */
  readonly label: string;
  /** The project's files before the change. They are `unknown` for a registry without git's help. */
  readonly before: Snapshot | "unknown" | "one-file";
  /** Why `before` is unknown in a repository. */
  readonly gitFailure?: SchemaproofError | undefined;
  findTargets(selection: Selection): Promise<Pick<TargetPlan, "targets" | "warnings">>;
}

/** What is compared with what. Making a plan compares nothing yet. */
export interface TargetPlan {
  readonly project: Project;
  /** The baseline's label. */
  readonly baseline: string;
  readonly targets: readonly CheckTarget[];
  readonly warnings: readonly string[];
  /** Warnings from reading files and versions. Most are read on demand, so this grows while the targets are compared. */
  readonly readWarnings?: ReadonlySet<string>;
}

/** What one config makes of a change: each changed schema file is a target, or is unchecked. */
export interface ConfigPlan extends Pick<TargetPlan, "project" | "targets"> {
  readonly unchecked: readonly UncheckedFile[];
}

/** What a config of the baseline makes of the change. */
export interface FormerPlan extends ConfigPlan {
  /** Why today's config does not check a file that this one does. */
  describeUnchecked(path: string): UncheckedFile;
}

export interface CheckPlan extends TargetPlan, ConfigPlan {
  /** For the configs in subfolders. */
  readonly nested: readonly ConfigPlan[];
  readonly former: readonly FormerPlan[];
  /** Set where an edited config leaves no schema to check. It is thrown unless the check finds what that edit hides. */
  readonly noSchemas?: SchemaproofError | undefined;
}

/** A changed file that is, or looks like, a schema, but is no target. It may also be a submodule's folder. */
export interface UncheckedFile {
  readonly source: Source;
  /** The name under which a waiver can approve it. */
  readonly subject: string;
  readonly reason: UncheckedReason;
  readonly message: string;
  readonly fix: string;
  /** Only an `open` file can block. A `routine` one was ignored in the baseline too, and is listed only on request. */
  readonly standing: "open" | "accepted" | "routine";
}

export type UncheckedReason = "no-entry" | "ignored" | "unsupported" | "submodule";

/** One schema, and the versions that it has to be compared with. */
export interface CheckTarget {
  readonly schema: SchemaFile;
  readonly subject: string;
  readonly settings: CompatSettings;
  readonly status: "unchanged" | "changed" | "removed";
  /** Absent for a schema that was removed. */
  readonly current: SchemaVersion | undefined;
  /** For a schema that was removed, and so has no version that knows its project. */
  readonly config?: Config;
  /** The same schema in the baseline. Absent if it is new, or is known to be unchanged without being read. */
  readonly previous: SchemaVersion | undefined;
  /** The versions that the level holds the schema to, newest first. */
  earlier(): Iterable<SchemaVersion>;
  /** Every earlier version that the baseline has, whatever the level, newest first and read only on demand. */
  history(): Iterable<SchemaVersion>;
  /** Why the schema cannot be compared at all. */
  readonly obstacle?: Diagnostic | undefined;
  /** What finding the earlier versions has brought to light. */
  readonly notes?: readonly Diagnostic[];
  /** Set where the baseline is a registry. `settings` are then the registry's. */
  readonly registry?: RegistryState;
  /** The named consumers that must be able to read what the schema writes. */
  readonly consumers?: readonly TargetConsumer[];
  /** Set where the schema is not compared with earlier versions of itself, but only linted. */
  readonly question?: "lint";
  /** For a target that is tried as a reader: the versions that it must be able to read, oldest first. */
  readonly live?: readonly LiveVersion[];
  /** For a target that is only linted: the versions with which a fix must leave it compatible. */
  readonly fixesMustSuit?: () => Iterable<SchemaVersion>;
}

export interface TargetConsumer extends NamedConsumer {
  /** The schema that it reads with. An error is kept only for a config of the baseline, which the change may have mended. */
  readonly version: SchemaVersion | SchemaproofError;
  /** Set where the change also edits the consumer: the schema that it has in the baseline. */
  readonly deployed?: SchemaVersion | undefined;
}

export interface LiveVersion {
  readonly version: number;
  readonly schema: SchemaVersion;
}

/** Whether a consumer can read one live version of its subject. `null`: a finding says why that cannot be told. */
export interface VersionReadability {
  readonly version: number;
  readonly readable: boolean | null;
}

/** What a change means for one named consumer. */
export interface ConsumerStatus extends NamedConsumer {
  readonly impact: ConsumerImpact;
}

/**
 * `deploy-first`: as it is deployed, it fails on or misreads the new messages. `fallback`: it reads them, but gets its own
 * default in place of some value. `unknown`: a finding says why it could not be checked.
 */
export type ConsumerImpact = "deploy-first" | "fallback" | "none" | "unknown";

/** What a registry has said about a target. */
export interface RegistryState {
  /** Set where a server was asked for its own verdict. */
  readonly serverVerdict?: ServerVerdict;
  /** Set where a server has failed on the subject, so that the offline findings are all that is known. */
  readonly serverFailure?: Diagnostic | undefined;
  /** The subject's latest version, where the registry compares nothing: for an older version's text, or a new group. */
  readonly latest?: SchemaVersion | undefined;
  /** The metadata and the rule set that the schema has, or would get, in the registry. */
  readonly contract?: Contract;
  /** Set where the subject enforces reserved field names. */
  readonly reservations?: Reservations | undefined;
  /** Set where the config names another level or policy than the registry, since the change must meet that as well. */
  readonly configured?: Pick<CheckTarget, "settings" | "earlier">;
  /** Set where the registry compares nothing, and git has an earlier version: what to compare at each level in force. */
  readonly gitComparisons?: readonly Pick<CheckTarget, "settings" | "previous" | "earlier" | "history">[];
}

/** The registry's verdict, or why there is none. */
export type Verdict = "compatible" | "incompatible" | "invalid" | "new" | "unchanged" | "removed" | "unknown";

export interface TargetResult {
  readonly verdict: Verdict;
  readonly diagnostics: readonly Diagnostic[];
  readonly consumers?: readonly ConsumerStatus[] | undefined;
  readonly versions?: readonly VersionReadability[] | undefined;
}

export interface CheckedTarget extends TargetResult {
  readonly target: CheckTarget;
}
