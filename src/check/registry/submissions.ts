import type { Diagnostic } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import { loadPins } from "../../connect/load-pins.js";
import { adviseEntries } from "../../project/discovery/entry-advice.js";
import { operandText, readOptions, rootKey, type SchemaFile, schemaKey } from "../../project/discovery/schema-file.js";
import { inNaturalOrder } from "../../project/files/version-numbers.js";
import { hasPins, type Pinned } from "../../project/imports/pins.js";
import type { Project } from "../../project/project.js";
import { listReferences } from "../../project/references.js";
import type { Selection } from "../../project/selection.js";
import { configuredSubject, createSubjectNamer, requireSubjectVariables } from "../../project/subjects.js";
import { SchemaVersion } from "../../project/version.js";
import type { Registry } from "../../registry/registry.js";
import { subjectNameError } from "../../registry/subject-names.js";
import { groupBy } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { joinList } from "../../text/wording.js";
import { registryRules } from "../verdict/registry-rules.js";

/** A schema as it would be sent to a registry: under a subject, with its imports as references. */
export interface Submission {
  readonly current: SchemaVersion;
  readonly subject: string;
  /** Neither the config nor a flag names the subject. */
  readonly isDefaulted: boolean;
  readonly imports: readonly { readonly name: string; readonly target: Submission | Pinned }[];
  /** Under `versions`, the file before this one. */
  readonly predecessor?: Submission;
  /** Under `versions`, whether a file comes after this one. */
  readonly isSuperseded: boolean;
  /** An import that leads back to this file. It is not among `imports`. */
  readonly cycle?: Diagnostic;
}

export interface SubmissionOptions {
  /** `--subject`: replaces the subject of the one schema that is named. */
  readonly subject?: string;
  /** Adds the schemas that import a named file. */
  readonly withImporters?: boolean;
}

/** The chosen schemas and all that they import, dependencies first. */
export async function listSubmissions(
  selection: Selection,
  registry: Registry,
  options: SubmissionOptions = {},
): Promise<Submission[]> {
  const { project, snapshot } = selection;
  await selection.load();
  const all = selection.all();
  const chosen = all.filter(({ path }) => selection.isChosen(path));
  // Another config than the project's own registers nothing, so it need not be fit to.
  const isOwn = !selection.isUnderOtherConfig;
  if (isOwn) selection.requireNamed(chosen.map(({ path }) => path));
  const chosenRoots = new Set(chosen.map(rootKey));
  if (options.subject !== undefined && chosenRoots.size > 1) {
    throw new SchemaproofError(`--subject is for one schema, but there are ${chosenRoots.size}.`, {
      fix: "Name one file, or one schema of it as file#root, or give subjects in the config.",
    });
  }
  // The flag replaces a whole list of subjects.
  if (options.subject !== undefined) chosen.splice(1);
  const importsChosen = (schema: SchemaFile): boolean =>
    withinLimits(
      schema.file,
      () => project.linker(snapshot).link(schema.file, schema.format, readOptions(schema)).files,
      () => [],
    ).some(({ path }) => selection.isChosen(path));
  const roots = options.withImporters
    ? all.filter((schema) => selection.isChosen(schema.path) || importsChosen(schema))
    : chosen;
  if (hasPins(project.importsOf.config))
    await loadPins(
      project,
      roots.map((schema) => ({ project, schema, snapshot })),
      registry,
    );

  const nameSubject = createSubjectNamer(selection);
  const graph = new ImportGraph(
    selection,
    (schema) => (schema === chosen[0] ? options.subject : undefined),
    nameSubject,
  );
  for (const schema of roots) graph.add(schema);
  if (isOwn) requireDistinctSubjects(project, graph.ordered);
  return graph.ordered;
}

class ImportGraph {
  readonly ordered: Submission[] = [];
  /** `undefined` while a schema's imports are being added. */
  private readonly byKey = new Map<string, Submission | undefined>();
  private readonly versionFiles: ReadonlyMap<string, SchemaFile[]>;

  constructor(
    private readonly selection: Selection,
    private readonly flaggedSubject: (schema: SchemaFile) => string | undefined,
    private readonly nameSubject: (schema: SchemaFile) => string,
  ) {
    this.versionFiles = groupBy(
      selection
        .all()
        .filter(({ versions }) => versions)
        .sort(inNaturalOrder),
      nameSubject,
    );
  }

  add(schema: SchemaFile): Submission | undefined {
    const { project, snapshot } = this.selection;
    const { path, format, root, entry } = schema;
    const key = schemaKey(schema);
    if (this.byKey.has(key)) return this.byKey.get(key);
    this.byKey.set(key, undefined);

    const flagged = this.flaggedSubject(schema);
    if (flagged === undefined && !this.selection.isUnderOtherConfig) requireSubjectVariables(project, schema);
    const subject = flagged ?? this.nameSubject(schema);
    const versionFiles = (flagged === undefined && this.versionFiles.get(subject)) || [];
    const position = versionFiles.indexOf(schema);
    const before = versionFiles[position - 1];
    const predecessor = before && this.add(before);

    const imports: Submission["imports"][number][] = [];
    let cycle: Diagnostic | undefined;
    for (const { name, dependency, file, pinned } of listReferences(project, snapshot, schema)) {
      const target = pinned ?? this.add(this.selection.importedSchema(file, format));
      if (target) imports.push({ name, target });
      else cycle ??= diagnoseCycle(dependency, project.show(file.path));
    }
    const submission = {
      current: new SchemaVersion(project, snapshot, schema, operandText(project.show(path), root)),
      subject,
      isDefaulted: flagged === undefined && entry?.subject === undefined,
      imports,
      predecessor,
      isSuperseded: position !== -1 && position < versionFiles.length - 1,
      cycle,
    };
    this.byKey.set(key, submission);
    this.ordered.push(submission);
    return submission;
  }
}

function diagnoseCycle({ span }: Pick<Diagnostic, "span">, file: string): Diagnostic {
  return {
    rule: registryRules.importCycle,
    span,
    message: `${file} imports this file in turn. A registry needs each reference to be registered first.`,
  };
}

function requireDistinctSubjects(project: Project, submissions: readonly Submission[]): void {
  for (const [subject, sharing] of groupBy(submissions, (each) => each.subject)) {
    const schemas = sharing.map(({ current }) => current.schema);
    const names = sharing.map(({ current }) => current.label);
    const error = subjectNameError(subject);
    if (error) {
      const fix = 'Give it another with "subject" in the config.';
      throw new SchemaproofError(`${names[0]} cannot have the subject "${subject}": ${error}.`, { fix });
    }
    if (schemas.length === 1 || schemas.every(({ versions }) => versions)) continue;
    const taken = new Set(submissions.map((each) => each.subject));
    const hasRoots = schemas.some(({ root }) => root !== undefined);
    const templates = hasRoots ? ["{record}", "{name}-{record}", "{path}-{record}"] : ["{dir}-{name}", "{path}"];
    const template = templates.find((subjectTemplate) => {
      const named = schemas.map((schema) => configuredSubject(project, { ...schema, subjectTemplate }));
      return new Set(named).size === named.length && !named.some((name) => taken.has(name));
    });
    const advice = adviseEntries(project, schemas, { subject: template ?? templates.at(-1) });
    throw new SchemaproofError(`${joinList(names)} have one subject, ${subject}.`, {
      fix: `If they are versions of one schema, give their entry "versions": true. Otherwise each needs a subject. ${advice}`,
    });
  }
}
