// `diff`: what changed in meaning, for a whole project against its baseline or between two named versions. This file
// finds the versions, pairs.ts pairs their roots, result.ts compares them, and report.ts has the public types.
import { addConsumers } from "../../check/consumers/index.js";
import { planTargets } from "../../check/plan.js";
import type { CheckTarget, TargetPlan } from "../../check/targets/target.js";
import type { DialectName } from "../../compat/dialect.js";
import { versionNamedBy } from "../../connect/named-version.js";
import type { CheckPlanOptions, Overrides, ProjectOptions } from "../../project/options.js";
import { Project } from "../../project/project.js";
import { resolveSettings } from "../../project/settings.js";
import { configuredSubject } from "../../project/subjects.js";
import { isSameContract } from "../../registry/contracts/changes.js";
import { pickContract } from "../../registry/contracts/contract.js";
import { pairVersions, type VersionPair } from "./pairs.js";
import type { DiffReport, DiffResult, NormaliseOption } from "./report.js";
import { diffTarget } from "./result.js";

export type DiffOptions = CheckPlanOptions & NormaliseOption;
export type DiffVersionsOptions = ProjectOptions & Overrides & NormaliseOption;

/** What changed in meaning between a project's schemas and a baseline. */
export async function diff(options: DiffOptions = {}): Promise<DiffReport> {
  return diffPlan(await planTargets(options), options);
}

/** What changed in meaning between two versions, each a file, `git:<ref>:<path>` or `<subject>@<version>`. */
export async function diffVersions(
  before: string,
  after: string,
  options: DiffVersionsOptions = {},
): Promise<DiffReport> {
  const project = Project.open(options);
  const current = await versionNamedBy(project, after);
  const earlier = await versionNamedBy(project, before, current.format);
  const results: DiffResult[] = [];
  for (const pair of pairVersions(earlier, current)) {
    const plain = toTarget(pair, options);
    const [target = plain] = await addConsumers(current, [plain]);
    results.push(diffTarget((pair.current ?? pair.earlier).project, target, pair.earlier, options));
  }
  return { baseline: earlier.label, results, warnings: [] };
}

export function diffPlan(
  { project, baseline, targets, warnings, readWarnings }: TargetPlan,
  options: NormaliseOption,
): DiffReport {
  const results = targets
    .filter((target) => target.status !== "unchanged" || target.registry?.latest || hasEditedContract(target))
    .map((target) => {
      const [earlier = target.registry?.latest] = target.earlier();
      return diffTarget(project, target, earlier, options);
    })
    .filter(({ changes, errors }) => changes.length > 0 || errors);
  return { baseline, results, warnings: [...(readWarnings ?? []), ...warnings] };
}

/** A file that is as it was may have other metadata or rules in the config. */
function hasEditedContract({ schema, previous }: CheckTarget): boolean {
  return previous !== undefined && !isSameContract(pickContract(previous.schema.entry), pickContract(schema.entry));
}

export function diffBetween(
  pair: VersionPair,
  options: Overrides & NormaliseOption,
  knownDialect?: DialectName,
): DiffResult {
  const { project } = pair.current ?? pair.earlier;
  return diffTarget(project, toTarget(pair, options, knownDialect), pair.earlier, options);
}

function toTarget(
  { earlier, current }: VersionPair,
  overrides: Overrides,
  knownDialect = current?.knownDialect ?? earlier?.knownDialect,
): CheckTarget {
  const { schema, project } = current ?? earlier;
  return {
    schema,
    status: current ? "changed" : "removed",
    current,
    previous: earlier,
    subject: configuredSubject(project, schema),
    settings: resolveSettings(schema, project.config, overrides, knownDialect),
    earlier: () => (earlier ? [earlier] : []),
    history: () => [],
  };
}
