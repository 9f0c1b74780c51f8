import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { SchemaproofError } from "../../errors.js";
import { groupBy } from "../../text/collections.js";
import { replaceIn } from "../../text/replace.js";
import { readContents } from "../files/disk.js";
import type { SurveyOptions } from "../options.js";
import { displayPath } from "../paths.js";
import type { Project } from "../project.js";
import { verdictOn } from "../registry/verdict.js";
import { survey } from "../survey.js";
import { waiversFor } from "../waivers.js";
import { FixPlanner, type Step } from "./plan.js";
import { savedTextOf } from "./saved-text.js";
import { type Rewrite, replaceFiles } from "./write.js";

export interface FixOptions extends SurveyOptions {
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

/** Applies the fixes that need no judgement. Each is tried in memory first, against every schema that it reaches. */
export async function fix(options: FixOptions = {}): Promise<FixReport> {
  if (options.staged) {
    throw new SchemaproofError("--fix edits the work tree, and --staged would not see the edits.", {
      fix: "Run it without --staged, then stage the files that it fixed.",
    });
  }
  const { project, cases } = await survey(options, { asksServer: false });
  const judged = cases.map((subject) => ({ subject, judgement: verdictOn(subject) }));
  const planner = new FixPlanner(judged, waiversFor(project, judged));
  const steps: Step[] = [];
  for (let round = 0, next = planner.nextSteps(); next.length > 0 && round < MAX_ROUNDS; round++) {
    steps.push(...next);
    next = planner.nextSteps();
  }

  const edited = [...groupBy(steps, ({ source }) => source.path)].map(([path, own]) => edit(project, path, own));
  if (!options.dryRun) replaceFiles(edited);
  return {
    fixes: steps.flatMap(({ findings }) => findings.map(({ file, rule, path }) => ({ file, rule, path }))),
    patch: edited.map(({ patch }) => patch).join(""),
  };
}

function edit(project: Project, path: string, steps: readonly Step[]): Rewrite & { readonly patch: string } {
  const file = project.show(path);
  const contents = readContents(path);
  const saved = contents instanceof Uint8Array && steps[0] ? savedTextOf(contents, steps[0].source) : undefined;
  const mark = saved?.text.startsWith("\ufeff") ? "\ufeff" : "";
  const body = saved?.text.slice(mark.length) ?? "";
  const text = mark + steps.reduce((before, { replacements }) => replaceIn(before, replacements), body);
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
