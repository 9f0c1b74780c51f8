// Nearly every check asks for the commits around HEAD. The `git rev-parse` that finds the repository gives them too,
// which saves a process.

/** The commit that each of a few revisions names, or `undefined` where it names none. */
export type HeadRevisions = ReadonlyMap<string, string | undefined>;

/** Git prints HEAD, its parents, and MERGE_HEAD behind a `^`. It leaves out the first that is missing, and all after it. */
export const HEAD_ARGUMENTS = ["--revs-only", "HEAD^{commit}", "HEAD^@", "^MERGE_HEAD^{commit}"];

/** `undefined` before the first commit. */
export function parseHead(output: string): HeadRevisions | undefined {
  const lines = output.split("\n").slice(0, -1);
  const mergeHead = lines.at(-1)?.startsWith("^") ? lines.pop()?.slice(1) : undefined;
  const [head, parent, secondParent] = lines;
  if (!head) return undefined;
  return new Map(Object.entries({ HEAD: head, "HEAD^": parent, "HEAD^2": secondParent, MERGE_HEAD: mergeHead }));
}
