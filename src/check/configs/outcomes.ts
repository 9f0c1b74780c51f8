import type { Diagnostic, Severity } from "../../compat/diagnostic.js";
import type { Level } from "../../compat/level.js";
import { getOrCompute, groupBy, highestScoring, once } from "../../text/collections.js";
import type { Finding } from "../findings/finding.js";
import type { CheckedTarget, UncheckedFile } from "../targets/target.js";
import type { Summary } from "../verdict/summary.js";

/** A diagnostic, and what a config makes of it. */
export interface Ruling {
  readonly diagnostic: Diagnostic;
  readonly failOn: Severity;
  readonly waiver: Pick<Finding, "waived" | "waiver"> | undefined;
  /** The config that raised it, where that is one in a subfolder. */
  readonly config?: string | undefined;
}

/** How one schema ends: judged, or in a file that is named as unchecked. */
export type Outcome = { readonly path: string; readonly subject: string; readonly rulings: readonly Ruling[] } & (
  | { readonly judged: JudgedTarget; readonly unchecked?: undefined }
  | { readonly judged?: undefined; readonly unchecked: UncheckedFile }
);

export interface JudgedTarget extends CheckedTarget {
  readonly level: Level;
  readonly summary: Summary | undefined;
}

/** The outcomes of a check, in the order in which they were added. */
export class Outcomes {
  private readonly ordered: Outcome[];
  /** Only a check under several configs looks outcomes up. */
  private readonly indexesByPath = once(() => groupBy(this.ordered.keys(), (index) => this.ordered[index]?.path));

  constructor(outcomes: readonly Outcome[]) {
    this.ordered = [...outcomes];
  }

  all(): readonly Outcome[] {
    return this.ordered;
  }

  ofFile(path: string): Outcome[] {
    return (this.indexesByPath().get(path) ?? []).flatMap((index) => this.ordered[index] ?? []);
  }

  /**
   * The outcome that stands for one of another config, which may give the file other roots and subjects. The root counts
   * first, then the subject, and failing both it is any outcome of the same file.
   */
  closestTo(other: Outcome): Outcome | undefined {
    const score = (own: Outcome): number =>
      (haveSameRoot(own, other) ? 2 : 0) + (own.subject === other.subject ? 1 : 0);
    return highestScoring(this.ofFile(other.path), score)[0];
  }

  /** Adds an outcome, or puts it in the place of another of the same file. */
  set(outcome: Outcome, replaced?: Outcome): void {
    const indexes = getOrCompute(this.indexesByPath(), outcome.path, () => []);
    const index = replaced && indexes.find((each) => this.ordered[each] === replaced);
    if (index === undefined) indexes.push(this.ordered.push(outcome) - 1);
    else this.ordered[index] = outcome;
  }
}

export function haveSameRoot(first: Outcome, second: Outcome): boolean {
  return first.judged?.target.schema.root === second.judged?.target.schema.root;
}
