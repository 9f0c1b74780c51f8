import { SchemaproofError } from "../errors.js";
import type { FormatName } from "../formats/index.js";
import { formatByExtension, isDataFile } from "../formats/index.js";
import type { SchemaFile } from "./catalog.js";
import { readContents, statOf } from "./files/disk.js";
import { ProjectFile, type Snapshot, snapshotOf } from "./files/snapshot.js";
import { commitOf } from "./git/base-commit.js";
import { hasPins } from "./imports/pins.js";
import { absolutePath, namedPath } from "./paths.js";
import { Project } from "./project.js";
import { Version } from "./version.js";

/** The version that an operand of `diff` names: a file, `git:<ref>:<path>` or `<subject>@<version>`. */
export async function versionNamedBy(project: Project, operand: string, otherFormat?: FormatName): Promise<Version> {
  const [, ref, path] = /^git:([^:]*):(.+)$/s.exec(operand) ?? [];
  if (ref !== undefined && path !== undefined) return versionInGit(project, operand, ref, path);
  if (operand.startsWith("git:")) {
    const fix = `Write git:<ref>:<path>, or compare whole commits with --against ${operand}.`;
    throw new SchemaproofError(`${operand} names no file.`, { fix });
  }
  const [, subject, version] = /^(.+)@(\d+|latest|-1)$/is.exec(operand) ?? [];
  if (subject && version && !statOf(namedPath(project.cwd, operand))) {
    const { versionInRegistry } = await import("./registry/stored-versions.js");
    return versionInRegistry(project, subject, /^\d/.test(version) ? Number(version) : "latest");
  }
  return versionOnDisk(project, operand, otherFormat);
}

/** A file with the imports that it has where it lies, which may be in another project. */
export async function versionOnDisk(project: Project, label: string, otherFormat?: FormatName): Promise<Version> {
  const path = namedPath(project.cwd, label);
  const stats = statOf(path);
  if (!stats || stats.isDirectory()) {
    const message = `${label} ${stats ? "is a folder" : "does not exist"}.`;
    throw new SchemaproofError(message, {
      fix: "Name a file or git:<ref>:<path>. To compare a folder with a commit, use --against git:<ref>.",
    });
  }
  const home = project.holds(path) ? project : Project.open({ ...project.options, config: undefined }, path);
  const snapshot = home.workTree();
  const listed = snapshot.file(path);
  const file = listed && !listed.failure ? listed : ProjectFile.reading(path, () => readContents(path));
  const schema = taken(home, snapshotOf([file]), file.path);
  // A name such as order.avsc.bak tells no format, but what it is compared with does.
  const isUnmarked = !formatByExtension(path) && !isDataFile(path) && !schema.entry?.format;
  return loaded(home, snapshot, isUnmarked && otherFormat ? { ...schema, format: otherFormat } : schema, label);
}

function versionInGit(project: Project, operand: string, ref: string, given: string): Promise<Version> {
  const git = project.git(operand);
  const snapshot = git.commit(commitOf(git.repository, ref));
  const path = [project.cwd, project.top].map((base) => absolutePath(base, given)).find((each) => snapshot.has(each));
  if (path) return loaded(project, snapshot, taken(project, snapshot, path), operand);
  throw new SchemaproofError(`git ${ref} has no file ${given}.`, {
    fix: "Give the path that the file had at that commit.",
  });
}

function taken(project: Project, snapshot: Snapshot, path: string): SchemaFile {
  const schema = project.catalog.take(snapshot, path);
  if (!schema) throw new Error(`${path} is not in the snapshot that listed it.`);
  return schema;
}

async function loaded(project: Project, snapshot: Snapshot, schema: SchemaFile, label: string): Promise<Version> {
  await project.library.load([schema.format]);
  if (hasPins(project.config))
    await (await import("./registry/load-pins.js")).loadPins(project, [{ schema, snapshot }]);
  return new Version(project, snapshot, schema, label);
}
