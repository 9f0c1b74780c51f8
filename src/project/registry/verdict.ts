import { isBreaking, type Problem } from "../../compat/finding.js";
import type { Level } from "../../compat/level.js";
import type { Answer, Refusal } from "../../registry/registry.js";
import { startOf } from "../../text/source.js";
import type { Case } from "../case.js";
import { type Finding, findingOf } from "../findings.js";
import { type Judgement, judge } from "../judge.js";
import { registryRules } from "./rules.js";

/** What a registry adds to a case. The case's own settings are those in force there. */
export interface Standing {
  readonly notes: readonly Problem[];
  /** What keeps the schema from being compared at all. */
  readonly obstacle?: Problem;
  /** The server's own verdict, where it was asked. */
  readonly answer?: Answer;
  /** The case at the config's level, where that is another and must hold as well. */
  readonly configured?: Pick<Case, "settings" | "earlier">;
}

export interface Ruling extends Judgement {
  /** The level that was broken, or else the one in force. */
  readonly level: Level;
}

/** The judgement of a case, with whatever its registry has to say. */
export function verdictOn(each: Case): Ruling {
  const { standing, current, settings } = each;
  const { level } = settings;
  if (!standing || !current) return { ...judge(each), level };
  const { obstacle, answer, configured } = standing;
  const report = (problem: Problem): Finding => findingOf(problem, current.project.cwd);
  if (obstacle) return { verdict: isBreaking(obstacle) ? "invalid" : "unknown", findings: [report(obstacle)], level };

  const span = startOf(each.schema.file.source);
  const own = heeding(answer, doubting(each, judge(each)), (problem) => report({ ...problem, span }));
  const inForce = { ...own, findings: [...own.findings, ...standing.notes.map(report)], level };
  if (!configured || !["compatible", "incompatible"].includes(own.verdict)) return inForce;

  const stricter = judge({ ...each, ...configured });
  const causes = new Set(stricter.findings.map(causeOf));
  const findings = [...stricter.findings, ...inForce.findings.filter((finding) => !causes.has(causeOf(finding)))];
  const onlyConfigFails = own.verdict === "compatible" && stricter.verdict !== "compatible";
  return onlyConfigFails ? { ...stricter, findings, level: configured.settings.level } : { ...inForce, findings };
}

/** A version that a registry holds and that cannot be read here does not make the schema new. */
function doubting({ previous, settings }: Case, own: Judgement): Judgement {
  if (own.verdict !== "new" || !previous) return own;
  return { ...own, verdict: settings.level === "NONE" ? "compatible" : "unknown" };
}

function heeding(
  answer: Answer | undefined,
  own: Judgement,
  report: (problem: Omit<Problem, "span">) => Finding,
): Judgement {
  if (answer?.accepted && own.verdict === "unknown") return { ...own, verdict: "compatible" };
  const refuses = own.verdict === "incompatible" || own.verdict === "invalid";
  if (!answer || answer.accepted === !refuses) return own;
  if (!answer.accepted)
    return { ...own, verdict: answer.because, findings: [...own.findings, report(refusalOf(answer))] };

  const message = "The server disagrees with Confluent's rules, and accepts this change. Its verdict counts.";
  const overruled = own.findings.map(
    (finding): Finding => (finding.severity === "breaking" ? { ...finding, severity: "risky" } : finding),
  );
  return {
    ...own,
    verdict: "compatible",
    findings: [...overruled, report({ rule: registryRules.disagrees, message })],
  };
}

export function refusalOf({ because, reasons }: Refusal): Omit<Problem, "span"> {
  const why = reasons.length > 0 ? `It says: ${reasons.join("; ")}` : "It gives no reason.";
  return {
    rule: registryRules.refused,
    message: `The registry disagrees with the offline check, and refuses the schema as ${because}. ${why}`,
  };
}

function causeOf({ rule, direction, file, line, column, path }: Finding): string {
  return JSON.stringify([rule, direction, file, line, column, path]);
}
