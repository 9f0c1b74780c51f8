// The check of a project, in three steps:
//   1. plan.ts decides what is compared with what. baseline/ chooses where the earlier versions come from (git, files or
//      registry/), which gives a list of targets (targets/). ledger/ names every changed file that is not among them.
//   2. verdict/ gives each target a verdict and diagnostics, and configs/ weighs them under each config that has a say.
//   3. findings/ turns the diagnostics into the findings of the report (report.ts), and fix/ tries their repairs.
// This file runs steps 2 and 3.
import { nameDialect } from "../formats/dialects/index.js";
import type { FormatName } from "../formats/index.js";
import { listSettingOrigins } from "../project/config/origins.js";
import { displayPath } from "../project/files/paths.js";
import type { Project } from "../project/project.js";
import { compareText } from "../text/wording.js";
import { ConfigCheck, isBlocking } from "./configs/config-check.js";
import { addNestedOutcomes } from "./configs/nested.js";
import { type JudgedTarget, type Outcome, Outcomes } from "./configs/outcomes.js";
import { addWeakenedGate } from "./configs/weakened.js";
import type { Finding } from "./findings/finding.js";
import { finishFindings } from "./findings/index.js";
import type { CheckOptions, CheckReport, CheckResult, UncheckedResult } from "./report.js";
import type { CheckPlan } from "./targets/target.js";

/** The report's results are in the order of the plan's targets. Those that only a subfolder's config checks come last. */
export async function runCheck(plan: CheckPlan, options: CheckOptions): Promise<CheckReport> {
  const { project } = plan;
  const own = new ConfigCheck(plan, options);
  const nested = plan.nested.map((each) => new ConfigCheck(each, options));
  const outcomes = new Outcomes(own.outcomes.all());
  for (const each of nested) addNestedOutcomes(outcomes, own, each);
  for (const each of plan.former) addWeakenedGate(outcomes, [own, ...nested], each, options);

  // The report calls a fix automatic only after it has been tried.
  const hasRepairs = own.outcomes.all().some(({ judged }) => judged?.diagnostics.some(({ repair }) => repair));
  const listChecked = (): JudgedTarget[] => own.outcomes.all().flatMap(({ judged }) => judged ?? []);
  const isFixable = hasRepairs ? (await import("./fix/index.js")).findFixable(listChecked(), own.waivers) : undefined;
  const toFindings = async ({ rulings }: Outcome, format?: FormatName): Promise<Finding[]> => {
    const byDiagnostic = new Map(rulings.map((ruling) => [ruling.diagnostic, ruling]));
    return finishFindings([...byDiagnostic.keys()], {
      ...{ format, cwd: project.cwd, examples: options.examples, isFixable },
      weigh(diagnostic) {
        const { waiver, failOn = own.failOn, config } = byDiagnostic.get(diagnostic) ?? {};
        return { ...waiver, ...(failOn !== own.failOn && { failOn }), ...(config && { config }) };
      },
    });
  };

  const [results, unchecked]: [CheckResult[], UncheckedResult[]] = [[], []];
  for (const outcome of outcomes.all()) {
    const { path, subject, judged, rulings } = outcome;
    const findings = rulings.length > 0 ? await toFindings(outcome, judged?.target.schema.format) : [];
    if (outcome.judged) results.push(toResult(project, outcome.judged, subject, findings));
    else if (outcome.unchecked.standing !== "routine" || findings.length > 0 || options.listIgnored) {
      const { reason, message, fix, standing } = outcome.unchecked;
      unchecked.push({
        file: project.show(path),
        reason,
        message,
        subject,
        ...(standing === "open" && { fix }),
        findings,
      });
    }
  }

  const fails = outcomes.all().some(({ rulings }) => rulings.some(isBlocking));
  if (plan.noSchemas && !fails) throw plan.noSchemas;
  const isWhole = !options.paths?.length;
  return {
    baseline: plan.baseline,
    ...nameDialect(plan.targets[0]?.settings.dialect.name),
    config: project.configPath && project.show(project.configPath),
    ...(options.listSettings && { settings: listSettingOrigins(project) }),
    outcome: results.some(({ verdict }) => verdict === "unknown") ? "unknown" : fails ? "fail" : "pass",
    failOn: own.failOn,
    prefix: project.cwd === project.top ? "" : displayPath(project.cwd, project.top),
    results,
    unchecked: unchecked.sort((a, b) => compareText(a.file, b.file)),
    warnings: [...(plan.readWarnings ?? []), ...plan.warnings, ...own.waivers.warnings(isWhole)],
  };
}

function toResult(project: Project, judged: JudgedTarget, subject: string, findings: readonly Finding[]): CheckResult {
  const { target, level, verdict, consumers, versions, summary } = judged;
  const { schema, previous } = target;
  const origin = (!target.registry && previous?.schema.path) || schema.path;
  // A file that was named as the baseline is no earlier place of the schema.
  const hasMoved = origin !== schema.path && !`${previous?.label}#`.startsWith(`${project.show(origin)}#`);
  return {
    file: project.show(schema.path),
    ...(schema.root !== undefined && { root: schema.root }),
    subject,
    format: schema.format,
    level,
    verdict,
    ...(hasMoved && { movedFrom: project.show(origin) }),
    findings,
    ...(consumers && { consumers }),
    ...(versions && { versions }),
    ...(summary && { summary }),
  };
}
