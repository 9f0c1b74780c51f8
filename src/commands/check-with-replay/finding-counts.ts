import type { Finding } from "../../check/findings/finding.js";
import type { CheckResult } from "../../check/report.js";
import type { Codec } from "../../formats/shared/wire/codec.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { getOrCompute } from "../../text/collections.js";
import { traceToFindings } from "./attribution.js";

type Counts = Record<ReadProblem["effect"], number>;

/** Counts recorded messages for one schema, and for each of its findings. */
export class FindingCounts {
  private total = 0;
  private readonly overall = { failed: 0, changed: 0 };
  private readonly counts: Map<Finding, Counts>;
  private readonly findingsByProblem = new Map<ReadProblem, readonly Finding[]>();

  constructor(
    private readonly checked: CheckResult,
    private readonly codec: Codec,
  ) {
    // Recorded messages were written before the change, so they say nothing of how existing consumers read new ones.
    const countable = checked.findings.filter(
      ({ direction, severity, rule }) => direction === "backward" && severity !== "info" && !rule.startsWith("sink/"),
    );
    this.counts = new Map(countable.map((finding) => [finding, { failed: 0, changed: 0 }]));
  }

  add(problems: ReadonlySet<ReadProblem>): void {
    this.total++;
    if (problems.size === 0) return;
    // A message counts once for each finding, as failed if any of its problems there is a failure.
    const effects = new Map<Counts | undefined, ReadProblem["effect"]>();
    for (const problem of problems) {
      const findings = getOrCompute(this.findingsByProblem, problem, () =>
        traceToFindings(problem, [...this.counts.keys()], this.codec),
      );
      for (const count of [this.overall, ...findings.map((finding) => this.counts.get(finding))]) {
        if (effects.get(count) !== "failed") effects.set(count, problem.effect);
      }
    }
    for (const [count, effect] of effects) if (count) count[effect]++;
  }

  result(): CheckResult {
    const { checked, total } = this;
    // A count of zero reassures, so it is left out where it may be false: if a failure was traced to no finding, and so
    // may belong to any, or if the rule is about something that bytes cannot show.
    const hasUntracedFailure = [...this.findingsByProblem].some(
      ([{ effect }, findings]) => effect === "failed" && findings.length === 0,
    );
    const findings = checked.findings.map((finding) => {
      const count = this.counts.get(finding);
      const canTrustZero = !hasUntracedFailure && !this.codec.unobservableRules.includes(finding.rule);
      const hasCount = count && total > 0 && (count.failed + count.changed > 0 || canTrustZero);
      return hasCount ? { ...finding, replay: { total, ...count } } : finding;
    });
    return { ...checked, findings, replay: { total, ...this.overall } };
  }
}
