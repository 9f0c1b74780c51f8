import { allBest, groupBy, remember } from "../text/collections.js";
import { SpanIndex, type Spanned } from "../text/span-index.js";
import { type Comparison, compareVersions } from "./compare.js";
import { type Edit, editsBetween } from "./edits.js";
import { type Conflict, isBreaking } from "./finding.js";
import { pathOf, ROOT_PATH } from "./outline.js";

export interface JudgedEdit extends Edit {
  /** What the registry holds against this edit, in either direction. */
  readonly conflicts: readonly Conflict[];
  /** Those of the given harms that come from this edit. */
  readonly harms: readonly Conflict[];
}

/** Lists what changed between two versions, and traces each refusal and each harm to the edit that caused it. */
export function judgedEdits(comparison: Comparison, harms: readonly Conflict[] = []): JudgedEdit[] {
  const { format, before, after } = comparison;
  const edits = editsBetween(format.outline(before), format.outline(after));
  const conflicts = [...compareVersions(comparison, "backward"), ...compareVersions(comparison, "forward")];

  const editsBehind = tracerOf(edits);
  // A list in which every change is safe must never stand beside a refusal.
  const untraced = new Map<string, Edit>();
  const traced = [...conflicts.filter(isBreaking), ...harms].flatMap((conflict) => {
    const causes = editsBehind(conflict);
    const blamed = causes.length > 0 ? causes : [remember(untraced, conflict.message, () => editFrom(conflict))];
    return blamed.map((edit) => ({ edit, conflict }));
  });
  const byEdit = groupBy(traced, ({ edit }) => edit);
  const conflictsOf = (edit: Edit): Conflict[] => byEdit.get(edit)?.map(({ conflict }) => conflict) ?? [];
  return [...edits, ...untraced.values()].map((edit) => {
    const own = conflictsOf(edit);
    return { ...edit, conflicts: own.filter(isBreaking), harms: own.filter((conflict) => !isBreaking(conflict)) };
  });
}

/** Finds the narrowest edits around a conflict's place, or else those inside it, or else those at its path. */
function tracerOf(edits: readonly Edit[]): (conflict: Conflict) => Edit[] {
  const suspects = edits.filter(({ kind }) => kind !== "doc" && kind !== "reordered");
  const byPath = groupBy(suspects, ({ trail }) => pathOf(trail));
  const sides = (["before", "after"] as const).map((side) => {
    const entries = suspects.flatMap((item) => (item[side] ? { span: item[side].span, item } : []));
    return { side, index: new SpanIndex(entries) };
  });

  return (conflict) => {
    const search = (how: "around" | "inside"): Spanned<Edit>[] =>
      sides.flatMap(({ side, index }) => {
        const anchor = conflict[side];
        return "missingFrom" in anchor ? [] : index[how](anchor);
      });
    // A harm can take two edits, as a field that is removed and one that is added in its place do.
    const around = search("around");
    const groups = isBreaking(conflict) ? [around] : [...groupBy(around, ({ span }) => span.source).values()];
    const narrowest = groups.flatMap((group) => allBest(group, ({ span }) => span.start - span.end));
    const found = narrowest.length > 0 ? narrowest : search("inside");
    return found.length > 0
      ? [...new Set(found.map(({ item }) => item))]
      : (byPath.get(conflict.path ?? ROOT_PATH) ?? []);
  };
}

function editFrom({ path = ROOT_PATH, message, span }: Conflict): Edit {
  return { kind: "constraint", noun: "constraint", trail: path === ROOT_PATH ? [] : [path], message, span };
}
