// Plans a check against a registry; `register` uses the same plan. submissions.ts orders the files by their imports
// and gives each a subject, steps.ts reads each subject and makes its check target, and this file picks the targets
// that were asked for. registry-target.ts has the parts of a target that `promote` needs too.
// existing-version.ts tells whether a file is registered already, among the versions of subject-history.ts. Where the
// registry compares nothing, git-fallback.ts brings in git.
// baseline-store.ts keeps a change from editing the registry that it is checked against.
import { registryQuirks } from "../../compat/dialect.js";
import { namesRegistry } from "../../connect/locate.js";
import { withRegistry } from "../../connect/open.js";
import { tryStat } from "../../project/files/disk.js";
import { isInCi } from "../../project/git/ci-job.js";
import type { CheckPlanOptions } from "../../project/options.js";
import { isStandalone } from "../../project/references.js";
import type { Selection } from "../../project/selection.js";
import { linkedFiles } from "../../project/version.js";
import type { Store } from "../../registry/embedded/store.js";
import type { Registry } from "../../registry/registry.js";
import { type Attempt, SchemaproofError } from "../../text/errors.js";
import { compareText } from "../../text/wording.js";
import type { Baseline, CheckPlan } from "../targets/target.js";
import { configWarnings, policyWarnings, unionWarnings } from "../targets/warnings.js";
import { openBaselineStore } from "./baseline-store.js";
import { configuredCompat, driftWarnings } from "./configured-compat.js";
import { comparesNothing, findBlockingRemovals, withGitFallback } from "./git-fallback.js";
import { planSteps, type RegistryStep, type StepOptions } from "./steps.js";
import { stringTypeWarnings } from "./string-type.js";
import { listSubmissions } from "./submissions.js";

/** Git's default baseline, or why it cannot be had. Neither is set where there is no repository. */
type GitBaseline = Attempt<Baseline>;

/** `undefined` if the user named no registry and the default folder holds none: git is then the baseline. */
export function withRegistryBaseline<T>(
  selection: Selection,
  options: CheckPlanOptions & StepOptions,
  git: GitBaseline,
  work: (baseline: Baseline) => Promise<T>,
): Promise<{ readonly result: T } | undefined> {
  const { project } = selection;
  let opened: { readonly store: Store; readonly path: string } | undefined;
  const openStore = async (path: string, named: string): Promise<Store> => {
    opened = { store: await openBaselineStore(project, path, named), path };
    return opened.store;
  };
  const workWith = async (registry: Registry): Promise<{ readonly result: T } | undefined> => {
    const emptyError = opened && findEmptyError(opened.store, opened.path, registry.context);
    if (emptyError && (options.against?.length || namesRegistry(project))) throw emptyError;
    if (emptyError) return undefined;
    const result = await work({
      label: `registry ${registry.name}`,
      before: git.value?.before ?? "unknown",
      gitFailure: git.error,
      findTargets: (under) => findTargets(under, registry, git, options),
    });
    return { result };
  };
  return withRegistry(project, workWith, openStore);
}

/** Against a registry or a context that holds nothing, every schema would pass as new. */
function findEmptyError(store: Store, path: string, context: string): SchemaproofError | undefined {
  const data = store.read();
  const nothingToCompare = (reason: string, fix: string): SchemaproofError =>
    new SchemaproofError(`The registry ${store.name} ${reason}, so there is nothing to compare with.`, { fix });
  if (data.subjects().length === 0 && data.configs.size === 0) {
    return nothingToCompare(
      tryStat(path) ? "is empty" : "does not exist",
      "Name the registry with --registry, fill this one with schemas register or schemas pull, or use --against git:<ref>.",
    );
  }
  if (!context || data.hasContext(data.storedContext(context))) return undefined;
  return nothingToCompare(
    `has nothing in the context ${context}`,
    `Check the context's name, fill it with schemas pull --context ${context}, or use --against git:<ref>.`,
  );
}

