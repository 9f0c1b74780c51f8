// The structural diff. Each format describes a schema as an outline of named elements (../outline.ts);
// pair-elements.ts matches the elements of two outlines, edits.ts lists how they differ, and this file attributes each
// diagnostic to the edit that caused it.
import { getOrCompute, groupBy, highestScoring, once } from "../../text/collections.js";
import { SpanIndex, type Spanned } from "../../text/span-index.js";
import { compareSchemas } from "../compare/index.js";
import type { SchemaPair } from "../compare/pair.js";
import { type Diagnostic, isBreaking } from "../diagnostic.js";
import { sharedEditRules } from "../edit-risks.js";
import type { Direction } from "../level.js";
import { joinPath, ROOT_PATH } from "../outline.js";
import { type Edit, listEdits } from "./edits.js";

export interface DiagnosedEdit extends Edit {
  /** The directions in which the registry refuses this edit. */
  readonly breaks: readonly Direction[];
  /** Those of the given risks that this edit causes. */
  readonly risks: readonly Diagnostic[];
}

/** What changed between two versions, with the breaks in both directions and the given risks traced to their edits. */
export function diffSchemas(pair: SchemaPair, risks: readonly Diagnostic[] = []): DiagnosedEdit[] {
  const { before, after, ...settings } = pair;
  const edits = listEdits(pair.format.outline(before), pair.format.outline(after));
  const versions = { after: { schema: after }, earlier: [{ schema: before }] };
  const { diagnostics } = compareSchemas({ ...settings, ...versions, level: "FULL", keepsDuplicates: true });

  const meaningful = edits.filter(({ kind }) => kind !== "doc");
  const findCauses = createCauseFinder(meaningful.filter(({ kind }) => kind !== "reordered"));
  // Order matters to the bytes of a key, and not to a reader.
  const findKeyCauses = once(() => createCauseFinder(meaningful));
  // A diagnostic that no edit explains becomes an edit of its own, or a refused change could look entirely safe.
  const untraced = new Map<string, Edit>();
  const traced = [...diagnostics.filter(isBreaking), ...risks].flatMap((diagnostic) => {
    const found = (diagnostic.rule === sharedEditRules.keyBytesChanged ? findKeyCauses() : findCauses)(diagnostic);
    const causes = found.length > 0 ? found : [getOrCompute(untraced, diagnostic.message, () => toEdit(diagnostic))];
    return causes.map((edit) => ({ edit, diagnostic }));
  });
  const byEdit = groupBy(traced, ({ edit }) => edit);
  return [...edits, ...untraced.values()].map((edit) => {
    const caused = byEdit.get(edit)?.map(({ diagnostic }) => diagnostic) ?? [];
    const breaks = [...new Set(caused.filter(isBreaking).flatMap(({ direction }) => direction ?? []))];
    return { ...edit, breaks, risks: caused.filter((diagnostic) => !isBreaking(diagnostic)) };
  });
}

/** Finds the narrowest edits around a diagnostic's place, or else the edits inside it, or else those at its path. */
function createCauseFinder(candidates: readonly Edit[]): (diagnostic: Diagnostic) => Edit[] {
  const byPath = groupBy(candidates, ({ trail }) => joinPath(trail));
  const indexes = (["before", "after"] as const).map((side) => {
    const entries = candidates.flatMap((item) => (item[side] ? { span: item[side].span, item } : []));
    return { side, index: new SpanIndex(entries) };
  });

  return (diagnostic) => {
    const search = (where: "around" | "inside"): Spanned<Edit>[] =>
      indexes.flatMap(({ side, index }) => {
        const anchor = diagnostic.sides?.[side].anchor;
        return !anchor || "missingFrom" in anchor ? [] : index[where](anchor);
      });
    // A risk can have a cause in each version, such as a field that was removed and another that took its place.
    const around = search("around");
    const groups = isBreaking(diagnostic) ? [around] : [...groupBy(around, ({ span }) => span.source).values()];
    const narrowest = groups.flatMap((group) => highestScoring(group, ({ span }) => span.start - span.end));
    const found = narrowest.length > 0 ? narrowest : search("inside");
    return found.length > 0
      ? [...new Set(found.map(({ item }) => item))]
      : (byPath.get(diagnostic.path ?? ROOT_PATH) ?? []);
  };
}

function toEdit({ path = ROOT_PATH, message, span }: Diagnostic): Edit {
  return { kind: "constraint", noun: "constraint", trail: path === ROOT_PATH ? [] : [path], message, span };
}
