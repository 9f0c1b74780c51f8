import type { Harm } from "../../formats/wire/harm.js";
import type { CheckResult } from "../../project/check-compat.js";
import type { Finding } from "../../project/findings.js";
import { remember } from "../../text/collections.js";
import { findingsShownBy } from "./attribution.js";

/** Their harm is in what a value means, which its bytes may not show. "None" would be a false comfort. */
const BEYOND_BYTES = ["avro/default-changed", "protobuf/number-reused", "protobuf/reserved-number-used"];

/** Counts recorded messages for one schema, and for each of its findings. */
export class FindingCounts {
  private total = 0;
  private readonly overall = { failed: 0, changed: 0 };
  private readonly counts: Map<Finding, { failed: number; changed: number }>;
  private readonly shown = new Map<Harm, readonly Finding[]>();

  constructor(private readonly checked: CheckResult) {
    // Recorded messages were written before the change, so they say nothing of how existing consumers read new ones.
    const countable = checked.findings.filter(
      ({ direction, severity, rule }) => direction === "backward" && severity !== "info" && !rule.startsWith("sink/"),
    );
    this.counts = new Map(countable.map((finding) => [finding, { failed: 0, changed: 0 }]));
  }

  add(harms: ReadonlySet<Harm>): void {
    this.total++;
    if (harms.size === 0) return;
    const effects = new Map<{ failed: number; changed: number } | undefined, Harm["effect"]>();
    for (const harm of harms) {
      const findings = remember(this.shown, harm, () =>
        findingsShownBy(harm, [...this.counts.keys()], this.checked.format),
      );
      for (const count of [this.overall, ...findings.map((finding) => this.counts.get(finding))]) {
        if (effects.get(count) !== "failed") effects.set(count, harm.effect);
      }
    }
    for (const [count, effect] of effects) if (count) count[effect]++;
  }

  result(): CheckResult {
    const { checked, total } = this;
    // A failure that was traced to no finding may be that of any.
    const hasStrays = [...this.shown].some(([{ effect }, findings]) => effect === "failed" && findings.length === 0);
    const findings = checked.findings.map((finding) => {
      const count = this.counts.get(finding);
      const isSure = !hasStrays && !BEYOND_BYTES.includes(finding.rule);
      const isTelling = count && total > 0 && (count.failed + count.changed > 0 || isSure);
      return isTelling ? { ...finding, replay: { total, ...count } } : finding;
    });
    return { ...checked, findings, replay: { total, ...this.overall } };
  }
}
