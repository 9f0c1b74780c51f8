import type { BeforeAfter } from "../../compat/diagnostic.js";
import { type FormatName, formatManifest } from "../../formats/index.js";
import { isBufFile, isProtoPath } from "../../project/buf/index.js";
import { findChanges } from "../../project/files/changes.js";
import { followLinks } from "../../project/files/links.js";
import type { ProjectFile, Snapshot } from "../../project/files/snapshot.js";
import type { Project } from "../../project/project.js";
import { joinList } from "../../text/wording.js";
import { importerPatterns, listVersions, MAX_SEARCHES } from "./search-ahead.js";

const NO_PATHS: ReadonlySet<string> = new Set();

/**
 * A test for whether a file may import a changed file, directly or not. It may wrongly say yes, but never wrongly no.
 * It searches text, so that one edit among a thousand schemas does not cost a thousand parses.
 */
export function findAffectedFiles(
  project: Project,
  format: FormatName,
  snapshots: BeforeAfter<Snapshot>,
): (file: ProjectFile) => boolean {
  const { discovery } = project.importsOf;
  const { before, after } = snapshots;
  const { paths, linksDiffer, submodules } = findChanges(before, after);
  if (linksDiffer || submodules.length > 0) return () => true;

  // One of buf's files can lead an import elsewhere, in any module of its workspace.
  const bufFiles = isProtoPath(formatManifest(format).extension) ? paths.filter(isBufFile) : [];
  for (const path of bufFiles) warnOfUnseenUpdates(project, path, snapshots);
  if (bufFiles.length > 0) return () => true;

  const changed = paths.filter((path) => discovery.isImportable(path, format));
  // An import may name a link, whose name need not be that of the file that it leads to.
  const links = after.links?.() ?? new Map<string, string>();
  const linked = new Set([...links.keys()].map((link) => followLinks(link, links)));
  if (paths.some((path) => linked.has(path)) && [...links.keys()].some((link) => discovery.isImportable(link, format)))
    return () => true;
  if (changed.length === 0) return () => false;
  if (changed.length > MAX_SEARCHES) return () => true;
  return findImporters(project, format, after, listVersions(changed, snapshots), linked);
}

/** The same test, for a few changed files. It gives up at a file among `linked`, which a link gives another name. */
function findImporters(
  project: Project,
  format: FormatName,
  after: Snapshot,
  changed: readonly ProjectFile[],
  linked: ReadonlySet<string>,
): (file: ProjectFile) => boolean {
  const { discovery, parseCache } = project.importsOf;
  const queue = [...changed];
  const patterns = importerPatterns(project, format, changed);
  let ruledOut = (patterns && after.pathsWithout?.(patterns)) ?? NO_PATHS;
  const unaffected = new Set<ProjectFile>();
  const addCandidates = (candidates: Iterable<string>): void => {
    for (const path of candidates) {
      const file = !ruledOut.has(path) && discovery.mayHold(path, format) ? after.file(path) : undefined;
      if (file && !queue.includes(file)) unaffected.add(file);
    }
  };
  addCandidates(after.paths());
  for (const target of queue) {
    if (queue.length > 2 * MAX_SEARCHES || linked.has(target.path)) return () => true;
    if (!changed.includes(target) && ruledOut.size > 0) {
      // Git has searched only for the direct importers.
      const unsearched = ruledOut;
      ruledOut = NO_PATHS;
      addCandidates(unsearched);
    }
    const imports = parseCache.format(format).importerTest(target);
    for (const file of unaffected) {
      if (!imports(file.source.text)) continue;
      unaffected.delete(file);
      queue.push(file);
    }
  }
  return (file) => changed.includes(file) || !(ruledOut.has(file.path) || unaffected.has(file));
}

/** The importers of such a dependency look unchanged, since neither side has its files. */
function warnOfUnseenUpdates(project: Project, path: string, { before, after }: BeforeAfter<Snapshot>): void {
  const names = project.buf.listUnseenUpdates(path, before, after);
  if (names.length === 0) return;
  project.options.onWarning?.(
    `${project.show(path)} updates ${joinList(names)}, and buf's cache has neither version, so that update was not checked. Run buf build before and after the change to fill the cache.`,
  );
}
