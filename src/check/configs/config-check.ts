import { type Diagnostic, effectiveSeverity, isAtLeast, type Severity } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import type { Project } from "../../project/project.js";
import { fileStart } from "../../text/source.js";
import { Waivers } from "../findings/waivers.js";
import type { CheckTarget, ConfigPlan } from "../targets/target.js";
import { checkTarget } from "../verdict/index.js";
import { projectRules } from "../verdict/project-rules.js";
import { type Summary, summariseChange } from "../verdict/summary.js";
import { type JudgedTarget, type Outcome, Outcomes, type Ruling } from "./outcomes.js";

/** The options of a check that apply under every config. */
export interface JudgeOptions {
  readonly failOn?: Severity | undefined;
  readonly summarise?: boolean | undefined;
}

export function isBlocking({ diagnostic, failOn, waiver }: Ruling): boolean {
  return !waiver?.waived && isAtLeast(effectiveSeverity(diagnostic), failOn);
}

/** A plan, judged under its own config. */
export class ConfigCheck {
  readonly project: Project;
  readonly failOn: Severity;
  readonly waivers: Waivers;
  /** In the plan's order. */
  readonly outcomes: Outcomes;

  constructor(plan: ConfigPlan, options: JudgeOptions, judge = (target: CheckTarget) => judgeTarget(target, options)) {
    const { config } = plan.project;
    this.project = plan.project;
    this.failOn = config.raisedFlags?.failOn ?? options.failOn ?? config.failOn ?? "breaking";
    this.waivers = new Waivers(plan);
    const outcomes = plan.targets.map((target): Outcome => {
      const { subject } = target;
      const judged = judge(target);
      const rulings = judged.diagnostics.map((diagnostic) => this.rule(diagnostic, subject));
      return { path: target.schema.path, subject, judged, rulings };
    });

    const severity = config.rules?.[projectRules.notChecked.id] ?? "off";
    for (const unchecked of plan.unchecked) {
      const { source, subject, message, fix, standing } = unchecked;
      const diagnostic = { rule: projectRules.notChecked, span: fileStart(source), message, fix };
      const rulings =
        severity !== "off" && standing === "open" ? [this.rule({ ...diagnostic, severity }, subject)] : [];
      outcomes.push({ path: source.path, subject, unchecked, rulings });
    }
    this.outcomes = new Outcomes(outcomes);
  }

  private rule(diagnostic: Diagnostic, subject: string): Ruling {
    return { diagnostic, failOn: this.failOn, waiver: this.waivers.find(diagnostic, subject) };
  }
}

/** Summarises at once, so that the built schemas of a large project can be freed one target at a time. */
export function judgeTarget(target: CheckTarget, { summarise }: JudgeOptions): JudgedTarget {
  if (hasNothingToJudge(target))
    return { target, summary: undefined, level: target.settings.level, verdict: "unchanged", diagnostics: [] };
  const { latestPair, ...result } = checkTarget(target);
  if (!summarise || result.verdict !== "compatible" || !latestPair) return { target, summary: undefined, ...result };
  const { file } = target.schema;
  const summary = (): Summary => summariseChange(latestPair, !target.previous?.schema.file.hasSameText(file));
  return { target, summary: withinLimits(file, summary, () => undefined), ...result };
}

/** True of most targets: the change cannot have reached the schema, and no registry or consumer has a say in it. */
function hasNothingToJudge({ status, previous, obstacle, notes, registry, consumers, live }: CheckTarget): boolean {
  return status === "unchanged" && !(previous || obstacle || notes || registry || consumers || live);
}
