import type { Severity } from "../compat/diagnostic.js";
import type { Level } from "../compat/level.js";
import type { FormatName } from "../formats/index.js";
import type { CheckPlanOptions } from "../project/options.js";
import type { Finding, Recorded } from "./findings/finding.js";
import type { Verdict } from "./targets/target.js";

export interface CheckOptions extends CheckPlanOptions {
  /** The lowest severity that fails the check. It overrides the config; the default is `breaking`. */
  readonly failOn?: Severity;
  /** Adds a `summary` to each compatible result, at the cost of a diff. */
  readonly summarise?: boolean;
  /** `false` skips the search for a message that shows each finding. */
  readonly examples?: boolean;
}

export interface CheckReport {
  readonly baseline: string;
  /** The config file that was used, if any. */
  readonly config: string | undefined;
  /** `fail`: a finding that no waiver covers is at or above `failOn`. `unknown`: some schema could not be judged. */
  readonly outcome: "pass" | "fail" | "unknown";
  readonly failOn: Severity;
  /** The working directory, relative to the repository's root, or "". File names are relative to it. */
  readonly prefix: string;
  readonly results: readonly CheckResult[];
  /** About the config, not about any one schema. */
  readonly warnings: readonly string[];
}

export interface CheckResult {
  readonly file: string;
  readonly subject: string;
  readonly format: FormatName;
  readonly level: Level;
  readonly verdict: Verdict;
  readonly movedFrom?: string;
  readonly findings: readonly Finding[];
  readonly summary?: Summary;
  /** With `--replay`: the count for all causes together. */
  readonly replay?: Recorded;
}

export interface Summary {
  /** False where only an import changed. */
  readonly edited: boolean;
  /** "1 field added", "2 defaults changed". */
  readonly changes: readonly string[];
  /** The levels that the change from the newest earlier version meets. */
  readonly levels: readonly Level[];
}
