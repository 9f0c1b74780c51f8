import { type JudgedEdit, judgedEdits } from "../compat/changes.js";
import { compareVersions } from "../compat/compare.js";
import type { ChangeKind } from "../compat/edits.js";
import { isBreaking, type Problem } from "../compat/finding.js";
import { type Direction, directionsOf, type Level, levelsMet } from "../compat/level.js";
import { pathOf, ROOT_PATH } from "../compat/outline.js";
import { type FormatName, titleOf } from "../formats/index.js";
import { locate } from "../text/source.js";
import type { Case } from "./case.js";
import { type Finding, findingOf } from "./findings.js";
import { harmsSince, historyAfter, isConflict } from "./grounds.js";
import { refusal } from "./judge.js";
import { versionNamedBy } from "./operands.js";
import type { Overrides, ProjectOptions, SurveyOptions } from "./options.js";
import { Project } from "./project.js";
import { type Settings, settingsFor } from "./settings.js";
import { configuredSubject } from "./subjects.js";
import { type Survey, survey } from "./survey.js";
import { type Version, withinLimits } from "./version.js";

export interface DiffReport {
  readonly baseline: string;
  /** A schema whose meaning is the same has a result only when it was named as an operand. */
  readonly results: readonly DiffResult[];
  readonly warnings: readonly string[];
}

export interface DiffResult {
  readonly file: string;
  readonly subject: string;
  readonly format: FormatName;
  /** The level by which changes are marked. */
  readonly level: Level;
  /** The levels that this one change meets. */
  readonly levels: readonly Level[];
  readonly changes: readonly Change[];
  /** Why the versions could not be compared. */
  readonly errors?: readonly Finding[];
  /** With `normalised`: both versions and their imports, free of layout. */
  readonly normalised?: { readonly before: string; readonly after: string };
}

export interface Change {
  readonly kind: ChangeKind;
  readonly path: string;
  /** The names in `path`, one by one. */
  readonly trail: readonly string[];
  readonly severity: "safe" | "risky" | "breaking";
  /** The directions in which it breaks, whether the level guards them or not. */
  readonly breaks: readonly Direction[];
  /** What it does that the registry lets through. */
  readonly risks?: readonly { readonly rule: string; readonly message: string }[];
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly before: string | null;
  readonly after: string | null;
}

interface Extras {
  readonly normalised?: boolean;
}

export type DiffOptions = SurveyOptions & Extras;
export type DiffVersionsOptions = ProjectOptions & Overrides & Extras;

/** What changed in meaning between a project's schemas and a baseline. */
export async function diff(options: DiffOptions = {}): Promise<DiffReport> {
  return diffOn(await survey(options, { asksServer: false }), options);
}

export function diffOn({ project, baseline, cases, warnings }: Survey, options: Extras): DiffReport {
  const results = cases
    .filter(({ status }) => status !== "unchanged")
    .map((each) => resultOf(project, each, first(each.earlier()), options))
    .filter(({ changes, errors }) => changes.length > 0 || errors);
  return { baseline, results, warnings };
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
  return { baseline: earlier.label, results: [diffBetween(earlier, current, options)], warnings: [] };
}

export function diffBetween(earlier: Version, current: Version, options: Overrides & Extras): DiffResult {
  const { schema, project } = current;
  const settings = settingsFor(schema, project.config, options);
  const subject = configuredSubject(project, schema);
  return resultOf(project, { schema, subject, settings, current, history: () => [] }, earlier, options);
}

function first<T>(items: Iterable<T>): T | undefined {
  return items[Symbol.iterator]().next().value;
}

type Outcome = Pick<DiffResult, "changes" | "errors">;

