import type { Severity } from "../compat/diagnostic.js";
import type { DialectName } from "../compat/dialect.js";
import type { Level } from "../compat/level.js";
import type { FormatName } from "../formats/index.js";
import type { SettingOrigin } from "../project/config/origins.js";
import type { CheckPlanOptions } from "../project/options.js";
import type { Finding, Recorded } from "./findings/finding.js";
import type { ConsumerStatus, UncheckedReason, Verdict, VersionReadability } from "./targets/target.js";
import type { Summary } from "./verdict/summary.js";

export interface CheckOptions extends CheckPlanOptions {
  /** The lowest severity that fails the check. It overrides the config; the default is `breaking`. */
  readonly failOn?: Severity;
  /** Adds a `summary` to each compatible result, at the cost of a diff. */
  readonly summarise?: boolean;
  /** `false` skips the search for a message that shows each finding. */
  readonly examples?: boolean;
  /** Adds to `unchecked` the changed files that the baseline's config ignored too. */
  readonly listIgnored?: boolean;
  /** Adds `settings` to the report. */
  readonly listSettings?: boolean;
}

export interface CheckReport {
  readonly baseline: string;
  /** The registry whose verdicts these are. Absent for Confluent. */
  readonly dialect?: DialectName;
  /** The config file that was used, if any. */
  readonly config: string | undefined;
  /** With `listSettings`: the settings in force, and the file or flag that each comes from. */
  readonly settings?: readonly SettingOrigin[];
  /** `fail`: a finding that no waiver covers is at or above `failOn`. `unknown`: some schema could not be judged. */
  readonly outcome: "pass" | "fail" | "unknown";
  readonly failOn: Severity;
  /** The working directory, relative to the repository's root, or "". File names are relative to it. */
  readonly prefix: string;
  readonly results: readonly CheckResult[];
  /** The changed files that are, or look like, schemas, but have no result. */
  readonly unchecked: readonly UncheckedResult[];
  /** About the config, not about any one schema. */
  readonly warnings: readonly string[];
}

export interface CheckResult {
  readonly file: string;
  /** Which schema of the file this is, where it has a root: a type's full name, or a JSON pointer. */
  readonly root?: string;
  readonly subject: string;
  readonly format: FormatName;
  readonly level: Level;
  readonly verdict: Verdict;
  readonly movedFrom?: string;
  readonly findings: readonly Finding[];
  /** Where the schema has named consumers that were checked: what the change means for each. */
  readonly consumers?: readonly ConsumerStatus[];
  /** With `--as-consumer`: the live versions of the subject, oldest first. */
  readonly versions?: readonly VersionReadability[];
  readonly summary?: Summary;
  /** With `--replay`: the count for all causes together. */
  readonly replay?: Recorded;
}

/** What the text and the CI formats can print: the report of a check, or that of `lint`, which has no baseline. */
export interface FindingsReport extends Omit<CheckReport, "baseline" | "results"> {
  readonly baseline?: string;
  readonly results: readonly FindingsResult[];
}

export interface FindingsResult extends Omit<CheckResult, "verdict"> {
  readonly verdict: Verdict | "valid";
}

export interface UncheckedResult {
  /** For the reason `submodule`, a folder. */
  readonly file: string;
  readonly reason: UncheckedReason;
  readonly message: string;
  /** The subject for a waiver to name. */
  readonly subject: string;
  /** How to have the file checked. Absent for one that is ignored on purpose. */
  readonly fix?: string;
  /** Empty unless the config raises `project/schema-not-checked`, or the baseline's config would have blocked the file. */
  readonly findings: readonly Finding[];
}

/** Differs between any two results of one report. */
export function resultKey({
  file,
  root,
  subject,
}: {
  readonly file: string;
  readonly root?: string | undefined;
  readonly subject: string;
}): string {
  return JSON.stringify([file, root, subject]);
}
