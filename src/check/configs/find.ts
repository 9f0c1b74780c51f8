import type { EffectiveConfig } from "../../project/config/config.js";
import { configPaths, DATA_FILES, type FoundConfig, findConfig } from "../../project/config/find.js";
import { rootKey } from "../../project/discovery/schema-file.js";
import { findChanges } from "../../project/files/changes.js";
import { baseName, foldersUpTo, isWithin, parentPath } from "../../project/files/paths.js";
import type { Snapshot } from "../../project/files/snapshot.js";
import { localKeyWarnings } from "../../project/parents.js";
import type { Project } from "../../project/project.js";
import { possibleFormats } from "../../project/roots.js";
import type { Selection } from "../../project/selection.js";
import { getOrCompute } from "../../text/collections.js";
import { attempt } from "../../text/errors.js";
import { findSubjectOrigins } from "../baseline/subject-origins.js";
import { isIn } from "../baseline/turnover.js";
import type { Baseline, CheckTarget } from "../targets/target.js";

export interface OtherConfigs {
  /** Today's files under each config in a subfolder that the change reaches. */
  readonly nested: readonly Selection[];
  /** Today's files under each config of the baseline that the change has edited, deleted or displaced. */
  readonly former: readonly Selection[];
  readonly warnings: readonly string[];
}

export async function findOtherConfigs(
  selection: Selection,
  before: Baseline["before"],
  targets: readonly CheckTarget[],
): Promise<OtherConfigs> {
  const { project, snapshot } = selection;
  const earlier = typeof before === "string" ? undefined : before;
  const changedPaths = earlier ? findChanges(earlier, snapshot).paths : before === "unknown" ? snapshot.paths() : [];
  const changedTargets = targets.filter(({ status }) => status === "changed");
  const touched = [...changedPaths, ...changedTargets.map(({ schema }) => schema.path)].filter((path) =>
    selection.covers(path),
  );
  const folders = new Set(touched.map(parentPath));

  const today = new NestedConfigs(project, snapshot, "throw");
  const nested = new Map(
    today.reaching(folders).map((found) => [found, selection.under(project.nested(found), today.governedBy(found))]),
  );
  const warnings = nestedWarnings(project, [...nested.values()]);
  if (!earlier) return { nested: [...nested.values()], former: [], warnings };

  const formerProject = project.asOf(earlier);
  const then = new NestedConfigs(formerProject, earlier, "skip");
  const isRootEdited = !hasSameGate(formerProject, project);
  const isAnyEdited = isRootEdited || [...changedPaths].some((path) => DATA_FILES.includes(baseName(path)));
  // A parent may have any name, so only a comparison of the settings shows that one has been edited.
  const hasParents = [...nested.values()].some((each) => each.project.parents.files.length > 0);
  const formerNested = (isAnyEdited || hasParents ? then.reaching(folders) : []).flatMap((found) => {
    const successor = today.nearest(parentPath(found.path));
    const importsOf = (successor && nested.get(successor)?.project) ?? project;
    const before = formerProject.nested(found, earlier);
    const isEdited = isAnyEdited || !hasSameGate(before, importsOf);
    return isEdited ? selection.under(before.withImportsOf(importsOf), then.governedBy(found)) : [];
  });
  // Where imports are found is a fact about today's files, and no part of the gate, so that stays today's.
  const formerRoot = isRootEdited
    ? [selection.under(formerProject.withImportsOf(project), (path) => selection.covers(path))]
    : [];
  const former = [...formerRoot, ...formerNested];
  for (const each of former) await adoptSuccessors(each, selection, earlier, changedTargets);

  const { error } = project.configIn(earlier);
  if (error) warnings.push(`The baseline's config cannot be read, so today's is used for it too: ${error.message}`);
  const formerProjects = [formerProject, ...formerNested.map((each) => each.project)];
  for (const failure of new Set(formerProjects.flatMap(({ parents }) => parents.failures)))
    warnings.push(
      `A parent of the baseline's config cannot be read, so a break that only it would block goes unnoticed: ${failure}`,
    );
  return { nested: [...nested.values()], former, warnings };
}