function resultOf(
  project: Project,
  {
    schema,
    subject,
    settings,
    current,
    history,
  }: Pick<Case, "schema" | "subject" | "settings" | "current" | "history">,
  earlier: Version | undefined,
  { normalised }: Extras,
): DiffResult {
  const file = project.show(schema.path);
  const whole = (kind: ChangeKind, message: string, breaks: readonly Direction[] = []): Outcome => {
    const severity = breaks.length > 0 ? "breaking" : "safe";
    return {
      changes: [
        { kind, path: ROOT_PATH, trail: [], severity, breaks, message, file, line: 1, before: null, after: null },
      ],
    };
  };
  const compare = (): Outcome => {
    if (!current) return whole("removed", "schema removed");
    if (earlier && earlier.format !== current.format) {
      return whole("retyped", `format ${titleOf(earlier.format)} → ${titleOf(current.format)}`, [
        "backward",
        "forward",
      ]);
    }
    const built = current.build("new");
    if (built.schema === undefined) return { changes: [], errors: refusal(current, built.problems).findings };
    if (!earlier) return whole("added", "schema added");
    return changesSince({ earlier, current, older: historyAfter(1, { history }) }, built.schema, settings);
  };
  const failure = (problem: Problem): Outcome => ({ changes: [], errors: [findingOf(problem, project.cwd)] });
  const outcome = withinLimits(schema, compare, failure);

  const levels = outcome.errors ? [] : levelsMet(new Set(outcome.changes.flatMap(({ breaks }) => breaks)));
  const texts = normalised && !outcome.errors && { before: normalisedText(earlier), after: normalisedText(current) };
  return {
    file,
    subject,
    format: schema.format,
    level: settings.level,
    levels,
    ...outcome,
    ...(texts && { normalised: texts }),
  };
}

interface Versions {
  readonly current: Version;
  readonly earlier: Version;
  readonly older: Iterable<Version>;
}

function changesSince(versions: Versions, after: unknown, settings: Settings): Outcome {
  const { earlier, current } = versions;
  const { schema: before, problems } = earlier.build("stored");
  if (before === undefined) {
    const errors = refusal(earlier, problems).findings;
    return {
      changes: [],
      errors: errors.map((error) => ({ ...error, message: `In ${earlier.label}: ${error.message}` })),
    };
  }
  const { project } = current;
  const comparison = { format: project.library.format(current.format), before, after, ...settings };
  // NONE guards nothing, but calling every change safe would say nothing either.
  const directions = directionsOf(settings.level === "NONE" ? "FULL" : settings.level);
  const refusals = directions.flatMap((direction) => compareVersions(comparison, direction));
  const harms = harmsSince({ ...versions, comparison, directions, refusals }).map(({ problem }) => problem);
  const risks = [...refusals.filter((each) => !isBreaking(each)), ...harms.filter(isConflict)].filter(({ rule }) =>
    ["risky", "breaking"].includes(project.config.rules?.[rule.id] ?? rule.severity),
  );
  return { changes: judgedEdits(comparison, risks).map((edit) => changeOf(edit, project, directions)) };
}

function changeOf(edit: JudgedEdit, project: Project, guarded: readonly Direction[]): Change {
  const { kind, trail, message, span, before, after, conflicts, harms } = edit;
  const breaks = [...new Set(conflicts.map(({ direction }) => direction))];
  const isRefused = breaks.some((direction) => guarded.includes(direction));
  return {
    kind,
    path: pathOf(trail),
    trail,
    severity: isRefused ? "breaking" : harms.length > 0 ? "risky" : "safe",
    breaks,
    ...(harms.length > 0 && { risks: harms.map((harm) => ({ rule: harm.rule.id, message: harm.message })) }),
    message,
    file: project.show(span.source.path),
    line: locate(span).line,
    before: before?.value ?? null,
    after: after?.value ?? null,
  };
}

function normalisedText(version: Version | undefined): string {
  const documents = version?.linked.unit?.documents ?? [];
  const texts = documents.map((document) => `${version?.project.library.format(version.format).normalise(document)}\n`);
  return texts.reverse().join("\n");
}
