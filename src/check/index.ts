// The check of a project, in three steps:
//   1. plan.ts decides what is compared with what. The earlier versions come from baseline/ (git, files) or from
//      registry/, and the result is a list of targets (targets/).
//   2. verdict/ gives each target a verdict and diagnostics.
//   3. findings/ turns the diagnostics into the findings of the report (report.ts), and fix/ tries their repairs.
// This file runs steps 2 and 3.
import type { Diagnostic } from "../compat/diagnostic.js";
import type { Level } from "../compat/level.js";
import { withinLimits } from "../compat/limits.js";
import { displayPath } from "../project/files/paths.js";
import type { Project } from "../project/project.js";
import { blocks, type Finding } from "./findings/finding.js";
import { finishFindings } from "./findings/index.js";
import { Waivers } from "./findings/waivers.js";
import type { CheckOptions, CheckReport, CheckResult, Summary } from "./report.js";
import { summariseChange } from "./summary.js";
import type { CheckedTarget, CheckPlan, CheckTarget } from "./targets/target.js";
import { checkTarget } from "./verdict/index.js";

/** The report has one result for each of the plan's targets, in the same order. */
export async function runCheck(plan: CheckPlan, options: CheckOptions): Promise<CheckReport> {
  const { project } = plan;
  const checked = plan.targets.map((target) => checkAndSummarise(target, options));
  const waivers = new Waivers(plan);
  // The report calls a fix automatic only after it has been tried.
  const hasRepairs = checked.some(({ diagnostics }) => diagnostics.some(({ repair }) => repair));
  const isFixable = hasRepairs ? (await import("./fix/index.js")).findFixable(checked, waivers) : undefined;

  const results: CheckResult[] = [];
  for (const each of checked) {
    const { target, diagnostics } = each;
    const findWaiver = (diagnostic: Diagnostic) => waivers.find(diagnostic, target.subject);
    const how = { format: target.schema.format, cwd: project.cwd, examples: options.examples, findWaiver, isFixable };
    results.push(toResult(project, each, diagnostics.length > 0 ? await finishFindings(diagnostics, how) : []));
  }

  const failOn = options.failOn ?? project.config.failOn ?? "breaking";
  const fails = results.some(({ findings }) => findings.some((finding) => blocks(finding, failOn)));
  const outcome = results.some(({ verdict }) => verdict === "unknown") ? "unknown" : fails ? "fail" : "pass";
  return {
    baseline: plan.baseline,
    config: project.configPath && project.show(project.configPath),
    outcome,
    failOn,
    prefix: project.cwd === project.top ? "" : displayPath(project.cwd, project.top),
    results,
    warnings: [...plan.warnings, ...waivers.warnings(!options.paths?.length)],
  };
}

interface SummarisedTarget extends CheckedTarget {
  readonly level: Level;
  readonly summary: Summary | undefined;
}

/** Summarises at once, so that the built schemas of a large project can be freed one target at a time. */
function checkAndSummarise(target: CheckTarget, { summarise }: CheckOptions): SummarisedTarget {
  const { latestPair, ...result } = checkTarget(target);
  if (!summarise || result.verdict !== "compatible" || !latestPair) return { target, summary: undefined, ...result };
  const { file } = target.schema;
  const summary = (): Summary => summariseChange(latestPair, !target.previous?.schema.file.hasSameText(file));
  return { target, summary: withinLimits(file, summary, () => undefined), ...result };
}

function toResult(project: Project, checked: SummarisedTarget, findings: readonly Finding[]): CheckResult {
  const { target, level, verdict, summary } = checked;
  const { schema, subject, previous } = target;
  const origin = (!target.registry && previous?.schema.path) || schema.path;
  const hasMoved = origin !== schema.path && previous?.label !== project.show(origin);
  return {
    file: project.show(schema.path),
    subject,
    format: schema.format,
    level,
    verdict,
    ...(hasMoved && { movedFrom: project.show(origin) }),
    findings,
    ...(summary && { summary }),
  };
}
