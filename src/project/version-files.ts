import { isTransitive } from "../compat/level.js";
import { groupBy } from "../text/collections.js";
import { compareText } from "../text/wording.js";
import type { Case } from "./case.js";
import type { SchemaFile } from "./catalog.js";

/**
 * The cases that were asked for. Under `"versions": true` the files of a subject are its history, so a change to
 * one also calls for a check of those that follow it. Each still answers for edits to itself.
 */
export function withVersionFiles(cases: readonly Case[], isAskedFor: (each: Case) => boolean): Case[] {
  const isVersion = ({ schema }: Case): boolean => schema.entry?.versions === true;
  const subjects = [...groupBy(cases.filter(isVersion), ({ subject }) => subject).values()];
  const versions = subjects.flatMap((files) =>
    files
      .sort((a, b) => inNaturalOrder(a.schema, b.schema))
      .flatMap((file, index) => {
        const guarded = guardedBy(file, files.slice(0, index));
        const changes = [file, ...guarded].filter(({ status }) => status !== "unchanged");
        if (![file, ...changes].some(isAskedFor)) return [];
        if (changes.length === 0 || file.status === "removed") return file;
        const own = file.status === "changed" ? file.previous : undefined;
        const earlier = [own, ...guarded.map(({ current }) => current)].filter((version) => version !== undefined);
        const before = files.slice(0, index).reverse();
        const history = () => [own, ...before.map(({ current }) => current)].filter((version) => version !== undefined);
        return earlier.length > 0 ? { ...file, status: "changed" as const, earlier: () => earlier, history } : file;
      }),
  );
  return [...cases.filter((each) => !isVersion(each) && isAskedFor(each)), ...versions];
}

/** The predecessors that a level guards, newest first, with the removed files among them. */
function guardedBy({ settings }: Case, predecessors: readonly Case[]): Case[] {
  const latest = predecessors.findLastIndex(({ status }) => status !== "removed");
  return predecessors.slice(isTransitive(settings.level) ? 0 : Math.max(0, latest)).reverse();
}

export function inNaturalOrder(a: SchemaFile, b: SchemaFile): number {
  const padded = ({ path }: SchemaFile): string =>
    path.replace(/\.[a-z.]+$/i, "").replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return compareText(padded(a), padded(b));
}
