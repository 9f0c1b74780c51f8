import type { Evidence } from "../compat/example.js";
import { SEVERITIES } from "../compat/finding.js";
import { once } from "../text/collections.js";
import { compareText } from "../text/wording.js";
import type { Finding } from "./findings.js";
import { type Ground, isConflict, takeGround } from "./grounds.js";
import type { Judged } from "./judge.js";
import type { Project } from "./project.js";
import { type Waivers, waiversFor } from "./waivers.js";

const ABOUT_A_TABLE = "every message can be read; it is the table that is harmed";

/** Readies judged findings for a report: their order, their waivers, their examples and whether `--fix` has them. */
export class Review {
  private constructor(
    readonly waivers: Waivers,
    private readonly isFixable: (finding: Finding) => boolean,
    private readonly wantsExamples: boolean,
  ) {}

  static async of(project: Project, all: readonly Judged[], options: { readonly examples?: boolean }): Promise<Review> {
    const waivers = waiversFor(project, all);
    const hasRepairs = all.some(({ judgement }) =>
      judgement.findings.some((each) => takeGround(each)[1]?.problem.repair),
    );
    // A report promises a fix only after it has been tried.
    const isFixable = hasRepairs ? (await import("./fix/plan.js")).fixableAmong(all, waivers) : () => false;
    return new Review(waivers, isFixable, options.examples ?? true);
  }

  async findingsOf({ subject, judgement }: Judged): Promise<Finding[]> {
    const examples = once(async () => new (await import("./examples.js")).Examples());
    const evidenceFor = async ({ problem, versions }: Ground): Promise<Evidence | undefined> => {
      if (problem.rule.id.startsWith("sink/")) return { noExample: ABOUT_A_TABLE };
      if (!this.wantsExamples || problem.rule.severity === "info") return undefined;
      const { format } = subject.schema;
      const origin = versions && isConflict(problem) ? { format, ...versions, conflict: problem } : undefined;
      return (await examples()).evidenceFor(origin);
    };

    const reviewed: Finding[] = [];
    for (const [finding, ground] of judgement.findings.toSorted(inReadingOrder).map(takeGround)) {
      const { fix, ...own } = this.waivers.applyTo(finding, subject.subject);
      const isAutomatic = ground?.problem.repair && this.isFixable(finding);
      const evidence = ground && (await evidenceFor(ground));
      reviewed.push({ ...own, ...evidence, ...(fix && { fix: isAutomatic ? { ...fix, automatic: true } : fix }) });
    }
    return reviewed;
  }
}

function inReadingOrder(a: Finding, b: Finding): number {
  const bySeverity = SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
  return bySeverity || compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
}
