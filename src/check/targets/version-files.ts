import { isTransitive } from "../../compat/level.js";
import type { SchemaFile } from "../../project/discovery/discovery.js";
import { groupBy } from "../../text/collections.js";
import { compareText } from "../../text/wording.js";
import type { CheckTarget } from "./target.js";

/**
 * The targets that were asked for. Under `"versions": true`, the files of one subject are its versions in order. Each is
 * then compared with the files before it as well as with its own earlier text, and is checked if any of those changed.
 */
export function withVersionFiles(
  targets: readonly CheckTarget[],
  isAskedFor: (each: CheckTarget) => boolean,
): CheckTarget[] {
  const isVersion = ({ schema }: CheckTarget): boolean => schema.entry?.versions === true;
  const subjects = [...groupBy(targets.filter(isVersion), ({ subject }) => subject).values()];
  const versions = subjects.flatMap((files) =>
    files
      .sort((a, b) => inNaturalOrder(a.schema, b.schema))
      .flatMap((file, index) => {
        const predecessors = checkedPredecessors(file, files.slice(0, index));
        const changes = [file, ...predecessors].filter(({ status }) => status !== "unchanged");
        if (![file, ...changes].some(isAskedFor)) return [];
        if (changes.length === 0 || file.status === "removed") return file;
        const own = file.status === "changed" ? file.previous : undefined;
        const earlier = [own, ...predecessors.map(({ current }) => current)].filter((version) => version !== undefined);
        const before = files.slice(0, index).reverse();
        const history = () => [own, ...before.map(({ current }) => current)].filter((version) => version !== undefined);
        return earlier.length > 0 ? { ...file, status: "changed" as const, earlier: () => earlier, history } : file;
      }),
  );
  return [...targets.filter((each) => !isVersion(each) && isAskedFor(each)), ...versions];
}

/** The earlier files that the level holds a version file to, newest first, including removed files in between. */
function checkedPredecessors({ settings }: CheckTarget, predecessors: readonly CheckTarget[]): CheckTarget[] {
  const latest = predecessors.findLastIndex(({ status }) => status !== "removed");
  return predecessors.slice(isTransitive(settings.level) ? 0 : Math.max(0, latest)).reverse();
}

/** `v2` before `v10`. */
export function inNaturalOrder(a: SchemaFile, b: SchemaFile): number {
  const padded = ({ path }: SchemaFile): string =>
    path.replace(/\.[a-z.]+$/i, "").replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return compareText(padded(a), padded(b));
}
