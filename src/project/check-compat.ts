import { judgedEdits } from "../compat/changes.js";
import type { Comparison } from "../compat/compare.js";
import type { Severity } from "../compat/finding.js";
import { type Level, levelsMet } from "../compat/level.js";
import type { FormatName } from "../formats/index.js";
import { groupBy } from "../text/collections.js";
import { counted } from "../text/wording.js";
import type { Case } from "./case.js";
import { blocks, type Finding, type Recorded, type Verdict } from "./findings.js";
import type { SurveyOptions } from "./options.js";
import { displayPath } from "./paths.js";
import type { Project } from "./project.js";
import { verdictOn } from "./registry/verdict.js";
import { Review } from "./review.js";
import { type Survey, survey } from "./survey.js";
import { withinLimits } from "./version.js";

export interface CheckOptions extends SurveyOptions {
  /** The least severity that makes the answer no. It beats the config; the default is `breaking`. */
  readonly failOn?: Severity;
  /** Adds a `summary` to each compatible result, at the cost of a diff. */
  readonly summarise?: boolean;
  /** `false` spares the search for a message that shows each finding. */
  readonly examples?: boolean;
}

export interface CheckReport {
  readonly baseline: string;
  /** The config file that was used, if any. */
  readonly config: string | undefined;
  /** `fail`: a finding that no waiver covers is at or above `failOn`. `unknown`: some schema could not be judged. */
  readonly outcome: "pass" | "fail" | "unknown";
  readonly failOn: Severity;
  /** The way from the repository's top to the working directory, from which files are named; "" for none. */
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

/** The registry's verdict on each schema, with its causes. Throws a `SchemaproofError` where none can be given. */
export async function checkCompat(options: CheckOptions = {}): Promise<CheckReport> {
  return reportOn(await survey(options), options);
}

/** One result for each case, in their order. */
export async function reportOn(
  { project, baseline, cases, warnings }: Survey,
  options: CheckOptions,
): Promise<CheckReport> {
  // No comparison outlives its own result, which spares the collector much work in a large project.
  const judged = cases.map((subject) => ({
    subject,
    judgement: resultOf(project, subject, options.summarise ?? false),
  }));
  const review = await Review.of(project, judged, options);
  const results: CheckResult[] = [];
  for (const each of judged) {
    results.push(
      each.judgement.findings.length > 0
        ? { ...each.judgement, findings: await review.findingsOf(each) }
        : each.judgement,
    );
  }

  const failOn = options.failOn ?? project.config.failOn ?? "breaking";
  const fails = results.some(({ findings }) => findings.some((finding) => blocks(finding, failOn)));
  const outcome = results.some(({ verdict }) => verdict === "unknown") ? "unknown" : fails ? "fail" : "pass";
  return {
    baseline,
    config: project.configPath && project.show(project.configPath),
    outcome,
    failOn,
    prefix: project.cwd === project.top ? "" : displayPath(project.cwd, project.top),
    results,
    warnings: [...warnings, ...review.waivers.warnings(!options.paths?.length)],
  };
}

function resultOf(project: Project, each: Case, summarise: boolean): CheckResult {
  const { schema, subject, previous } = each;
  const { verdict, findings, comparison, level } = verdictOn(each);
  const origin = (!each.standing && previous?.schema.path) || schema.path;
  const summary =
    summarise && verdict === "compatible" && comparison
      ? withinLimits(
          schema,
          () => summaryOf(comparison, !previous?.schema.file.hasSameText(schema.file)),
          () => undefined,
        )
      : undefined;
  return {
    file: project.show(schema.path),
    subject,
    format: schema.format,
    level,
    verdict,
    ...(origin !== schema.path && previous?.label !== project.show(origin) && { movedFrom: project.show(origin) }),
    findings,
    ...(summary && { summary }),
  };
}

function summaryOf(comparison: Comparison, edited: boolean): Summary {
  const edits = judgedEdits(comparison);
  const phrases = edits.map(({ kind, noun }) => {
    const isProperty = ["default", "constraint", "doc", "attribute"].includes(kind);
    if (kind === "reordered") return { noun: "order", verb: "changed" };
    return isProperty ? { noun: kind, verb: "changed" } : { noun, verb: kind };
  });
  const changes = [...groupBy(phrases, ({ noun, verb }) => `${noun} ${verb}`).values()].flatMap(([first, ...rest]) =>
    first ? `${counted(rest.length + 1, first.noun)} ${first.verb}` : [],
  );
  const broken = new Set(edits.flatMap(({ conflicts }) => conflicts.map(({ direction }) => direction)));
  return { edited, changes, levels: levelsMet(broken) };
}
