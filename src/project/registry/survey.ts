import { SchemaproofError } from "../../errors.js";
import { FolderStore } from "../../registry/embedded/folder-store.js";
import { INDEX_FILE } from "../../registry/embedded/index-file.js";
import { loadContents, memoryStore, type Store } from "../../registry/embedded/store.js";
import type { Registry } from "../../registry/registry.js";
import { compareText } from "../../text/wording.js";
import { defaultBaseOf } from "../baseline/choose.js";
import { statOf } from "../files/disk.js";
import { snapshotOf } from "../files/snapshot.js";
import { isInCi } from "../git/base-commit.js";
import type { SurveyOptions } from "../options.js";
import { childOf } from "../paths.js";
import type { Selection } from "../selection.js";
import type { Survey } from "../survey.js";
import { warningsOf } from "../warnings.js";
import { configuredRules, driftWarnings } from "./configured-rules.js";
import { namesRegistry } from "./locate.js";
import { withRegistry } from "./open.js";
import { type PlanOptions, planFor, type Step } from "./plan.js";
import { submissionsOf } from "./submissions.js";

/** The schemas beside their subjects. `undefined` where nobody asked for a registry and the folder holds none. */
export function registrySurvey(
  selection: Selection,
  options: SurveyOptions & PlanOptions,
): Promise<Survey | undefined> {
  const { project } = selection;
  let absence: SchemaproofError | undefined;
  const storeOf = (folder: string, name: string): Store => {
    const store = isUnderReview(selection, folder)
      ? atBaseCommit(selection, folder, name)
      : new FolderStore(folder, name);
    if (store.read().subjects().length === 0 && !store.read().rules.size) {
      const fix =
        "Name the registry with --registry, fill this one with schemas register or schemas pull, or use --against git:<ref>.";
      absence = new SchemaproofError(
        `The registry ${store.name} ${statOf(folder) ? "is empty" : "does not exist"}, so there is nothing to compare with.`,
        { fix },
      );
    }
    return store;
  };
  const surveyOn = async (registry: Registry): Promise<Survey | undefined> => {
    if (absence && (options.against?.length || namesRegistry(project))) throw absence;
    if (absence) return undefined;
    const steps = await planFor(
      project,
      registry,
      await submissionsOf(selection, registry, { withImporters: true }),
      options,
    );
    const surveyed = surveyOf(selection, registry, askedFor(selection, steps), options);
    return { ...surveyed, cases: surveyed.cases.toSorted((a, b) => compareText(a.schema.path, b.schema.path)) };
  };
  return withRegistry(project, surveyOn, storeOf);
}

export function surveyOf(
  selection: Selection,
  registry: Registry,
  steps: readonly Step[],
  { level }: Pick<PlanOptions, "level"> = {},
): Survey {
  const { project } = selection;
  const cases = steps.map((step) => step.case);
  const comparable = steps.flatMap(({ case: { subject, schema }, rules }) =>
    rules && !level ? { subject, named: configuredRules(schema, project.config), inForce: rules } : [],
  );
  return {
    project,
    baseline: `registry ${registry.name}`,
    cases,
    warnings: [...warningsOf(selection, cases), ...driftWarnings(comparable)],
  };
}

/** What was chosen, and of the rest what registering it would change or what imports a chosen change. */
function askedFor(selection: Selection, steps: readonly Step[]): Step[] {
  const isChosen = ({ case: { schema } }: Step): boolean =>
    selection.has(schema.path) && selection.isChosen(schema.path);
  const stepOf = new Map(steps.map((step) => [step.submission, step]));
  const importsOf = ({ submission }: Step): Step[] =>
    submission.imports.flatMap(({ target }) => ("version" in target ? [] : (stepOf.get(target) ?? [])));
  const needed = new Set(steps.filter(isChosen));
  for (const step of needed) for (const imported of importsOf(step)) needed.add(imported);
  const reached = new Set<Step>();
  for (const step of steps)
    if (!step.held && (isChosen(step) || importsOf(step).some((each) => reached.has(each)))) reached.add(step);
  return steps.filter((step) => isChosen(step) || reached.has(step) || (needed.has(step) && !step.held));
}

/** A committed registry is part of the change that CI checks, and so cannot be its judge. */
function isUnderReview({ project }: Selection, folder: string): boolean {
  return isInCi(project.env) && project.hasGit && project.git("CI").staged().has(childOf(folder, INDEX_FILE));
}

function atBaseCommit(selection: Selection, folder: string, name: string): Store {
  const { commit, label } = defaultBaseOf(selection);
  const snapshot = commit ? selection.project.git("CI").commit(commit) : snapshotOf([]);
  const readFile = (path: string): string | undefined => {
    const source = snapshot.file(childOf(folder, path))?.source;
    return source?.reply?.fileText ?? source?.text;
  };
  return memoryStore(`${name} at ${label}`, loadContents(name, readFile));
}
