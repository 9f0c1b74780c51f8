import { isTransitive } from "../compat/level.js";
import { compareText } from "../text/wording.js";
import type { Baseline } from "./baseline/baseline.js";
import { baselinePaths, chooseBaseline } from "./baseline/choose.js";
import { againstItself } from "./baseline/file-pasts.js";
import { withPins } from "./baseline/pinned.js";
import type { Case } from "./case.js";
import type { SchemaFile } from "./catalog.js";
import type { ProjectFile } from "./files/snapshot.js";
import { haveSameTexts } from "./imports/linker.js";
import type { Overrides, SurveyOptions } from "./options.js";
import { Project } from "./project.js";
import { mayBeRegistry } from "./registry/locate.js";
import { Selection } from "./selection.js";
import { settingsFor } from "./settings.js";
import { subjectsOf } from "./subjects.js";
import { Version, withinLimits } from "./version.js";
import { withVersionFiles } from "./version-files.js";
import { warningsOf } from "./warnings.js";

export interface Survey {
  readonly project: Project;
  readonly baseline: string;
  readonly cases: readonly Case[];
  readonly warnings: readonly string[];
}

/** Finds the schemas and their earlier versions, and tells which of them changed. Nothing is judged yet. */
export async function survey(options: SurveyOptions, { asksServer } = { asksServer: true }): Promise<Survey> {
  const { paths = [], against = [], staged = false } = options;
  const project = Project.open(options, ...paths);
  const excluded = baselinePaths(project.cwd, against);
  const selection = new Selection(project, { paths, staged, excluded });
  const itself = excluded.find((path) => (paths.length > 0 ? selection.named : [project.cwd]).includes(path));
  if (itself) throw againstItself(project.show(itself));

  if (mayBeRegistry(project, options)) {
    const { registrySurvey } = await import("./registry/survey.js");
    const surveyed = await registrySurvey(selection, { ...options, asksServer });
    if (surveyed) return surveyed;
  }

  const baseline = await withPins(selection, await chooseBaseline(selection, against));
  const cases = new Surveyor(selection, baseline, options).cases();
  selection.requireNamed(cases.map(({ schema }) => schema.path));
  return { project, baseline: baseline.label, cases, warnings: warningsOf(selection, cases) };
}

const UNCOMPARED = { current: undefined, previous: undefined, earlier: () => [], history: () => [] };

class Surveyor {
  private readonly project: Project;
  private readonly subjectOf: (schema: SchemaFile) => string;

  constructor(
    private readonly selection: Selection,
    private readonly baseline: Baseline,
    private readonly overrides: Overrides,
  ) {
    this.project = selection.project;
    this.subjectOf = subjectsOf(selection);
  }

  cases(): Case[] {
    const { selection } = this;
    const { removed } = this.baseline.latest;
    const gone = removed.map((schema): Case => ({ ...this.describe(schema), ...UNCOMPARED, status: "removed" }));
    const own = [...selection.all().map((schema) => this.caseOf(schema)), ...gone];
    const isAskedFor = (each: Case): boolean => selection.isChosen(each.schema.path) || this.importsChosenChange(each);
    const wanted = withVersionFiles(own, isAskedFor);
    return [...wanted, ...this.changedImports(wanted)].sort((a, b) => compareText(a.schema.path, b.schema.path));
  }

  private caseOf(schema: SchemaFile): Case {
    const { latest, history } = this.baseline;
    const described = this.describe(schema);
    const current = new Version(this.project, this.selection.snapshot, schema, this.project.show(schema.path));
    if (!latest.mayDiffer(schema)) return { ...described, ...UNCOMPARED, status: "unchanged", current };

    const previous = latest.versionOf(schema);
    const isSame = (): boolean =>
      previous?.format === schema.format &&
      previous.schema.file.hasSameText(schema.file) &&
      haveSameTexts(previous.linked, current.linked);
    const reachingBack = (reach: "latest" | "available" | "whole"): Iterable<Version> => {
      if (!previous) return [];
      if (reach === "latest" || previous.format !== schema.format) return [previous];
      return startingWith(previous, () => history(schema, previous, reach === "whole"));
    };
    return {
      ...described,
      status: withinLimits(schema, isSame, () => false) ? "unchanged" : "changed",
      current,
      previous,
      earlier: () => reachingBack(isTransitive(described.settings.level) ? "whole" : "latest"),
      history: () => reachingBack("available"),
    };
  }

  private describe(schema: SchemaFile): Pick<Case, "schema" | "subject" | "settings"> {
    return {
      schema,
      subject: this.subjectOf(schema),
      settings: settingsFor(schema, this.project.config, this.overrides),
    };
  }

  private importsChosenChange({ status, current, previous }: Case): boolean {
    if (status !== "changed") return false;
    const [now, then] = [filesOf(current), filesOf(previous)];
    const onlyIn = (files: readonly ProjectFile[], others: readonly ProjectFile[]): ProjectFile[] =>
      files.filter((file) => !others.some((other) => other.hasSameText(file)));
    return [...onlyIn(now, then), ...onlyIn(then, now)].some(({ path }) => this.selection.isChosen(path));
  }

  /** An imported file is a subject of its own in a registry, even where no entry of the config matches it. */
  private changedImports(importers: readonly Case[]): Case[] {
    const { selection, project, baseline } = this;
    const imported = new Map<string, SchemaFile>();
    for (const { schema, current } of importers.filter(({ status }) => status === "changed")) {
      for (const file of filesOf(current)) {
        const { path } = file;
        if (!selection.has(path)) imported.set(path, { path, file, format: schema.format, entry: undefined });
      }
    }
    const isOurs = ({ path }: SchemaFile): boolean =>
      selection.snapshot.has(path) && selection.isChosen(path) && !project.catalog.isIgnored(path);
    const isEdited = (schema: SchemaFile): boolean =>
      !baseline.latest.versionOf(schema)?.schema.file.hasSameText(schema.file);
    return [...imported.values()]
      .filter((schema) => isOurs(schema) && isEdited(schema))
      .map((schema) => this.caseOf(schema));
  }
}

/** A version that runs into a limit has none here; judging it will say why. */
function filesOf(version: Version | undefined): readonly ProjectFile[] {
  if (!version) return [];
  const files = (): readonly ProjectFile[] => version.linked.files;
  return withinLimits(version.schema, files, () => []);
}

/** The rest is read only as far as it is asked for. */
function* startingWith<T>(first: T, rest: () => Iterable<T>): Iterable<T> {
  yield first;
  yield* rest();
}
