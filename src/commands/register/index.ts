// `schemas register` plans one step for each schema and checks them all with the same engine as `check-compat`. Only if
// none is refused does write-steps.ts send the changed ones to the registry, dependencies first. contracts.ts sees to it
// that no metadata or rule is lost on the way.

import { addConsumers } from "../../check/consumers/index.js";
import { blocks, type Finding, toFinding } from "../../check/findings/finding.js";
import { runCheck } from "../../check/index.js";
import { toCheckPlan } from "../../check/registry/index.js";
import { planSteps, type RegistryStep } from "../../check/registry/steps.js";
import { listSubmissions } from "../../check/registry/submissions.js";
import { type CheckResult, resultKey } from "../../check/report.js";
import { diagnoseRefusal } from "../../check/verdict/index.js";
import type { Severity } from "../../compat/diagnostic.js";
import { withRegistry } from "../../connect/open.js";
import type { DialectOptions } from "../../formats/dialects/index.js";
import type { FormatName } from "../../formats/index.js";
import type { ProjectOptions } from "../../project/options.js";
import { Project } from "../../project/project.js";
import { Selection, withoutRoots } from "../../project/selection.js";
import { unkeptValueWarnings } from "../../registry/dropped.js";
import type { Registry } from "../../registry/registry.js";
import { findModeError } from "../../registry/writable.js";
import { SchemaproofError } from "../../text/errors.js";
import { fileStart } from "../../text/source.js";
import { diffPlan } from "../diff/index.js";
import type { DiffResult } from "../diff/report.js";
import { requireSensitiveValues } from "./contracts.js";
import { ignoredReferenceWarnings, type WriteReply, writeSteps } from "./write-steps.js";

export interface RegisterOptions extends ProjectOptions, DialectOptions {
  /** Files, folders and `file#root` operands. The default is every schema of the project. */
  readonly paths?: readonly string[];
  /** The subject of the one schema that is named. */
  readonly subject?: string;
  readonly normalize?: boolean;
  /** Writes nothing. The outcomes are those that a real run would have. */
  readonly dryRun?: boolean;
  /** Allows new subjects on a server although neither a path nor a config says which. */
  readonly yes?: boolean;
  /**
   * The lowest severity that stops a schema from being registered. It overrides the config; the default is `breaking`.
   */
  readonly failOn?: Severity;
  /** Called with the registry's name before anything is sent to it. */
  readonly announce?: (registry: string) => void;
}

export interface RegisterReport {
  readonly registry: string;
  /** True where the results are a plan, and nothing was written. */
  readonly dryRun: boolean;
  /** `fail`: a schema was refused, or the server dropped part of a contract. `unknown`: one could not be judged, or the run was stopped. */
  readonly outcome: "pass" | "fail" | "unknown";
  /** Dependencies first. */
  readonly results: readonly RegisterResult[];
  readonly warnings: readonly string[];
  /** Why a run that had begun did not finish. The results say how far it got. */
  readonly stoppedBy?: SchemaproofError;
}

export interface RegisterResult {
  readonly file: string;
  /** Which schema of the file this is, where it has a root: a type's full name, or a JSON pointer. */
  readonly root?: string;
  readonly subject: string;
  readonly format: FormatName;
  readonly outcome: "created" | "unchanged" | "refused" | "skipped";
  /** `null` where the registry does not hold the schema, as in a plan. */
  readonly id: number | null;
  readonly version: number | null;
  /** Set where the schema matches an older version: the one that stays the latest. */
  readonly latestVersion?: number;
  /** Set where the subject had no version before this run. */
  readonly isNewSubject?: boolean;
  readonly findings: readonly Finding[];
  /** In a plan: the changes since the subject's latest version, if it has one. */
  readonly diff?: DiffResult;
}

