import type { Problem } from "../../compat/finding.js";
import { SchemaproofError } from "../../errors.js";
import { formatByExtension } from "../../formats/index.js";
import type { Registry } from "../../registry/registry.js";
import { faultOfSubject } from "../../registry/subject-names.js";
import { groupBy } from "../../text/collections.js";
import { listOf } from "../../text/wording.js";
import type { SchemaFile } from "../catalog.js";
import { hasPins, type Pinned } from "../imports/pins.js";
import { displayPath, parentOf } from "../paths.js";
import type { Project } from "../project.js";
import type { Selection } from "../selection.js";
import { referenceName, subjectsOf } from "../subjects.js";
import { Version, withinLimits } from "../version.js";
import { inNaturalOrder } from "../version-files.js";
import { loadPins } from "./load-pins.js";
import { registryRules } from "./rules.js";

/** A file as a registry gets it: under a subject, with its imports as references. */
export interface Submission {
  readonly current: Version;
  readonly subject: string;
  /** Neither the config nor a flag names the subject. */
  readonly isDefaulted: boolean;
  readonly imports: readonly { readonly name: string; readonly target: Submission | Pinned }[];
  /** Under `"versions": true`, the file before this one. */
  readonly predecessor?: Submission;
  /** An import that leads back to this file. It is not among `imports`. */
  readonly cycle?: Problem;
}

export interface Wanted {
  /** In place of the subject of the one schema that is named. */
  readonly subject?: string;
  /** Adds the schemas that import a named file. */
  readonly withImporters?: boolean;
}

/** The chosen schemas and all that they import, dependencies first. */
export async function submissionsOf(
  selection: Selection,
  registry: Registry,
  wanted: Wanted = {},
): Promise<Submission[]> {
  const { project, snapshot } = selection;
  const all = selection.all();
  await project.library.load(all.map(({ format }) => format));
  const chosen = all.filter(({ path }) => selection.isChosen(path));
  selection.requireNamed(chosen.map(({ path }) => path));
  if (wanted.subject !== undefined && chosen.length > 1) {
    throw new SchemaproofError(`--subject is for one schema, but there are ${chosen.length}.`, {
      fix: "Name one file, or give subjects in the config.",
    });
  }
  const importsChosen = (schema: SchemaFile): boolean =>
    withinLimits(
      schema,
      () => project.linker(snapshot).link(schema.file, schema.format).files,
      () => [],
    ).some(({ path }) => selection.isChosen(path));
  const roots = wanted.withImporters
    ? all.filter((schema) => selection.isChosen(schema.path) || importsChosen(schema))
    : chosen;
  if (hasPins(project.config))
    await loadPins(
      project,
      roots.map((schema) => ({ schema, snapshot })),
      registry,
    );

  const subjectOf = subjectsOf(selection);
  const graph = new ImportGraph(selection, (schema) => (schema === chosen[0] ? wanted.subject : undefined), subjectOf);
  for (const schema of roots) graph.add(schema);
  requireOwnSubjects(project, graph.ordered);
  return graph.ordered;
}

class ImportGraph {
  readonly ordered: Submission[] = [];
  /** `undefined` while a file's imports are being added. */
  private readonly byPath = new Map<string, Submission | undefined>();
  private readonly schemas: ReadonlyMap<string, SchemaFile>;
  private readonly versionFiles: ReadonlyMap<string, SchemaFile[]>;

  constructor(
    private readonly selection: Selection,
    private readonly flaggedSubject: (schema: SchemaFile) => string | undefined,
    private readonly subjectOf: (schema: SchemaFile) => string,
  ) {
    const all = selection.all();
    this.schemas = new Map(all.map((schema) => [schema.path, schema]));
    this.versionFiles = groupBy(all.filter(({ entry }) => entry?.versions).sort(inNaturalOrder), subjectOf);
  }

  add(schema: SchemaFile): Submission | undefined {
    const { project, snapshot } = this.selection;
    const { path, format, entry } = schema;
    if (this.byPath.has(path)) return this.byPath.get(path);
    this.byPath.set(path, undefined);

    const flagged = this.flaggedSubject(schema);
    const subject = flagged ?? this.subjectOf(schema);
    const series = (flagged === undefined && this.versionFiles.get(subject)) || [];
    const before = series[series.indexOf(schema) - 1];
    const predecessor = before && this.add(before);

    const imports = new Map<string, Submission | Pinned>();
    let cycle: Problem | undefined;
    for (const { wanted, files } of project.linker(snapshot).linksOf(schema.file, format)) {
      const [file] = files;
      // Confluent's clients leave out the files that the registry has built in, even where a project has a copy.
      if (!file || files.length > 1 || (wanted.builtIn && !file.references)) continue;
      const imported = this.schemas.get(file.path) ?? {
        path: file.path,
        file,
        format,
        entry: project.catalog.entryFor(file.path),
      };
      const target = project.pins.originOf(file) ?? this.add(imported);
      const pin =
        file.references && project.pins.wantedBy(schema.file, snapshot).find(({ name }) => name === wanted.name);
      if (target) imports.set(pin?.name ?? referenceName(project, wanted, { file, format }), target);
      else cycle ??= cycleAt(wanted, project.show(file.path));
    }
    const submission = {
      current: new Version(project, snapshot, schema, project.show(path)),
      subject,
      isDefaulted: flagged === undefined && entry?.subject === undefined,
      imports: [...imports].map(([name, target]) => ({ name, target })),
      predecessor,
      cycle,
    };
    this.byPath.set(path, submission);
    this.ordered.push(submission);
    return submission;
  }
}

function cycleAt({ span }: Pick<Problem, "span">, file: string): Problem {
  return {
    rule: registryRules.importCycle,
    span,
    message: `${file} imports this file in turn. A registry needs each reference to be registered first.`,
  };
}

function requireOwnSubjects({ root, show }: Project, submissions: readonly Submission[]): void {
  for (const [subject, sharing] of groupBy(submissions, (each) => each.subject)) {
    const schemas = sharing.map(({ current }) => current.schema);
    const paths = schemas.map(({ path }) => path);
    const fault = faultOfSubject(subject);
    if (fault) {
      const fix = 'Give it another with "subject" in the config.';
      throw new SchemaproofError(`${show(paths[0] ?? "")} cannot have the subject "${subject}": ${fault}.`, { fix });
    }
    if (schemas.length === 1 || schemas.every(({ entry }) => entry?.versions)) continue;
    const files = JSON.stringify(paths.slice(0, 3).map((path) => displayPath(path, root)));
    const apart =
      new Set(paths.map(parentOf)).size === paths.length && paths.every(formatByExtension) ? "{dir}-{name}" : "{path}";
    throw new SchemaproofError(`${listOf(paths.map(show))} have one subject, ${subject}.`, {
      fix: `Add to "schemas" in schemas.config.json: { "files": ${files}, "subject": "${apart}" }. If they are versions of one schema, keep their subject and add "versions": true.`,
    });
  }
}
