import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { toFinding } from "../check/findings/finding.js";
import { Waivers } from "../check/findings/waivers.js";
import { FixPlanner, type FixStep } from "../check/fix/index.js";
import { planTargets } from "../check/plan.js";
import { checkTarget } from "../check/verdict/index.js";
import { readContents } from "../project/files/disk.js";
import { displayPath } from "../project/files/paths.js";
import { type Rewrite, replaceFiles } from "../project/files/replace.js";
import { readSavedText } from "../project/files/saved-text.js";
import type { CheckPlanOptions } from "../project/options.js";
import type { Project } from "../project/project.js";
import { groupBy } from "../text/collections.js";
import { SchemaproofError } from "../text/errors.js";
import { applyReplacements } from "../text/replace.js";

export interface FixOptions extends CheckPlanOptions {
  /** Writes nothing. */
  readonly dryRun?: boolean;
}

export interface FixReport {
  readonly fixes: readonly AppliedFix[];
  /** The edits as a unified diff, with paths from the repository's top, as `git apply` wants them. */
  readonly patch: string;
}

export interface AppliedFix {
  readonly file: string;
  readonly rule: string;
  readonly path: string;
}

/** Every round removes findings and adds none, so this bound only guards against a mistake in a rule. */
const MAX_ROUNDS = 10;

/** Applies the automatic fixes. Each is tried in memory first, on the edited file and on every schema that imports it. */
export function fix(options: FixOptions = {}): Promise<FixReport> {
  return applyFixes(options);
}

/** The same for the findings of `lint`, in every schema. A committed schema gets only the fixes that are safe for its data. */
export function fixLint(options: Omit<FixOptions, "against"> = {}): Promise<FixReport> {
  return applyFixes({ ...options, against: [] }, "lint");
}

async function applyFixes(options: FixOptions, question?: "lint"): Promise<FixReport> {
  if (options.staged) {
    throw new SchemaproofError("--fix edits the work tree, and --staged would not see the edits.", {
      fix: "Run it without --staged, then stage the files that it fixed.",
    });
  }
  const plan = await planTargets(options, question);
  const { project } = plan;
  const checked = plan.targets.map((target) => ({ target, ...checkTarget(target) }));
  const planner = new FixPlanner(checked, new Waivers(plan));
  const steps: FixStep[] = [];
  for (let round = 0, next = planner.nextSteps(); next.length > 0 && round < MAX_ROUNDS; round++) {
    steps.push(...next);
    next = planner.nextSteps();
  }

  const edited = [...groupBy(steps, ({ source }) => source.path)].map(([path, own]) =>
    prepareRewrite(project, path, own),
  );
  if (!options.dryRun) replaceFiles(edited);
  const fixed = steps.flatMap(({ diagnostics }) => diagnostics.map((each) => toFinding(each, project.cwd)));
  return {
    fixes: fixed.map(({ file, rule, path }) => ({ file, rule, path })),
    patch: edited.map(({ patch }) => patch).join(""),
  };
}

function prepareRewrite(
  project: Project,
  path: string,
  steps: readonly FixStep[],
): Rewrite & { readonly patch: string } {
  const file = project.show(path);
  const contents = readContents(path);
  const saved = contents instanceof Uint8Array && steps[0] ? readSavedText(contents, steps[0].source) : undefined;
  const mark = saved?.text.startsWith("\ufeff") ? "\ufeff" : "";
  const body = saved?.text.slice(mark.length) ?? "";
  const text = mark + steps.reduce((before, { replacements }) => applyReplacements(before, replacements), body);
  const bytes = saved?.encode(text);
  if (!saved || !bytes) {
    const message = `${file} has changed since it was read, or its encoding cannot hold the edit. No file was changed.`;
    throw new SchemaproofError(message, { fix: "Save it as UTF-8, and run the command again." });
  }
  const name = displayPath(path, project.top);
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(`a/${name}`, `b/${name}`, saved.text, text, undefined, undefined, options);
  return { path, file, bytes, patch };
}
