import { getOrCompute } from "../../text/collections.js";
import { followLinks, pathsBehindLinks } from "./links.js";
import type { Snapshot } from "./snapshot.js";

/** How one snapshot differs from an earlier one. */
export interface Changes {
  /** The files that were added or deleted, or may have another text, including those below a link that was re-pointed. */
  readonly paths: readonly string[];
  /** Whether a symbolic link was added, deleted or re-pointed. */
  readonly linksDiffer: boolean;
  /** The folders of the submodules that were added, deleted or moved to another commit. */
  readonly submodules: readonly string[];
}

const known = new WeakMap<Snapshot, WeakMap<Snapshot, Changes>>();

export function findChanges(before: Snapshot, after: Snapshot): Changes {
  const byLater = getOrCompute(known, before, () => new WeakMap<Snapshot, Changes>());
  return getOrCompute(byLater, after, () => {
    const [oldLinks, newLinks] = [before.links?.(), after.links?.()];
    const linksDiffer = differingKeys(oldLinks, newLinks, (target) => target).length > 0;
    const isRepointed = (path: string): boolean => followLinks(path, oldLinks) !== followLinks(path, newLinks);
    const behindLinks = linksDiffer ? [before, after].flatMap(pathsBehindLinks).filter(isRepointed) : [];
    const suspects = linksDiffer ? undefined : listSuspects(before, after);
    const pathsIn = (side: Snapshot): string[] => suspects?.filter((path) => side.has(path)) ?? [...side.paths()];
    const edited = pathsIn(before).filter((path) => before.file(path) !== after.file(path));
    const added = pathsIn(after).filter((path) => !before.has(path));
    return {
      paths: linksDiffer ? [...new Set([...edited, ...added, ...behindLinks])] : [...edited, ...added],
      linksDiffer,
      submodules: differingKeys(before.submodules, after.submodules, ({ state }) => state),
    };
  });
}

/** The only paths that can differ, where git has said so. A link differs if the file that it leads to does. */
function listSuspects(before: Snapshot, after: Snapshot): string[] | undefined {
  if (!before.delta || before.delta.index !== after.delta?.index) return undefined;
  return [...new Set([...before.delta.paths, ...after.delta.paths, ...(after.links?.().keys() ?? [])])].sort();
}

function differingKeys<T>(
  first: ReadonlyMap<string, T> | undefined,
  second: ReadonlyMap<string, T> | undefined,
  identify: (value: T) => string,
): string[] {
  const identity = (value: T | undefined): string | undefined => (value === undefined ? undefined : identify(value));
  const keys = new Set([...(first?.keys() ?? []), ...(second?.keys() ?? [])]);
  return [...keys].filter((key) => identity(first?.get(key)) !== identity(second?.get(key)));
}
