// The risks search: changes that the registry accepts, although the reader rejects values that the writer allows.
//
// Input: the reader and the writer as `Subschema`s (../schema/semantics), which hold what a validator enforces. The
// registry's nodes would not do, since what they leave out is exactly what is looked for.
//
// Idea: the reader accepts all of the writer's values if the writer guarantees each of the reader's keywords. So the
// search takes the reader one keyword at a time, and asks whether the writer implies it. It builds no values.
//
// Steps:
// 1. search.ts compares a reader subschema with a `Conjunction`: all the writer subschemas that apply at the same place,
//    with `$ref` and `allOf` flattened. It starts at the two roots.
// 2. Each keyword has a check. Those in value-keywords.ts compare types, lists of values and bounds. Those in
//    object-keywords.ts, array-keywords.ts and logic-keywords.ts descend into properties, items, branches and conditions.
//    A keyword that the writer does not imply becomes an `UnmetConstraint`.
// 3. If something is unmet and the writer has an `anyOf` or `oneOf`, each of its branches is compared by itself.
// 4. rules.ts turns each unmet constraint into a finding, with an id from counterparts.ts where Confluent would refuse
//    it. This file drops those that only repeat the verdict.
// 5. A second search, in the permissive reading, finds stricter keywords that the draft ignores. They are only `info`.
//
// Example: the writer is { "properties": { "day": { "type": "string" } } }, and the reader adds "format": "date" to
// `day`. The check of `properties` descends into `day`. There the writer implies `type` but not `format`, so `format` is
// unmet at the path `day`, and json/format-changed reports it.
//
// Termination: results are cached by pair, and a pair that recurs inside itself counts as met, so recursive schemas end.
// Branches can multiply, so a search stops after 100,000 steps. It keeps what it has found, and reports where it stopped.
//
// Limits: this is a heuristic, not a proof. Patterns are compared by samples (pattern-inclusion.ts), and where it is
// unclear whether two schemas share a value, they are taken not to (overlap.ts).
//
// shared-results.ts lets a search skip the imports in which that of another schema has found nothing.
//
// history.ts runs the same search against older versions, and sink-table.ts reads a schema as a sink's columns.
import { anchorSpan, isBreaking, type Mismatch } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import type { ComparisonRule, ReaderWriter, RuleContext } from "../../../compat/rule.js";
import { once } from "../../../text/collections.js";
import { contains, spanKey } from "../../../text/source.js";
import type { JsonSchema } from "../schema/build.js";
import { jsonQuirks } from "../schema/quirks.js";
import { mayHaveIgnoredKeywords, type Reading, Subschema } from "../schema/semantics/subschema.js";
import { checkSchemas, verdictRules } from "../verdict/index.js";
import { structureRules } from "../verdict/structure-rules.js";
import type { UnmetConstraint } from "./constraint.js";
import { inclusionTest } from "./inclusion.js";
import { constraintRules, constraintUnchecked, toMismatch } from "./rules.js";
import { findUnmetConstraints } from "./search.js";

const allowedByLenient: ComparisonRule = {
  id: "json/allowed-by-lenient",
  severity: "info",
  summary: "STRICT would refuse this, and the LENIENT policy allows it.",
  example: {
    writer: `{ "type": "object" }`,
    reader: `{ "type": "object", "properties": { "bay": { "type": "integer" } } }`,
    policy: "LENIENT",
  },
};

export const riskRules = [...constraintRules, allowedByLenient];

export function findRisks(pair: ReaderWriter<JsonSchema>, context: RuleContext): Mismatch[] {
  const refusals = once(() => checkSchemas(pair, context, inclusionTest(pair)).filter(isBreaking));
  const risks = searchBothReadings(pair, context).flatMap((constraint) => {
    const mismatch = toMismatch(constraint, pair.writer, context);
    const isRepeat = context.dialect.has(jsonQuirks.readsOneKind)
      ? refusals().some((refusal) => followsFrom(refusal, constraint))
      : mayRepeatRefusal(constraint, mismatch, refusals());
    return isRepeat ? [] : mismatch;
  });
  return context.policy === "LENIENT" ? [...risks, ...findAllowedByLenient(pair, context, refusals())] : risks;
}

function searchBothReadings({ reader, writer }: ReaderWriter<JsonSchema>, context: RuleContext): UnmetConstraint[] {
  const search = (reading: Reading): readonly UnmetConstraint[] =>
    findUnmetConstraints(Subschema.root(reader.unit, reading), Subschema.root(writer.unit, reading), {
      policy: context.policy,
      exhaustive: context.exhaustive,
      testsListedValues: context.dialect.has(jsonQuirks.readsOneKind),
      // The permissive reading finds only notes.
      reportCutShort: (cut) => context.reportCutShort?.({ ...cut, isAdvisory: reading === "permissive" }),
    });
  const enforced = search("serializer");
  // Fast path: most schemas have no ignored keyword, and so nothing for the second search to find.
  if (!context.exhaustive && !mayHaveIgnoredKeywords(reader.unit)) return [...enforced];
  const reported = new Set(enforced.map(({ node }) => node));
  return [...enforced, ...search("permissive").filter(({ isIgnored, node }) => isIgnored && !reported.has(node))];
}

/** The search also finds what the registry refuses, and all that follows from a refused change further down. */
function mayRepeatRefusal(constraint: UnmetConstraint, { rule }: Mismatch, refusals: readonly Mismatch[]): boolean {
  const { writer, within, path } = constraint;
  if (refusals.length === 0) return false;
  if (rule === constraintUnchecked || (!within && writer.subschemas.length === 0)) return true;
  return refusals.some((refusal) => {
    const isNewMember = "missingFrom" in refusal.writer && refusal.path !== ROOT_PATH;
    return isBelow(path, refusal) && (isNewMember || isStructural(refusal));
  });
}

/** The same for a registry that lets most stricter keywords through, where only the very cause may be dropped. */
function followsFrom(refusal: Mismatch, { node, writer, path }: UnmetConstraint): boolean {
  if (verdictRules.some(({ id, isHarmless }) => isHarmless && id === refusal.rule.id)) return false;
  if (!("missingFrom" in refusal.reader) && contains(refusal.reader, node)) return true;
  const isNewMember = "missingFrom" in refusal.writer && writer.subschemas.length === 0;
  return isBelow(path, refusal) && (isNewMember || isStructural(refusal));
}

function isBelow(path: string, refusal: Mismatch): boolean {
  return refusal.path === ROOT_PATH || [".", "["].some((mark) => path.startsWith(refusal.path + mark));
}

function isStructural({ rule }: Mismatch): boolean {
  return structureRules.some(({ id }) => id === rule.id);
}

/** What STRICT would refuse, apart from the places that the registry refuses under LENIENT too. */
function findAllowedByLenient(
  pair: ReaderWriter<JsonSchema>,
  context: RuleContext,
  refusals: readonly Mismatch[],
): Mismatch[] {
  const placeKey = ({ reader, path }: Mismatch): string => `${spanKey(anchorSpan(reader))} ${path}`;
  const refused = new Set(refusals.map(placeKey));
  return checkSchemas(pair, { ...context, policy: "STRICT" }, inclusionTest(pair))
    .filter((mismatch) => verdictRules.some((rule) => rule === mismatch.rule && rule.isRelaxedByLenient))
    .filter((mismatch) => !refused.has(placeKey(mismatch)))
    .map((mismatch) => ({
      ...mismatch,
      rule: allowedByLenient,
      registryCodes: [],
      message: `${mismatch.message} The LENIENT policy allows this.`,
      fix: "Make sure that no producer relies on what the old schema allowed here.",
    }));
}