async function findTargets(
  selection: Selection,
  registry: Registry,
  git: GitBaseline,
  options: CheckPlanOptions & StepOptions,
): ReturnType<Baseline["findTargets"]> {
  const submissions = await listSubmissions(selection, registry, { withImporters: true });
  const steps = selectSteps(selection, await planSteps(selection, registry, submissions, options));
  // Whoever names the registry asks for its verdict alone.
  const uncompared = options.against?.length ? undefined : steps.find(comparesNothing);
  if (uncompared && !uncompared.target.registry?.serverFailure && git.error && isInCi(selection.project.env)) {
    const message = `The registry has nothing to compare ${uncompared.target.current?.label} with, so git is needed. ${git.error.message}`;
    throw new SchemaproofError(message, { fix: git.error.fix });
  }
  const { targets, warnings } =
    uncompared && git.value
      ? await withGitFallback(selection, steps, git.value, options)
      : { targets: steps.map(({ target }) => target), warnings: [] };
  const removed = git.value && !options.against?.length ? await findBlockingRemovals(selection, git.value) : [];
  return {
    targets: [...targets, ...removed].toSorted((a, b) => compareText(a.schema.path, b.schema.path)),
    warnings: [
      ...warnings,
      ...(await dialectWarnings(selection, registry)),
      ...(options.level ? [] : levelWarnings(selection, steps)),
    ],
  };
}

/** The plan of `register`. It sends what it is told to, so there is no change to account for. */
export async function toCheckPlan(
  selection: Selection,
  registry: Registry,
  steps: readonly RegistryStep[],
): Promise<CheckPlan> {
  const { project } = selection;
  const targets = steps.map(({ target }) => target);
  return {
    project,
    baseline: `registry ${registry.name}`,
    targets,
    warnings: [
      ...configWarnings(selection),
      ...unionWarnings(project, targets),
      ...policyWarnings(project, targets),
      ...(await dialectWarnings(selection, registry)),
      ...levelWarnings(selection, steps),
      ...stringTypeWarnings(steps),
    ],
    unchecked: [],
    nested: [],
    former: [],
  };
}

export function levelWarnings({ project }: Selection, steps: readonly RegistryStep[]): string[] {
  return driftWarnings(
    steps.flatMap(({ target: { subject, schema, settings }, compat }) => {
      const { level, policy } = configuredCompat(schema, project.config);
      const configured = settings.dialect.has(registryQuirks.ignoresPolicy) ? { level } : { level, policy };
      return compat ? { subject, configured, inForce: compat } : [];
    }),
  );
}

/** Warns where the config names another dialect than the registry is known to have. A flag needs no such warning. */
export async function dialectWarnings({ project }: Selection, registry: Registry): Promise<string[]> {
  const { dialect } = project.config;
  const known = dialect && !project.options.dialect ? await registry.knownDialect() : undefined;
  if (!known || known === dialect) return [];
  return [
    `The config names the dialect ${dialect}, but ${registry.name} looks like ${known}. The offline rules follow the config; --dialect ${known} overrides it.`,
  ];
}

/** The steps to report: the chosen schemas, their unregistered imports, and the importers of a chosen change. */
function selectSteps(selection: Selection, steps: readonly RegistryStep[]): RegistryStep[] {
  const isChosen = ({ target: { schema } }: RegistryStep): boolean =>
    selection.has(schema.path) && selection.isChosen(schema.path);
  const bySubmission = new Map(steps.map((step) => [step.submission, step]));
  const importedSteps = ({ submission }: RegistryStep): RegistryStep[] =>
    submission.imports.flatMap(({ target }) => ("version" in target ? [] : (bySubmission.get(target) ?? [])));
  const inlinesChosen = ({ target: { schema, current } }: RegistryStep): boolean =>
    isStandalone(selection.project, schema) && linkedFiles(current).some(({ path }) => selection.isChosen(path));
  const needed = new Set(steps.filter(isChosen));
  for (const step of needed) for (const imported of importedSteps(step)) needed.add(imported);
  const affected = new Set<RegistryStep>();
  for (const step of steps)
    if (
      !step.existing &&
      (isChosen(step) || inlinesChosen(step) || importedSteps(step).some((each) => affected.has(each)))
    )
      affected.add(step);
  return steps.filter((step) => isChosen(step) || affected.has(step) || (needed.has(step) && !step.existing));
}
