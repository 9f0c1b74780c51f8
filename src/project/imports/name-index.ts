import type { NameScanner } from "../../compat/format.js";
import type { FormatName } from "../../formats/index.js";
import { groupBy, remember } from "../../text/collections.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import type { Library } from "./library.js";

/** Up to this many keys, searching the files for each is quicker than listing the keys of every file. */
const MOST_SEARCHES = 4;

/** Finds the files that define a name, in any number of snapshots. Each file is scanned once, and parsed only on a hit. */
export class NameIndex {
  private readonly covered = new Set<object>();
  private readonly known = new Set<ProjectFile>();
  private readonly unscanned = new Set<ProjectFile>();
  /** The keys for which no unscanned file is a hit. */
  private readonly searched = new Set<string>();
  private readonly filesByKey = new Map<string, ProjectFile[]>();
  private readonly definersByKey = new Map<string, Map<string, { readonly file: ProjectFile }[]>>();

  constructor(
    private readonly library: Library,
    private readonly format: FormatName,
    private readonly scanner: NameScanner,
    private readonly pool: { hasPath(path: string): boolean; hasFile(file: ProjectFile): boolean },
  ) {}

  definersOf(name: string, snapshot: Snapshot): ProjectFile[] {
    const key = this.scanner.keyOf(name);
    this.search(key, snapshot);
    const definers = remember(this.definersByKey, key, () => {
      const definitions = (this.filesByKey.get(key) ?? []).flatMap((file) =>
        this.namesIn(file).map((defined) => ({ defined, file })),
      );
      return groupBy(definitions, ({ defined }) => defined);
    });
    return (definers.get(name) ?? []).map(({ file }) => file).filter((file) => snapshot.file(file.path) === file);
  }

  /** Files that seem to define the name, but cannot be parsed. Their syntax error is the real cause. */
  brokenDefinersOf(name: string, snapshot: Snapshot): ProjectFile[] {
    const key = this.scanner.keyOf(name);
    this.search(key, snapshot);
    const candidates = this.filesByKey.get(key) ?? [];
    return candidates.filter(
      (file) => snapshot.file(file.path) === file && this.library.parse(file, this.format).problem,
    );
  }

  allNames(snapshot: Snapshot): string[] {
    this.cover(snapshot);
    return [...this.known].filter((file) => snapshot.file(file.path) === file).flatMap((file) => this.namesIn(file));
  }

  private namesIn(file: ProjectFile): readonly string[] {
    return this.library.parse(file, this.format).document?.defines ?? [];
  }

  private cover(snapshot: Snapshot): void {
    const { archive } = snapshot;
    if (this.covered.has(archive ?? snapshot)) return;
    this.covered.add(archive ?? snapshot);
    for (const path of (archive ?? snapshot).paths()) {
      if (!this.pool.hasPath(path)) continue;
      for (const file of archive?.versionsOf(path) ?? [snapshot.file(path)]) if (file) this.add(file);
    }
  }

  private add(file: ProjectFile): void {
    if (this.known.has(file) || !this.pool.hasFile(file)) return;
    this.known.add(file);
    this.unscanned.add(file);
    if (this.searched.size > 0) this.searched.clear();
  }

  private search(key: string, snapshot: Snapshot): void {
    this.cover(snapshot);
    if (this.unscanned.size === 0 || this.searched.has(key)) return;
    const test = this.searched.add(key).size <= MOST_SEARCHES ? this.scanner.testFor?.(key) : undefined;
    for (const file of this.unscanned) if (!test || test(file.source)) this.scan(file);
  }

  private scan(file: ProjectFile): void {
    this.unscanned.delete(file);
    for (const key of this.scanner.keysIn(file.source)) {
      const files = remember(this.filesByKey, key, () => []);
      if (files.at(-1) !== file) files.push(file);
      this.definersByKey.delete(key);
    }
  }
}
