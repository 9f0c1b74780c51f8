import type { NameScanner } from "../../compat/format.js";
import type { FormatName } from "../../formats/index.js";
import { LINE_PATTERNS } from "../../formats/line-patterns.js";
import { getOrCompute, groupBy } from "../../text/collections.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import type { ParseCache } from "./parse-cache.js";

/** For up to this many keys, searching the files for each key is faster than listing all the keys of every file. */
const MAX_KEY_SEARCHES = 4;

/** Finds the files that define a name, in any number of snapshots. Each file is scanned once, and parsed only on a hit. */
export class NameIndex {
  /** The snapshots and archives whose files have been added, and the sets of paths whose complement has been. */
  private readonly added = new Set<object>();
  private readonly known = new Set<ProjectFile>();
  private readonly unscanned = new Set<ProjectFile>();
  /** The keys that have been searched for: no unscanned file has them. */
  private readonly searched = new Set<string>();
  private readonly filesByKey = new Map<string, ProjectFile[]>();
  private readonly definersByKey = new Map<string, Map<string, { readonly file: ProjectFile }[]>>();

  constructor(
    private readonly parseCache: ParseCache,
    private readonly format: FormatName,
    private readonly scanner: NameScanner,
    private readonly filter: { hasPath(path: string): boolean; hasFile(file: ProjectFile): boolean },
  ) {}

  findDefiners(name: string, snapshot: Snapshot): ProjectFile[] {
    const key = this.scanner.keyOf(name);
    this.search(name, snapshot);
    const definers = getOrCompute(this.definersByKey, key, () => {
      const definitions = (this.filesByKey.get(key) ?? []).flatMap((file) =>
        this.namesIn(file).map((defined) => ({ defined, file })),
      );
      return groupBy(definitions, ({ defined }) => defined);
    });
    return (definers.get(name) ?? []).map(({ file }) => file).filter((file) => snapshot.file(file.path) === file);
  }

  /** Files that seem to define the name, but cannot be parsed. Their syntax error is the real cause. */
  findBrokenDefiners(name: string, snapshot: Snapshot): ProjectFile[] {
    const key = this.scanner.keyOf(name);
    this.search(name, snapshot);
    const candidates = this.filesByKey.get(key) ?? [];
    return candidates.filter(
      (file) => snapshot.file(file.path) === file && this.parseCache.parse(file, this.format).diagnostic,
    );
  }

  allNames(snapshot: Snapshot): string[] {
    this.addSnapshot(snapshot);
    const files = [...this.known].filter((file) => snapshot.file(file.path) === file);
    return files.sort((a, b) => (a.path < b.path ? -1 : 1)).flatMap((file) => this.namesIn(file));
  }

  private namesIn(file: ProjectFile): readonly string[] {
    return this.parseCache.parse(file, this.format).document?.defines ?? [];
  }

  /** Given a name, it leaves out the files that git has found not to define it. */
  private addSnapshot(snapshot: Snapshot, name?: string): void {
    const { archive } = snapshot;
    const files = archive ?? snapshot;
    if (this.added.has(files)) return;
    const patterns = name === undefined ? undefined : LINE_PATTERNS[this.format]?.defining?.(name);
    const ruledOut = patterns && files.pathsWithout?.(patterns);
    if (ruledOut && this.added.has(ruledOut)) return;
    this.added.add(ruledOut ?? files);
    for (const path of files.paths()) {
      if (ruledOut?.has(path) || !this.filter.hasPath(path)) continue;
      for (const file of archive?.versionsOf(path) ?? [snapshot.file(path)]) if (file) this.add(file);
    }
  }

  private add(file: ProjectFile): void {
    if (this.known.has(file) || !this.filter.hasFile(file)) return;
    this.known.add(file);
    this.unscanned.add(file);
    if (this.searched.size > 0) this.searched.clear();
  }

  private search(name: string, snapshot: Snapshot): void {
    const key = this.scanner.keyOf(name);
    this.addSnapshot(snapshot, name);
    if (this.unscanned.size === 0 || this.searched.has(key)) return;
    const test = this.searched.add(key).size <= MAX_KEY_SEARCHES ? this.scanner.testFor?.(key) : undefined;
    for (const file of this.unscanned) if (!test || test(file.source)) this.scan(file);
  }

  private scan(file: ProjectFile): void {
    this.unscanned.delete(file);
    for (const key of this.scanner.keysIn(file.source)) {
      const files = getOrCompute(this.filesByKey, key, () => []);
      if (files.at(-1) !== file) files.push(file);
      this.definersByKey.delete(key);
    }
  }
}
