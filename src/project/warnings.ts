import type { Case } from "./case.js";
import { DATA_FILES } from "./config/find.js";
import { childOf, foldersUpTo, parentOf } from "./paths.js";
import type { Selection } from "./selection.js";

/** Settings that their author must believe to be in force, and that are not. */
export function warningsOf(selection: Selection, cases: readonly Case[]): string[] {
  const { project, snapshot } = selection;
  const unused = selection.isWhole ? project.catalog.unusedEntries(selection.all()) : [];

  const changed = cases.filter(({ status }) => status === "changed");
  const folders = [...new Set(changed.map(({ schema }) => parentOf(schema.path)))];
  const nested = [...new Set(folders.flatMap((folder) => foldersUpTo(folder, project.root)))]
    .filter((folder) => folder !== project.root)
    .flatMap((folder) => DATA_FILES.map((name) => childOf(folder, name)))
    .filter((path) => snapshot.has(path));

  return [
    ...unused.map(({ files }) => `The config's entry for ${[files].flat().join(", ")} applies to no file.`),
    ...nested.map(
      (path) => `${project.show(path)} is not in force here. Run from its folder, or name it with --config.`,
    ),
  ];
}
