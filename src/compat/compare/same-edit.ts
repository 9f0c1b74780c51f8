import { getOrCompute, groupBy, highestScoring } from "../../text/collections.js";
import { spanKey } from "../../text/source.js";
import { anchorSpan, type Diagnostic } from "../diagnostic.js";
import { causeKey } from "./verdict.js";

/** Finds the diagnostics that report one edit under several paths, as in a schema that refers to itself. */
export class SameEdits {
  /** The same object for each diagnostic of one edit, by the diagnostic's `causeKey`. */
  private readonly edits = new Map<string, object>();

  /** Takes all the diagnostics against one version. Those that a newer version had too link the two versions' edits. */
  add(diagnostics: readonly Diagnostic[]): void {
    const withGist = diagnostics.filter(({ gist }) => gist !== undefined);
    if (withGist.length === 0) return;
    for (const group of groupBy(withGist, placesKey).values()) {
      const keys = group.map(causeKey);
      const edit = keys.map((key) => this.edits.get(key)).find(Boolean) ?? {};
      for (const key of keys) getOrCompute(this.edits, key, () => edit);
    }
  }

  /**
   * Keeps one diagnostic of each edit, with the registry codes of all: against the newest version, and with the shortest
   * path. No path is made up, so a config that has a waiver for each of the paths has one for the path that is kept.
   */
  merge(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const groups = groupBy(diagnostics, (each) => (each.gist !== undefined && this.edits.get(causeKey(each))) || each);
    return [...groups.values()].flatMap((group) => {
      if (group.length === 1) return group;
      const newest = group.filter(({ sides }) => sides?.before.schema === group[0]?.sides?.before.schema);
      const [kept] = highestScoring(newest, ({ path = "" }) => -path.split(/[.[]/).length);
      const registryCodes = [...new Set(group.flatMap((each) => each.registryCodes ?? []))];
      return kept ? { ...kept, registryCodes } : [];
    });
  }
}

function placesKey({ rule, direction, span, sides, gist }: Diagnostic): string {
  return `${rule.id} ${direction} ${spanKey(span)} ${sides && spanKey(anchorSpan(sides.before.anchor))} ${gist}`;
}