/** Checks every schema and then, unless one is refused, registers those that changed, dependencies first. */
export async function register(options: RegisterOptions = {}): Promise<RegisterReport> {
  const { paths = [], subject, normalize } = options;
  const project = Project.open(options, ...withoutRoots(options, paths));
  const selection = new Selection(project, { paths, staged: false, excluded: [] });

  return withRegistry(project, async (registry) => {
    options.announce?.(registry.name);
    const submissions = await listSubmissions(selection, registry, { subject });
    const planned = await planSteps(selection, registry, submissions, { normalize, asksServer: true });
    const steps = planned.map(refuseCycle);
    const checkPlan = await toCheckPlan(selection, registry, steps);
    const targets = await addConsumers(selection, checkPlan.targets);
    const checked = await runCheck({ ...checkPlan, targets }, { ...options, summarise: false });
    const results = new Map(
      steps.map((step, index) => [step, resultFromCheck(step, checked.results[index] as CheckResult, checked.failOn)]),
    );
    const report = (outcome: RegisterReport["outcome"], rest: Partial<RegisterReport> = {}): RegisterReport => ({
      ...{ registry: registry.name, dryRun: options.dryRun ?? false, outcome },
      ...{ results: [...results.values()], warnings: checked.warnings, ...rest },
    });
    const isRefused = [...results.values()].some(({ outcome }) => outcome === "refused");
    if (checked.outcome === "unknown" || isRefused) return report(checked.outcome === "unknown" ? "unknown" : "fail");

    const changed = steps.filter(({ existing }) => !existing);
    requireSensitiveValues(registry, changed);
    const modeError = await findModeError(
      registry,
      changed.map(({ subject }) => subject),
      ["READWRITE"],
    );
    if (modeError) {
      for (const step of changed.filter(({ subject }) => modeError.subjects.includes(subject)))
        results.set(step, { ...(results.get(step) as RegisterResult), outcome: "refused" });
      return report("unknown", { stoppedBy: modeError });
    }

    const isImplicit = paths.length === 0 && !project.configPath && !options.yes;
    const needsYes = !options.dryRun && isImplicit && registry.isRemote && steps.some(({ latest }) => !latest);
    if (options.dryRun || needsYes) {
      const compared = targets.filter(
        ({ status, previous, registry }) => status === "changed" && (previous ?? registry?.latest),
      );
      const diffs = diffPlan({ ...checkPlan, targets: compared }, {}).results;
      const plan = asPlan([...results.values()], diffs, needsYes);
      return needsYes
        ? report("unknown", { results: plan, dryRun: true, stoppedBy: unconfirmedError(registry) })
        : report("pass", { results: plan });
    }

    const { replies, stoppedBy } = await writeSteps(registry, steps, options);
    for (const [step, reply] of replies)
      results.set(step, resultFromReply(results.get(step) as RegisterResult, step, reply));
    const written = changed.filter((step) => replies.get(step)?.accepted);
    const warnings = [
      ...checked.warnings,
      ...ignoredReferenceWarnings(replies),
      ...(registry.isRemote
        ? []
        : unkeptValueWarnings(
            registry.name,
            written.map(({ sent }) => sent?.metadata),
          )),
    ];
    const hasFailed = [...replies.values()].some((reply) => !reply.accepted || reply.dropped);
    return report(stoppedBy ? "unknown" : hasFailed ? "fail" : "pass", { warnings, ...(stoppedBy && { stoppedBy }) });
  });
}

function refuseCycle(step: RegistryStep): RegistryStep {
  const { cycle } = step.submission;
  return cycle ? { ...step, target: { ...step.target, obstacle: cycle } } : step;
}

/**
 * A step's result from the check alone. A waived break is still refused, since the registry knows nothing of waivers.
 */
function resultFromCheck(
  { existing, latest }: RegistryStep,
  { file, root, subject, format, verdict, findings }: CheckResult,
  failOn: Severity,
): RegisterResult {
  const common = { file, ...(root !== undefined && { root }), subject, format };
  if (existing) {
    const older = latest && latest.version !== existing.version && { latestVersion: latest.version };
    return { ...common, outcome: "unchanged", id: existing.id, version: existing.version, ...older, findings };
  }
  const isBlocked = findings.some((finding) => blocks(finding, failOn));
  const isRefused = verdict === "incompatible" || verdict === "invalid" || (isBlocked && verdict !== "unknown");
  return {
    ...common,
    outcome: isRefused ? "refused" : "skipped",
    id: null,
    version: null,
    ...(!latest && { isNewSubject: true }),
    findings,
  };
}

function asPlan(
  results: readonly RegisterResult[],
  diffs: readonly DiffResult[],
  isHeldBack: boolean,
): RegisterResult[] {
  const diffByKey = new Map(diffs.map((diff) => [resultKey(diff), diff]));
  return results.map((result) =>
    result.outcome === "unchanged"
      ? result
      : { ...result, outcome: isHeldBack ? "skipped" : "created", diff: diffByKey.get(resultKey(result)) },
  );
}

function unconfirmedError({ name }: Registry): SchemaproofError {
  return new SchemaproofError(
    `Nothing was registered: this would create subjects on ${name}, and no path or config says which schemas are meant.`,
    {
      fix: "Add --yes if the plan is right, or name the files.",
    },
  );
}

function resultFromReply(
  result: RegisterResult,
  { latest, submission: { current } }: RegistryStep,
  reply: WriteReply,
): RegisterResult {
  if (!reply.accepted) {
    const finding = toFinding(diagnoseRefusal(reply, fileStart(current.schema.file.source)), current.project.cwd);
    return { ...result, outcome: "refused", findings: [finding, ...result.findings] };
  }
  const { id, version, existed, dropped } = reply;
  const older = latest && version < latest.version && { latestVersion: latest.version };
  return {
    ...result,
    outcome: existed || version <= (latest?.version ?? 0) ? "unchanged" : "created",
    id,
    version,
    ...older,
    ...(dropped && { findings: [toFinding(dropped, current.project.cwd), ...result.findings] }),
  };
}