/** What the configs in subfolders inherit in vain or set too low, apart from what is said of the project's own. */
function nestedWarnings(project: Project, nested: readonly Selection[]): string[] {
  const list = ({ parents, inheritance, cwd }: Project): string[] => [
    ...localKeyWarnings(parents, cwd, project.configPath),
    ...inheritance.warnings,
  ];
  const known = list(project);
  return [...new Set(nested.flatMap((each) => list(each.project)))].filter((warning) => !known.includes(warning));
}

/** A file that has been moved, or given another file's subject, is still held to the entry that its earlier self had. */
async function adoptSuccessors(
  former: Selection,
  today: Selection,
  before: Snapshot,
  targets: readonly CheckTarget[],
): Promise<void> {
  const { project, snapshot } = today;
  // Ignoring a file must not hide that it has been given a subject.
  const hasSubject = (path: string): boolean => project.discovery.entriesFor(path).some(({ subject }) => subject);
  const ignored = [...snapshot.paths()].flatMap(
    (path) => (!today.has(path) && hasSubject(path) && project.discovery.assumeSchema(snapshot, path)) || [],
  );
  const formerFiles = [...before.paths()].flatMap((path) => former.schemaIn(before, path) ?? []);
  await project.parseCache.load(possibleFormats([...ignored, ...formerFiles, ...former.files()]));

  const schemas = [...ignored.flatMap((found) => today.split(found)), ...today.all()];
  const formerSchemas = formerFiles.flatMap((found) => former.split(found));
  const origins = findSubjectOrigins({ project: former.project, schemas: formerSchemas }, { project, schemas });
  const formerByRoot = new Map(formerSchemas.toReversed().map((schema) => [rootKey(schema), schema]));
  for (const { schema, previous, registry } of targets) {
    const isMoved = !registry && previous && !isIn(today, snapshot, previous.schema);
    const origin = isMoved && formerByRoot.get(rootKey(previous.schema));
    if (origin && !origins.has(schema)) origins.set(schema, origin);
  }
  for (const schema of schemas) {
    const origin = origins.get(schema);
    if (origin) former.adopt(schema, origin);
  }
}

/** Whether two configs agree in all that can make a check block. A new waiver is an approval, and so does not count. */
function hasSameGate(first: Project, second: Project): boolean {
  const settings = ({ waivers, registry, environments, importRoots, ...rest }: EffectiveConfig): object => rest;
  const gate = ({ root, config, parents }: Project): string =>
    JSON.stringify([root, settings(config), parents.files.map(({ path }) => path)]);
  return gate(first) === gate(second);
}

/** The configs in the subfolders of a project, in one snapshot. Only those that are asked about are read. */
class NestedConfigs {
  private readonly byFolder = new Map<string, FoundConfig | undefined>();

  constructor(
    private readonly project: Project,
    private readonly snapshot: Snapshot,
    private readonly ifInvalid: "throw" | "skip",
  ) {}

  nearest(folder: string): FoundConfig | undefined {
    const { root, cwd, configPath, discovery } = this.project;
    if (folder === root || !isWithin(folder, root)) return undefined;
    return getOrCompute(this.byFolder, folder, () => {
      const paths = configPaths([folder], DATA_FILES).filter((path) => path !== configPath && this.snapshot.has(path));
      const { value, error } = attempt(() =>
        findConfig(
          paths.filter((path) => !discovery.isIgnored(path)),
          cwd,
          (path) => this.snapshot.file(path),
        ),
      );
      // The key "schemas" in a package.json may well be another tool's.
      if (error && this.ifInvalid === "throw" && !paths.every((path) => baseName(path) === "package.json")) throw error;
      return value ?? this.nearest(parentPath(folder));
    });
  }

  /** A test for the files that a config has a say in: those that it is nearest to, unless the project ignores them. */
  governedBy(found: FoundConfig): (path: string) => boolean {
    return (path) => this.nearest(parentPath(path)) === found && !this.project.discovery.isIgnored(path);
  }

  /** The configs in or above these folders. One that is not the nearest counts too, since its schemas may import from there. */
  reaching(folders: ReadonlySet<string>): FoundConfig[] {
    const all = new Set([...folders].flatMap((folder) => foldersUpTo(folder, this.project.root)));
    return [...new Set([...all].flatMap((folder) => this.nearest(folder) ?? []))];
  }
}
