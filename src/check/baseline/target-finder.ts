import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Unit } from "../../compat/format.js";
import { isTransitive } from "../../compat/level.js";
import { withinLimits } from "../../compat/limits.js";
import { schemaRules } from "../../compat/schema-rules.js";
import type { SchemaFile } from "../../project/discovery/schema-file.js";
import { findChanges } from "../../project/files/changes.js";
import type { ProjectFile } from "../../project/files/snapshot.js";
import { haveSameTexts, type Linked } from "../../project/imports/linker.js";
import type { Overrides } from "../../project/options.js";
import type { Project } from "../../project/project.js";
import { isStandalone } from "../../project/references.js";
import type { Selection } from "../../project/selection.js";
import { type CompatSettings, resolveSettings } from "../../project/settings.js";
import { createSubjectNamer } from "../../project/subjects.js";
import { linkedFiles, SchemaVersion } from "../../project/version.js";
import { getOrCompute, once } from "../../text/collections.js";
import { fileStart } from "../../text/source.js";
import { compareText } from "../../text/wording.js";
import type { CheckTarget } from "../targets/target.js";
import { withVersionFiles } from "../targets/version-files.js";
import type { EarlierSchemas } from "./baseline.js";

const none = (): SchemaVersion[] => [];
const NO_VERSIONS = { current: undefined, previous: undefined, earlier: none, history: none };

/** Pairs the schemas with their earlier versions in a commit, a folder or a file, and tells which of them changed. */
export class TargetFinder {
  private readonly project: Project;
  private readonly nameSubject: (schema: SchemaFile) => string;
  private readonly settingsByEntry = new Map<SchemaFile["entry"], CompatSettings>();

  constructor(
    private readonly selection: Selection,
    private readonly baseline: EarlierSchemas,
    private readonly overrides: Overrides,
  ) {
    this.project = selection.project;
    this.nameSubject = createSubjectNamer(selection);
  }

  targets(): CheckTarget[] {
    const { selection } = this;
    const { removed } = this.baseline.latest;
    const gone = removed.map(
      (schema): CheckTarget => ({
        ...this.describe(schema),
        ...NO_VERSIONS,
        status: "removed",
        config: this.project.config,
      }),
    );
    const own = [...selection.all().map((schema) => this.toTarget(schema)), ...gone];
    const isAskedFor = (each: CheckTarget): boolean =>
      selection.isChosen(each.schema.path) || this.importsChosenChange(each);
    const wanted = withVersionFiles(this.project, own, isAskedFor);
    return [...wanted, ...this.changedImports(wanted)].sort((a, b) => compareText(a.schema.path, b.schema.path));
  }

  private toTarget(schema: SchemaFile): CheckTarget {
    const { latest, history } = this.baseline;
    const { subject, settings } = this.describe(schema);
    const current = new SchemaVersion(this.project, this.selection.snapshot, schema, this.project.show(schema.path));
    // This runs for every schema, and a literal with a spread is several times as slow.
    if (!latest.mayDiffer(schema))
      return {
        schema,
        subject,
        settings,
        status: "unchanged",
        current,
        previous: undefined,
        earlier: none,
        history: none,
      };

    const previous = latest.findVersion(schema);
    const isSame = (): boolean => previous !== undefined && isSameVersion(previous, current);
    const listEarlier = (depth: "latest" | "available" | "whole"): Iterable<SchemaVersion> => {
      if (!previous) return [];
      if (depth === "latest" || previous.format !== schema.format) return [previous];
      return startingWith(previous, () => history(schema, previous, depth === "whole"));
    };
    const obstacle = this.diagnoseMissingSubmodule(current);
    return {
      schema,
      subject,
      settings,
      status: !obstacle && withinLimits(schema.file, isSame, () => false) ? "unchanged" : "changed",
      obstacle,
      notes: latest.undecided?.has(schema) ? [diagnoseUndecidedMove(schema)] : [],
      current,
      previous,
      earlier: () => listEarlier(isTransitive(settings.level) ? "whole" : "latest"),
      history: () => listEarlier("available"),
    };
  }

  /** An import that is missing on both sides looks unchanged, but it may be in a submodule that has moved. */
  private diagnoseMissingSubmodule(current: SchemaVersion): Diagnostic | undefined {
    const folder = this.missingSubmodule();
    const [missing] = folder && linkedFiles(current).length > 0 ? current.linked.unresolved : [];
    if (!folder || !missing) return undefined;
    return {
      rule: schemaRules.unjudgeable,
      span: missing.span,
      message: `${missing.name} may be in the submodule ${this.project.show(folder)}, which is at another commit than in the baseline, and is not checked out.`,
      fix: "Run git submodule update --init (in GitHub Actions, give checkout submodules: true).",
    };
  }

