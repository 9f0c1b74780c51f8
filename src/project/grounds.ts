import type { Comparison } from "../compat/compare.js";
import type { Conflict, Problem, RuleInfo } from "../compat/finding.js";
import { harmsOf } from "../compat/harms.js";
import type { Direction } from "../compat/level.js";
import { envelopedRow } from "../compat/table.js";
import { replayable } from "../text/replayable.js";
import type { Case } from "./case.js";
import type { Finding } from "./findings.js";
import { type Version, withinLimits } from "./version.js";

/** What a finding is made from. */
export interface Ground {
  readonly problem: Problem & Partial<Conflict>;
  /** The label of the earlier version. */
  readonly against?: string | undefined;
  /** For a conflict: the built schemas into which its anchors point. */
  readonly versions?: Pick<Comparison, "before" | "after">;
}

/** Under a symbol, a ground goes wherever its finding is copied, and into no JSON. */
const GROUND = Symbol("ground");

export function grounded(finding: Finding, ground: Ground): Finding {
  return Object.assign({ [GROUND]: ground }, finding);
}

/** A finding as it is reported, and the ground that it carried, if any. */
export function takeGround(carrier: Finding & { readonly [GROUND]?: Ground }): [Finding, Ground | undefined] {
  const { [GROUND]: ground, ...finding } = carrier;
  return [finding, ground];
}

export function isConflict(problem: Ground["problem"]): problem is Conflict {
  return problem.after !== undefined;
}

/** A schema's history without its newest versions. Nothing is read until it is walked. */
export function* historyAfter(count: number, subject: Pick<Case, "history">): Iterable<Version> {
  let seen = 0;
  for (const version of subject.history()) if (++seen > count) yield version;
}

interface Change {
  readonly current: Version;
  readonly earlier: Version;
  readonly comparison: Comparison;
  readonly directions: readonly Direction[];
  /** The versions before `earlier`, newest first. They are read only if a rule asks. */
  readonly older: Iterable<Version>;
  readonly refusals: readonly Conflict[];
}

/** What a change does that the registry lets through. A limit that this runs into costs a note, never the verdict. */
export function harmsSince({ current, earlier, comparison, directions, older, refusals }: Change): Ground[] {
  const labels = new Map([[comparison.before, earlier.label]]);
  function* built(): Iterable<unknown> {
    for (const version of older) {
      if (version.format !== current.format) return;
      const build = (): unknown => version.build("stored").schema;
      const schema = withinLimits(version.schema, build, () => undefined);
      if (schema === undefined) continue;
      labels.set(schema, version.label);
      yield schema;
    }
  }
  const consumers = current.schema.entry?.consumers ?? [];
  const isOff = ({ id }: RuleInfo): boolean => current.project.config.rules?.[id] === "off";

  return withinLimits(
    current.schema,
    (): Ground[] =>
      harmsOf(comparison, { directions, older: replayable(built()), consumers, refusals, isOff }).map(
        ({ version, ...problem }) => ({
          problem,
          against: labels.get(version),
          versions: { before: version, after: comparison.after },
        }),
      ),
    (problem) => [{ problem: { ...problem, message: `Risky changes were not looked for. ${problem.message}` } }],
  );
}

/** Where a Debezium envelope spells its row out twice, an edit to a column is told for `after` alone. */
export function withoutEnvelopeTwins(grounds: readonly Ground[], { format, after }: Comparison): readonly Ground[] {
  const isOfBefore = ({ problem }: Ground): boolean => problem.path?.startsWith("before.") ?? false;
  if (!grounds.some(isOfBefore) || !envelopedRow(format.table(after))) return grounds;
  const keyOf = ({ problem: { rule, direction, path = "" } }: Ground): string =>
    `${rule.id} ${direction} ${path.replace(/^before\./, "after.")}`;
  const told = new Set(grounds.filter((ground) => !isOfBefore(ground)).map(keyOf));
  return grounds.filter((ground) => !(isOfBefore(ground) && told.has(keyOf(ground))));
}
