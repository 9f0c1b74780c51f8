import { SchemaproofError } from "../../errors.js";
import { allBest, once, remember } from "../../text/collections.js";
import { listOf } from "../../text/wording.js";
import { diskSnapshot, statOf } from "../files/disk.js";
import { overlay, type ProjectFile, type Snapshot } from "../files/snapshot.js";
import { versionOnDisk } from "../operands.js";
import { below, childOf, foldersUpTo, isWithin, parentOf } from "../paths.js";
import type { Selection } from "../selection.js";
import { Version } from "../version.js";
import type { Past } from "./baseline.js";
import { snapshotPast } from "./snapshot-past.js";

/** One file as the earlier version of the one schema that is checked. */
export async function filePast(selection: Selection, path: string, label: string): Promise<Past> {
  const { project } = selection;
  const schemas = selection.narrowToChosen();
  const [schema] = schemas;
  if (!schema || schemas.length > 1) {
    const found = listOf(schemas.map((each) => project.show(each.path))) || "none";
    const fix = "Name the one schema that it is the earlier version of, or compare with a folder.";
    throw new SchemaproofError(`The baseline ${label} is one file, but the schemas to check are: ${found}.`, { fix });
  }
  if (schema.path === path) throw againstItself(label);

  await project.library.load([schema.format]);
  const atHome = await versionOnDisk(project, label, schema.format);
  const { source, failure } = atHome.schema.file;
  // A command that should have written the file, and failed, leaves it empty.
  if (!failure && source.text.trim() === "") {
    throw new SchemaproofError(`The baseline ${label} is empty.`, { fix: "Check the command that wrote it." });
  }
  // A copy saved elsewhere, as by `git show`, has left its imports behind.
  const inPlace = { ...schema, format: atHome.format, file: atHome.schema.file.at(schema.path) };
  const versions =
    atHome.format === schema.format ? [atHome, new Version(project, selection.snapshot, inPlace, label)] : [atHome];
  const [version] = allBest(versions, ({ linked }) => -linked.unresolved.length);
  return { label, removed: [], versionOf: () => version, mayDiffer: () => true };
}

/** A folder as an earlier copy of the project, of the working directory or of what was named. */
export async function folderPast(selection: Selection, folder: string): Promise<Past> {
  const { project } = selection;
  const label = project.show(folder);
  const copy = diskSnapshot(folder);
  const base = originalOf(copy, folder, selection);

  selection.narrowTo(base);
  const before = overlay(selection.snapshot, (path) => isWithin(path, base), mounted(copy, folder, base));
  const past = await snapshotPast(selection, before, label);
  const schemas = selection.all();
  const sharesAny = schemas.some((schema) => isWithin(schema.path, base) && past.versionOf(schema));
  if (sharesAny || !schemas[0]) return past;
  const expected = project.show(childOf(folder, below(schemas[0].path, base)));
  const fix = `Name the folder that has the same layout; ${expected} was looked for, among others.`;
  throw new SchemaproofError(`The baseline ${label} holds no earlier version of any of the schemas.`, { fix });
}

/** The folder of which `copy` is a copy: where the most of the chosen schemas have a twin, and then of all. */
function originalOf(copy: Snapshot, folder: string, selection: Selection): string {
  const { cwd, root } = selection.project;
  const named = selection.named.flatMap((path) =>
    foldersUpTo(statOf(path)?.isDirectory() ? path : parentOf(path), root),
  );
  const paths = selection.all().map(({ path }) => path);
  const twins = (among: readonly string[]) => (base: string) =>
    among.filter((path) => isWithin(path, base) && copy.has(childOf(folder, below(path, base)))).length;
  const likely = allBest(new Set([cwd, root, ...named]), twins(paths.filter((path) => selection.isChosen(path))));
  return allBest(likely, twins(paths))[0] ?? cwd;
}

export function againstItself(label: string): SchemaproofError {
  return new SchemaproofError(`${label} is both the baseline and what is checked.`, { fix: "Name an earlier copy." });
}

/** The files of a folder as if they stood in another, so that paths and imports mean the same on both sides. */
function mounted(copy: Snapshot, folder: string, base: string): Snapshot {
  const files = new Map<string, ProjectFile | undefined>();
  const file = (path: string): ProjectFile | undefined =>
    remember(files, path, () => copy.file(childOf(folder, below(path, base)))?.at(path));
  const paths = once(() => [...copy.paths()].map((path) => childOf(base, below(path, folder))));
  return { paths, file, has: (path) => file(path) !== undefined };
}
