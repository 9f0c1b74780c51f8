import { type Diagnostic, SEVERITIES, type Severity, withoutRefusal } from "../../compat/diagnostic.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { mainDiagnostic } from "../../project/version.js";
import { attempt } from "../../text/errors.js";
import { fileStart } from "../../text/source.js";
import type { CheckTarget, FormerPlan } from "../targets/target.js";
import { projectRules } from "../verdict/project-rules.js";
import { ConfigCheck, isBlocking, type JudgeOptions, judgeTarget } from "./config-check.js";
import { haveSameRoot, type JudgedTarget, type Outcome, type Outcomes, type Ruling } from "./outcomes.js";

/**
 * Keeps a change from approving itself. It judges today's files under a config of the baseline, and reports whatever
 * blocks there but neither blocks nor is waived in `outcomes`. `today` has the checks that those came from.
 */
export function addWeakenedGate(
  outcomes: Outcomes,
  today: readonly [ConfigCheck, ...ConfigCheck[]],
  plan: FormerPlan,
  options: JudgeOptions,
): void {
  const former = new ConfigCheck(plan, options, judgeOrExplain);
  const [own] = today;
  // A change can no more lower this rule, or the `failOn` that weighs it, than any other.
  const failOn = SEVERITIES.findLast((each) => each === own.failOn || each === former.failOn) ?? own.failOn;
  const settings = [own, former].map(({ project }) => project.config.rules?.[projectRules.gateWeakened.id] ?? "risky");
  const severity = SEVERITIES.find((each) => settings.includes(each));
  if (!severity) return;

  for (const then of former.outcomes.all()) {
    const { path } = then;
    const known = outcomes.closestTo(then);
    const blockers = findHiddenBlockers(then, known);
    if (blockers.length === 0) continue;

    const now: Outcome = known ?? { path, subject: then.subject, unchecked: plan.describeUnchecked(path), rulings: [] };
    const subject = now.judged ? now.subject : then.subject;
    const added = blockers.flatMap((hidden): Ruling[] => {
      // As for any finding, a cause in an imported file can be waived once, under that file's subject.
      const imported = hidden.span.source.path === path ? [] : former.outcomes.ofFile(hidden.span.source.path);
      const subjects = [subject, then.subject, ...imported.map((each) => each.subject)];
      const approval = findWaiver(today, hidden, subjects);
      if (approval?.waived && now.judged) return [];
      const diagnostic = diagnoseWeakening(
        withoutRefusal(hidden),
        describeEdit(then, now, former.failOn, own.failOn),
        severity,
      );
      return [{ diagnostic, failOn, waiver: approval?.waived ? approval : findWaiver(today, diagnostic, subjects) }];
    });
    // The file has been looked at after all, so one finding is enough to block it, and one waiver to approve it.
    const isJudgedAfterAll = then.judged !== undefined && added.some(isSettled);
    const kept = now.rulings.filter(
      ({ diagnostic }) => !(isJudgedAfterAll && diagnostic.rule === projectRules.notChecked),
    );
    outcomes.set({ ...now, subject, rulings: [...kept, ...added] }, known);
  }
}

/** Whether a finding needs no other to stand in for it: it blocks, or somebody has approved it. */
function isSettled(ruling: Ruling): boolean {
  return isBlocking(ruling) || ruling.waiver?.waived === true;
}

/** What kept a file from passing then, and is not settled now. Each cause appears once. */
function findHiddenBlockers(then: Outcome, now: Outcome | undefined): Diagnostic[] {
  if (now?.judged?.verdict === "unknown" || now?.judged?.verdict === "invalid") return [];
  if (then.unchecked && !now?.unchecked) return [];
  const settled = new Set(now?.rulings.filter(isSettled).map(({ diagnostic }) => causeKey(diagnostic)));
  const byCause = new Map(findBlockers(then).map((diagnostic) => [causeKey(diagnostic), diagnostic]));
  // Another config of the baseline may have reported the same place already.
  return [...byCause.values()].filter(
    (each) => !settled.has(causeKey(each)) && !settled.has(causeKey({ ...each, rule: projectRules.gateWeakened })),
  );
}

function findWaiver(
  checks: readonly ConfigCheck[],
  diagnostic: Diagnostic,
  subjects: readonly string[],
): Ruling["waiver"] {
  const found = checks.flatMap(({ waivers }) => subjects.flatMap((subject) => waivers.find(diagnostic, subject) ?? []));
  return found.find(({ waived }) => waived) ?? found[0];
}

/** An error here must not end the run, since the change may be the very one that mends the old config. */
function judgeOrExplain(target: CheckTarget): JudgedTarget {
  const { value, error } = attempt(() => judgeTarget(target, {}));
  if (value) return value;
  const diagnostic = {
    rule: schemaRules.unjudgeable,
    span: fileStart(target.schema.file.source),
    message: `${error?.message} ${error?.fix ?? ""}`,
  };
  return { target, level: target.settings.level, summary: undefined, verdict: "unknown", diagnostics: [diagnostic] };
}

/** What would have kept the check from passing, including the reason for having no verdict. */
function findBlockers({ judged, rulings }: Outcome): Diagnostic[] {
  if (judged?.verdict === "unknown")
    return [mainDiagnostic(judged.diagnostics) ?? judged.diagnostics.slice(0, 1)].flat();
  return rulings.filter(isBlocking).map(({ diagnostic }) => diagnostic);
}

function causeKey({ rule, path, consumer }: Diagnostic): string {
  return `${rule.id} ${path} ${consumer}`;
}

function describeEdit(then: Outcome, now: Outcome, failOnThen: Severity, failOnNow: Severity): string {
  if (then.judged && !now.judged) return "no longer checks this file";
  const root = then.judged?.target.schema.root;
  if (root !== undefined && !haveSameRoot(then, now)) return `no longer checks ${root}`;
  if (then.judged && now.judged && then.judged.level !== now.judged.level)
    return `now has the level ${now.judged.level} in place of ${then.judged.level}`;
  if (
    JSON.stringify(then.judged?.target.schema.entry?.consumers) !==
    JSON.stringify(now.judged?.target.schema.entry?.consumers)
  )
    return "now lists other consumers";
  const [dialectThen, dialectNow] = [then, now].map(({ judged }) => judged?.target.settings.dialect.title);
  if (dialectThen && dialectNow && dialectThen !== dialectNow)
    return `now follows ${dialectNow} in place of ${dialectThen}`;
  return failOnThen === failOnNow
    ? "now has other settings"
    : `now has "failOn": "${failOnNow}" in place of "${failOnThen}"`;
}

function diagnoseWeakening(hidden: Diagnostic, edit: string, severity: Severity): Diagnostic {
  const { rule, span, path, consumer, message } = hidden;
  return {
    rule: projectRules.gateWeakened,
    severity,
    span,
    path,
    consumer,
    message: `The config ${edit}, which hides ${rule.id}: ${message}`,
  };
}
