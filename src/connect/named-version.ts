import type { FormatName } from "../formats/index.js";
import { formatByExtension, isDataFile, mayHoldSeveral } from "../formats/index.js";
import type { SchemaFile } from "../project/discovery/schema-file.js";
import { readContents, tryStat } from "../project/files/disk.js";
import { absolutePath, namedPath } from "../project/files/paths.js";
import { ProjectFile, type Snapshot } from "../project/files/snapshot.js";
import { splitRoot, splitRootAmong } from "../project/files/split-root.js";
import { resolveCommit } from "../project/git/commits.js";
import { hasPins } from "../project/imports/pins.js";
import { Project } from "../project/project.js";
import { schemaAtRoot, splitIntoSchemas } from "../project/roots.js";
import { SchemaVersion } from "../project/version.js";
import { requireNamedInside } from "../project/workspace.js";
import { groupBy } from "../text/collections.js";
import { SchemaproofError } from "../text/errors.js";

/** The version that an operand names: a file, `git:<ref>:<path>` or `<subject>@<version>`. A path may end in `#root`. */
export async function versionNamedBy(
  project: Project,
  operand: string,
  otherFormat?: FormatName,
): Promise<SchemaVersion> {
  const [, ref, path] = /^git:([^:]*):(.+)$/s.exec(operand) ?? [];
  if (ref !== undefined && path !== undefined) return versionInGit(project, operand, ref, path);
  if (operand.startsWith("git:")) {
    const fix = `Write git:<ref>:<path>, or compare whole commits with --against ${operand}.`;
    throw new SchemaproofError(`${operand} names no file.`, { fix });
  }
  const stored = parseSubjectVersion(operand);
  if (stored && !namesFile(project, operand)) {
    const { versionInRegistry } = await import("./stored-versions.js");
    return versionInRegistry(project, stored.subject, stored.version);
  }
  return versionOnDisk(project, operand, otherFormat);
}

/** Reads `orders-value@3` or `orders-value@latest`. */
export function parseSubjectVersion(operand: string): { subject: string; version: number | "latest" } | undefined {
  const [, subject, version] = /^(.+)@(\d+|latest|-1)$/is.exec(operand) ?? [];
  return subject && version ? { subject, version: /^\d/.test(version) ? Number(version) : "latest" } : undefined;
}

/** Whether an operand is a file on disk, with or without a root. */
export function namesFile({ cwd }: Project, operand: string): boolean {
  return tryStat(namedPath(cwd, splitRoot(cwd, operand).path))?.isDirectory() === false;
}

/** Loads `file` or `file#root` as a version. Its imports are resolved in the project that contains it, which may be another one. */
export async function versionOnDisk(project: Project, label: string, otherFormat?: FormatName): Promise<SchemaVersion> {
  const { path: given, root } = splitRoot(project.cwd, label);
  const path = namedPath(project.cwd, given);
  const stats = tryStat(path);
  if (!stats || stats.isDirectory()) {
    const message = `${given} ${stats ? "is a folder" : "does not exist"}.`;
    throw new SchemaproofError(message, {
      fix: "Name a file or git:<ref>:<path>. To compare a folder with a commit, use --against git:<ref>.",
    });
  }
  requireNamedInside(project.options, given);
  const owner = project.contains(path) ? project : Project.open({ ...project.options, config: undefined }, path);
  const snapshot = owner.workTree();
  const listed = snapshot.file(path);
  // A link that the snapshot refuses, such as one to an ignored file, is followed for a user but not for a pull request.
  const isUsable = listed && (!listed.failure || owner.trust().isUntrusted);
  const file = isUsable ? listed : ProjectFile.lazy(path, () => readContents(path));
  return versionInSnapshot(owner, snapshot, { file, root }, label, otherFormat);
}

/** Loads a file of a snapshot as a version. `otherFormat` is that of the schema that it is compared with. */
export async function versionInSnapshot(
  project: Project,
  snapshot: Snapshot,
  { file, root }: { readonly file: ProjectFile; readonly root: string | undefined },
  label: string,
  otherFormat?: FormatName,
): Promise<SchemaVersion> {
  const { path } = file;
  const schema = await readSchema(project, file, root);
  // A name such as order.avsc.bak gives no format, so use the format of the version that it is compared with.
  const isUnmarked = !formatByExtension(path) && !isDataFile(path) && !schema.entry?.format;
  return loadVersion(
    project,
    snapshot,
    isUnmarked && otherFormat ? { ...schema, format: otherFormat, unrecognised: undefined } : schema,
    label,
  );
}

async function versionInGit(
  project: Project,
  operand: string,
  ref: string,
  pathAndRoot: string,
): Promise<SchemaVersion> {
  const git = project.git(operand);
  const snapshot = git.commit(resolveCommit(git.repository, ref));
  const find = (given: string): ProjectFile | undefined =>
    snapshot.file(absolutePath(project.cwd, given)) ?? snapshot.file(absolutePath(project.top, given));
  const { path: given, root } = splitRootAmong(pathAndRoot, (each) => find(each) !== undefined);
  const file = find(given);
  const former = project.asOf(snapshot);
  if (file) return versionInSnapshot(former, snapshot, { file, root }, operand);
  throw new SchemaproofError(`git ${ref} has no file ${given}.`, {
    fix: "Give the path that the file had at that commit.",
  });
}

/** One version for each schema in the file of a version that has no root. Any other version is returned as it is. */
export function rootVersions(version: SchemaVersion): SchemaVersion[] {
  const { project, snapshot, schema, label } = version;
  if (schema.root !== undefined || !(mayHoldSeveral(schema.path) || pickedRoots(project, schema.path).length > 0))
    return [version];
  const byRoot = groupBy(splitIntoSchemas(project, schema), ({ root }) => root);
  return [...byRoot.values()].map(([first = schema]) => new SchemaVersion(project, snapshot, first, label));
}

/** The root that the operand names, or else the only one that the config picks, or else the whole file. */
async function readSchema(project: Project, file: ProjectFile, namedRoot: string | undefined): Promise<SchemaFile> {
  const { path } = file;
  const picked = pickedRoots(project, path);
  const root = namedRoot ?? (picked.length === 1 ? picked[0] : undefined);
  const found = project.discovery.describe({ path, file }, project.discovery.entryFor(path), root);
  await project.parseCache.load([found.format]);
  return schemaAtRoot(project, found, root);
}

function pickedRoots({ discovery }: Project, path: string): string[] {
  return [...new Set(discovery.entriesFor(path).flatMap(({ root }) => root ?? []))];
}

async function loadVersion(
  project: Project,
  snapshot: Snapshot,
  schema: SchemaFile,
  label: string,
): Promise<SchemaVersion> {
  await project.parseCache.load([schema.format]);
  if (hasPins(project.config))
    await (await import("./load-pins.js")).loadPins(project, [{ project, schema, snapshot }]);
  return new SchemaVersion(project, snapshot, schema, label);
}
