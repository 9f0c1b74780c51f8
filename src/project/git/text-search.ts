import { getOrCompute } from "../../text/collections.js";
import type { Searchable, TextQuery } from "../files/snapshot.js";
import type { Index } from "./listings.js";
import type { Repository } from "./repository.js";

/** Fewer files are read sooner than git starts. */
export const MIN_SEARCHED_FILES = 150;

/** Matches the files whose bytes are not their text (see `decodeSource`): UTF-16, and a registry's saved reply. */
const ENCODED = [String.raw`\x00`, '"schema"'];

/**
 * The flags overrule the user's config and attributes. One thread is the fastest for files as small as schemas, and
 * leaves a core to this process.
 */
const GREP = [
  ...["grep", "--files-without-match", "-z", "--perl-regexp", "--text", "--no-textconv"],
  ...["--no-color", "--no-recurse-submodules", "--threads=1"],
];

/**
 * Rules out files with `git grep`, so that they need not be read. It asks for the files *without* a match, so one that git
 * passes over for any reason is not ruled out. Where git fails, as one built without Perl's patterns does, none is.
 */
export class TextSearch {
  private readonly ruledOut = new Map<string, ReadonlySet<string>[]>();

  constructor(
    private readonly repository: Repository,
    private readonly index: Index,
  ) {}

  async run({ patterns, extensions }: TextQuery): Promise<void> {
    if (!this.hasEnoughFiles(extensions)) return;
    const expressions = [...new Set([...patterns, ...ENCODED])].flatMap((pattern) => ["-e", pattern]);
    const globs = extensions.map((extension) => `*${extension}`);
    const output = await this.repository.runAsync([...GREP, ...expressions, "--", ...globs]);
    if (!output) return;
    const paths = new Set(this.repository.toPaths(output));
    // Git has searched the disk, which says nothing of a file that the index has in another version.
    for (const path of [...this.index.dirty, ...this.index.links]) paths.delete(path);
    for (const pattern of patterns) getOrCompute(this.ruledOut, pattern, () => []).push(paths);
  }

  /** The paths whose version in the index matches none of the patterns, if one search has had them all. */
  pathsWithout(patterns: readonly string[]): ReadonlySet<string> | undefined {
    const [first = [], ...others] = patterns.map((pattern) => this.ruledOut.get(pattern) ?? []);
    return first.find((paths) => others.every((each) => each.includes(paths)));
  }

  private hasEnoughFiles(extensions: readonly string[]): boolean {
    let count = 0;
    for (const path of this.index.entries.keys()) {
      if (extensions.some((extension) => path.endsWith(extension)) && ++count === MIN_SEARCHED_FILES) return true;
    }
    return false;
  }
}

/** What a search has ruled out, for files that have another text than the searched ones at some paths. */
export function excludePaths(
  pathsWithout: Searchable["pathsWithout"],
  differing: readonly string[],
): Searchable["pathsWithout"] {
  const known = new Map<ReadonlySet<string>, ReadonlySet<string>>();
  return (patterns) => {
    const ruledOut = pathsWithout?.(patterns);
    if (!ruledOut) return undefined;
    return getOrCompute(known, ruledOut, () => {
      const paths = new Set(ruledOut);
      for (const path of differing) paths.delete(path);
      return paths;
    });
  };
}
