import type { Snapshot } from "../project/files/snapshot.js";
import type { CheckPlanOptions } from "../project/options.js";
import { Project } from "../project/project.js";
import { Selection, withoutRoots } from "../project/selection.js";
import type { OpenOptions } from "../project/workspace.js";
import { attempt } from "../text/errors.js";
import { baselinePaths, type Purpose, withBaseline } from "./baseline/choose.js";
import { selfComparisonError } from "./baseline/file-states.js";
import { prepareBaseline } from "./baseline/prepare.js";
import { findOtherConfigs } from "./configs/find.js";
import type { ConsumerOptions } from "./consumers/index.js";
import { accountForChanges, describeUnchecked, withoutUnrecognised } from "./ledger/index.js";
import type {
  Baseline,
  CheckPlan,
  CheckTarget,
  ConfigPlan,
  FormerPlan,
  TargetPlan,
  UncheckedFile,
} from "./targets/target.js";
import { configWarnings, policyWarnings, sharedSubjectWarnings, unionWarnings } from "./targets/warnings.js";

/**
 * Plans a whole check: the targets, the ledger of the changed files that are not among them, and the same again for
 * each other config that has a say. Nothing is compared yet.
 */
export async function planCheck(
  options: CheckPlanOptions & Pick<OpenOptions, "opened">,
  question?: "lint",
): Promise<CheckPlan> {
  if (options.opened) await prepareBaseline(options.opened, options);
  return withTargets(options, { asksServer: true, question }, async (own, selection, baseline) => {
    const others = await findOtherConfigs(selection, baseline.before, own.targets);
    const noSchemas = attempt(() => requireTargets(selection, own)).error;
    if (noSchemas && others.former.length === 0) throw noSchemas;

    const [nested, former]: [ConfigPlan[], FormerPlan[]] = [[], []];
    for (const each of others.nested) nested.push(await planUnderOtherConfig(each, baseline, { question }));
    const describe = (path: string): UncheckedFile => describeUnchecked(selection, filesBefore(baseline), path);
    for (const each of others.former)
      former.push({ ...(await planUnderOtherConfig(each, baseline, { isFormer: true })), describeUnchecked: describe });

    const warnings = [
      ...own.warnings,
      ...sharedSubjectWarnings(own.project, own.targets),
      ...unionWarnings(own.project, own.targets),
      ...policyWarnings(own.project, own.targets),
      ...others.warnings,
    ];
    const { message, fix = "" } = baseline.gitFailure ?? {};
    if (message)
      warnings.push(
        `Git cannot tell which files have changed, so an edit of the config goes unnoticed. ${message} ${fix}`,
      );
    return { ...own, ...withLedger(selection, baseline, own.targets), nested, former, noSchemas, warnings };
  });
}

/** Only the project's own targets, for a command that passes or fails nothing. */
export function planTargets(options: CheckPlanOptions, question?: "lint"): Promise<TargetPlan> {
  return withTargets(options, { asksServer: false, question }, async (plan, selection) => {
    requireTargets(selection, plan);
    return plan;
  });
}

async function planUnderOtherConfig(
  selection: Selection,
  baseline: Baseline,
  options: ConsumerPurpose,
): Promise<ConfigPlan> {
  const { targets } = await baseline.findTargets(selection);
  const governed = targets.filter(({ schema }) => selection.covers(schema.path));
  return withLedger(selection, baseline, await withConsumers(selection, baseline, governed, options));
}

type ConsumerPurpose = Pick<Purpose, "question"> & Pick<ConsumerOptions, "isFormer">;

async function withConsumers(
  selection: Selection,
  baseline: Baseline,
  targets: readonly CheckTarget[],
  { question, isFormer }: ConsumerPurpose,
): Promise<readonly CheckTarget[]> {
  if (question === "lint" || !selection.project.discovery.hasConsumers) return targets;
  const { addConsumers } = await import("./consumers/index.js");
  // The selection leaves out a baseline's files, which may well be what a consumer reads with.
  const { project } = selection;
  return addConsumers({ project, snapshot: project.today() }, targets, { before: filesBefore(baseline), isFormer });
}

function withLedger(selection: Selection, baseline: Baseline, found: readonly CheckTarget[]): ConfigPlan {
  const { project } = selection;
  if (baseline.before === "one-file") return { project, targets: found, unchecked: [] };
  const targets = withoutUnrecognised(selection, found);
  return { project, targets, unchecked: accountForChanges(selection, filesBefore(baseline), targets) };
}

function filesBefore({ before }: Baseline): Snapshot | undefined {
  return typeof before === "string" ? undefined : before;
}

function requireTargets(selection: Selection, { targets }: TargetPlan): void {
  selection.requireNamed(targets.map(({ schema }) => schema.path));
}

async function withTargets<T>(
  options: CheckPlanOptions,
  purpose: Purpose,
  finish: (plan: TargetPlan, selection: Selection, baseline: Baseline) => Promise<T>,
): Promise<T> {
  const { paths = [], against = [], staged = false } = options;
  const readWarnings = new Set<string>();
  const project = Project.open(
    { ...options, isCheck: true, onWarning: (text) => readWarnings.add(text) },
    ...withoutRoots(options, paths),
  );
  const excluded = baselinePaths(project.cwd, against);
  const selection = new Selection(project, { paths, staged, excluded, followsConsumers: !purpose.question });
  const itself = excluded.find((path) => (paths.length > 0 ? selection.named : [project.cwd]).includes(path));
  if (itself) throw selfComparisonError(project.show(itself));

  return withBaseline(selection, { ...options, ...purpose }, async (baseline) => {
    const found = await baseline.findTargets(selection);
    const targets = await withConsumers(selection, baseline, found.targets, purpose);
    const warnings = [...configWarnings(selection), ...found.warnings];
    return finish({ project, baseline: baseline.label, targets, warnings, readWarnings }, selection, baseline);
  }).catch((error: unknown) => {
    // There will be no report to hold the warnings, and they may explain the error.
    for (const text of readWarnings) options.onWarning?.(text);
    throw error;
  });
}
