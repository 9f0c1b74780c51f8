import { DATA_FILES } from "../../project/config/find.js";
import { childPath, foldersUpTo, parentPath } from "../../project/files/paths.js";
import type { Selection } from "../../project/selection.js";
import type { CheckTarget } from "./target.js";

/** Warns of config that has no effect: an entry that matches no file, and a config file in a subfolder. */
export function configWarnings(selection: Selection, targets: readonly CheckTarget[]): string[] {
  const { project, snapshot } = selection;
  const unused = selection.isWhole ? project.discovery.unusedEntries(selection.all()) : [];

  const changed = targets.filter(({ status }) => status === "changed");
  const folders = [...new Set(changed.map(({ schema }) => parentPath(schema.path)))];
  const nested = [...new Set(folders.flatMap((folder) => foldersUpTo(folder, project.root)))]
    .filter((folder) => folder !== project.root)
    .flatMap((folder) => DATA_FILES.map((name) => childPath(folder, name)))
    .filter((path) => snapshot.has(path));

  return [
    ...unused.map(({ files }) => `The config's entry for ${[files].flat().join(", ")} applies to no file.`),
    ...nested.map(
      (path) => `${project.show(path)} is not in force here. Run from its folder, or name it with --config.`,
    ),
  ];
}