  private readonly missingSubmodule = once((): string | undefined => {
    const [before, after] = [this.baseline.latest.whole?.snapshot, this.selection.snapshot];
    const moved = before ? findChanges(before, after).submodules : [];
    return moved.find((folder) => after.submodules?.get(folder)?.isCheckedOut() === false);
  });

  private describe(schema: SchemaFile): Pick<CheckTarget, "schema" | "subject" | "settings"> {
    const settings = getOrCompute(this.settingsByEntry, schema.entry, () =>
      resolveSettings(schema, this.project.config, this.overrides),
    );
    return { schema, subject: this.nameSubject(schema), settings };
  }

  private importsChosenChange({ status, current, previous }: CheckTarget): boolean {
    if (status !== "changed") return false;
    const [now, then] = [linkedFiles(current), linkedFiles(previous)];
    const onlyIn = (files: readonly ProjectFile[], others: readonly ProjectFile[]): ProjectFile[] =>
      files.filter((file) => !others.some((other) => other.hasSameText(file)));
    return [...onlyIn(now, then), ...onlyIn(then, now)].some(({ path }) => this.selection.isChosen(path));
  }

  /** Edited imports that no config entry matches. They are checked too, since each is a subject of its own in a registry. */
  private changedImports(importers: readonly CheckTarget[]): CheckTarget[] {
    const { selection, project, baseline } = this;
    const imported = new Map<string, SchemaFile>();
    for (const { schema, current } of importers.filter(({ status }) => status === "changed")) {
      if (isStandalone(project, schema)) continue;
      for (const file of linkedFiles(current)) {
        const { path } = file;
        if (file !== schema.file && !selection.has(path))
          imported.set(path, { path, file, format: schema.format, entry: undefined });
      }
    }
    const isOurs = ({ path }: SchemaFile): boolean =>
      selection.snapshot.has(path) &&
      project.contains(path) &&
      selection.isChosen(path) &&
      !project.discovery.isLeftOut(selection.snapshot, path);
    const isEdited = (schema: SchemaFile): boolean =>
      !baseline.latest.findVersion(schema)?.schema.file.hasSameText(schema.file);
    // A document that only holds schemas, such as an API description, is judged in the parts that are imported.
    const isContainer = (schema: SchemaFile): boolean =>
      baseline.latest.findVersion(schema)?.schema.unrecognised === true;
    return [...imported.values()]
      .filter((schema) => isOurs(schema) && isEdited(schema) && !isContainer(schema))
      .map((schema) => this.toTarget(schema));
  }
}

function isSameVersion(previous: SchemaVersion, current: SchemaVersion): boolean {
  const [old, now] = [previous.schema, current.schema];
  if (old.format !== now.format || old.root !== now.root) return false;
  if (old.file.hasSameText(now.file) && haveSameTexts(previous.linked, current.linked)) return true;
  if (now.root === undefined || !previous.linked.unit || !current.linked.unit) return false;
  // An edit of one root leaves the others of its file unchanged.
  const imports = ({ linked }: SchemaVersion): Linked => ({ ...linked, files: linked.files.slice(0, -1) });
  const hasSameImports = current.linked.unit.root.isStandalone || haveSameTexts(imports(previous), imports(current));
  return hasSameImports && !isReferredBack(current.linked.unit) && previous.print() === current.print();
}

/** Whether an import leads back into the root's file, where it may reach a part that the root's own text lacks. */
function isReferredBack({ root, documents, imported }: Unit): boolean {
  return !root.isStandalone && documents.some((from) => from.imports.some(({ name }) => imported(from, name) === root));
}

function diagnoseUndecidedMove({ file }: SchemaFile): Diagnostic {
  return {
    rule: schemaRules.searchCutShort,
    span: fileStart(file.source),
    message:
      "So many similar files were deleted that not all were compared with this one. It may be one of them, moved.",
    fix: "Move fewer files at a time, or keep each schema's name or subject while it moves.",
  };
}

/** Calls `rest` only if the caller iterates past `first`. */
function* startingWith<T>(first: T, rest: () => Iterable<T>): Iterable<T> {
  yield first;
  yield* rest();
}
