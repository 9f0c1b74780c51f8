import type { Diagnostic } from "../../compat/diagnostic.js";
import { ROOT_PATH } from "../../compat/outline.js";
import type { Waiver } from "../../project/config/config.js";
import { namedConsumers } from "../../project/discovery/consumer-files.js";
import { isLintRuleId } from "../../project/lint-settings.js";
import { withVariables } from "../../project/subjects.js";
import { groupBy, once } from "../../text/collections.js";
import type { CheckTarget, ConfigPlan } from "../targets/target.js";
import type { Finding } from "./finding.js";

/** The config's waivers, and which of them a run has used. */
export class Waivers {
  private readonly all: readonly Waiver[];
  private readonly byRule: ReadonlyMap<string, readonly Waiver[]>;
  private readonly subjectsByPath: ReadonlyMap<string, readonly { readonly subject: string }[]>;
  private readonly targets: readonly CheckTarget[];
  private readonly used = new Set<Waiver>();
  /** As `2027-03-01`, in UTC, so that a laptop and a CI job agree. */
  private readonly today = once(() => new Date().toISOString().slice(0, 10));

  constructor({ project, targets, unchecked = [] }: Omit<ConfigPlan, "unchecked"> & Partial<ConfigPlan>) {
    this.all = (project.config.waivers ?? []).map((waiver) => ({
      ...waiver,
      subject: withVariables(project, waiver.subject),
    }));
    this.targets = targets;
    this.byRule = groupBy(this.all, ({ rule }) => rule);
    const files =
      this.all.length > 0
        ? [...targets.map(({ schema: { path }, subject }) => ({ source: { path }, subject })), ...unchecked]
        : [];
    this.subjectsByPath = groupBy(files, ({ source }) => source.path);
  }

  /**
   * The waiver for a diagnostic of `subject`. A break in an imported file can be waived once under that file's own
   * subject, or else under each importer's.
   */
  find(diagnostic: Diagnostic, subject: string): Pick<Finding, "waived" | "waiver"> | undefined {
    const { rule, span, path = ROOT_PATH, consumer } = diagnostic;
    const holders = this.subjectsByPath.get(span.source.path)?.map((each) => each.subject) ?? [];
    // A waiver for one subject of a file says nothing about its other subjects.
    const subjects = holders.includes(subject) ? [subject] : [subject, ...holders];
    const matching = (this.byRule.get(rule.id) ?? []).filter(
      (waiver) =>
        subjects.includes(waiver.subject) &&
        (waiver.path ?? path) === path &&
        (waiver.consumer ?? consumer) === consumer,
    );
    for (const waiver of matching) this.used.add(waiver);
    const waiver = matching.find((each) => !this.hasExpired(each)) ?? matching[0];
    if (!waiver) return undefined;
    const { reason, until } = waiver;
    return { waived: !this.hasExpired(waiver), waiver: { reason, ...(until && { until }) } };
  }

  /** Warnings for expired and unused waivers. A check of only some paths says nothing about other subjects' waivers. */
  warnings(isWholeProject: boolean): string[] {
    const checked = new Set([...this.subjectsByPath.values()].flat().map(({ subject }) => subject));
    return this.all.flatMap((waiver) => {
      const { rule, subject, path, until } = waiver;
      const name = `The waiver of ${rule} for ${subject}${path === undefined ? "" : ` at ${path}`}`;
      if (!isWholeProject && !checked.has(subject)) return [];
      if (this.hasExpired(waiver))
        return `${name} expired on ${until}. ${this.used.has(waiver) ? "Renew it, or fix the finding." : "Remove it."}`;
      if (this.used.has(waiver) || !this.wouldBeUsed(waiver)) return [];
      const cause = checked.has(subject) ? "it matches no finding" : "no schema has that subject";
      return `${name} is stale: ${cause}. Remove it.`;
    });
  }

  /** Whether this run has looked for the waiver's finding everywhere, so that a waiver which it has not used is stale. */
  private wouldBeUsed({ rule, subject, consumer }: Waiver): boolean {
    const [first] = this.targets;
    // A check sees only the flaws that a change adds, and only the consumers that it reaches.
    if (first?.question === "lint") return isLintRuleId(rule);
    if (!rule.startsWith("consumer/")) return !first?.live && !isLintRuleId(rule);
    if (first?.live) return consumer === undefined || consumer === first.current?.label;
    const isUnasked = ({ schema, status }: CheckTarget): boolean =>
      status === "unchanged" && namedConsumers(schema.entry).length > 0;
    const own = this.targets.filter((target) => target.subject === subject);
    return own.length > 0 && !own.some(isUnasked);
  }

  /** A waiver still holds on the day of its `until`. */
  private hasExpired({ until }: Waiver): boolean {
    return until !== undefined && until < this.today();
  }
}
