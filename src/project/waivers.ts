import { groupBy } from "../text/collections.js";
import type { Waiver } from "./config/config.js";
import type { Finding } from "./findings.js";
import type { Judged } from "./judge.js";
import type { Project } from "./project.js";

export function waiversFor(project: Project, all: readonly Judged[]): Waivers {
  const { waivers = [] } = project.config;
  const subjects =
    waivers.length > 0 ? all.map(({ subject: each }) => [project.show(each.schema.path), each.subject] as const) : [];
  return new Waivers(waivers, new Map(subjects));
}

/** The config's waivers, and which of them a run has used. */
export class Waivers {
  private readonly byRule: ReadonlyMap<string, readonly Waiver[]>;
  private readonly used = new Set<Waiver>();

  constructor(
    private readonly all: readonly Waiver[],
    /** The subject of each file of the run, by its path as findings give it. */
    private readonly subjects: ReadonlyMap<string, string>,
    /** As `2027-03-01`, in UTC, so that a laptop and a CI job agree. */
    private readonly today = new Date().toISOString().slice(0, 10),
  ) {
    this.byRule = groupBy(all, ({ rule }) => rule);
  }

  /** A break in a shared file is approved once, under that file's own subject, or else for each importer. */
  applyTo(finding: Finding, subject: string): Finding {
    const subjects = [subject, this.subjects.get(finding.file)];
    const naming = (this.byRule.get(finding.rule) ?? []).filter(
      (waiver) => subjects.includes(waiver.subject) && (waiver.path ?? finding.path) === finding.path,
    );
    for (const waiver of naming) this.used.add(waiver);
    const waiver = naming.find((each) => !this.hasExpired(each)) ?? naming[0];
    if (!waiver) return finding;
    const { reason, until } = waiver;
    return { ...finding, waived: !this.hasExpired(waiver), waiver: { reason, ...(until && { until }) } };
  }

  /** A waiver that matched nothing is stale only if its subject was looked at, or would have been if it existed. */
  warnings(isWholeProject: boolean): string[] {
    const looked = new Set(this.subjects.values());
    return this.all.flatMap((waiver) => {
      const { rule, subject, path, until } = waiver;
      const name = `The waiver of ${rule} for ${subject}${path === undefined ? "" : ` at ${path}`}`;
      if (!isWholeProject && !looked.has(subject)) return [];
      if (this.hasExpired(waiver))
        return `${name} expired on ${until}. ${this.used.has(waiver) ? "Renew it, or fix the finding." : "Remove it."}`;
      if (this.used.has(waiver)) return [];
      const cause = looked.has(subject) ? "it matches no finding" : "no schema has that subject";
      return `${name} is stale: ${cause}. Remove it.`;
    });
  }

  /** It holds through its last day. */
  private hasExpired({ until }: Waiver): boolean {
    return until !== undefined && until < this.today;
  }
}
