// The registry's verdict on a JSON Schema change, in two passes over the registry's nodes (../schema/model.ts).
//
// 1. solver.ts decides whether the reader accepts the writer. A pair of nodes passes if no rule objects and all pairs
//    below it pass. The members of a combinator must be matched one to one (branch-matching.ts). Schemas can be
//    recursive, so the answer is computed as a fixed point. known-passes.ts keeps the passes for other schemas.
// 2. If the answer is no, the `Explainer` in this file walks the failing pairs to name the causes. The registry says
//    only that a `oneOf` changed, so the explainer guesses which branch became which (branch-similarity.ts), and
//    looks inside that pair.
//
// A wrong guess in the second pass can make a message less helpful, but cannot change the verdict.
// The rules are in the *-rules.ts files, by the kind of node that they get. kinds.ts, spelling-rules.ts, tuple-rules.ts
// and server-failures.ts serve only a registry that gives each subschema one kind (../schema/one-kind.ts).

import { isBreaking, type Mismatch } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { applyRules, type RuleContext } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { JsonSchema } from "../schema/build.js";
import { declaresType, followRef, isAllOf, type Node, type Pair } from "../schema/model.js";
import { maximumMatching } from "./branch-matching.js";
import { findMostSimilar, pairSimilar } from "./branch-similarity.js";
import { arrayRules, containerRules } from "./container-rules.js";
import { describePath } from "./describe.js";
import { objectRules } from "./object-rules.js";
import { regroup } from "./regrouping.js";
import { findServerFailures } from "./server-failures.js";
import { Solver } from "./solver.js";
import { type StructureChange, structureRules } from "./structure-rules.js";
import { typedNodeRules, valuesRules } from "./value-rules.js";

export const verdictRules = [
  ...structureRules,
  ...objectRules,
  ...containerRules,
  ...arrayRules,
  ...typedNodeRules,
  ...valuesRules,
];

/** Whether one subschema accepts every value of another. The registry's nodes cannot tell, but ../risks can. */
export type InclusionTest = (reader: JsonNode, writer: JsonNode) => boolean;

/** Every cause for which the registry refuses a pair, including those that it hides behind a combinator's error code. */
export function checkSchemas(
  schemas: { reader: JsonSchema; writer: JsonSchema },
  context: RuleContext,
  includes: InclusionTest,
): Mismatch[] {
  const pair = { reader: schemas.reader.root, writer: schemas.writer.root, path: ROOT_PATH };
  const solver = new Solver(context);
  return [
    ...new Explainer(solver, context, includes).findCauses(pair),
    ...findServerFailures(schemas, solver, context),
  ];
}

/** The error codes with which the registry reports a failure below a pair. */
interface Codes {
  /** The codes of an enclosing combinator, which replace the failure's own. */
  readonly hiddenBy?: readonly string[];
  /** Codes that are reported as well as the failure's own. */
  readonly added: readonly string[];
}

class Explainer {
  private readonly found: Mismatch[] = [];
  private readonly explained = new PairSet<Node>();

  constructor(
    private readonly solver: Solver,
    private readonly context: RuleContext,
    private readonly includes: InclusionTest,
  ) {}

  findCauses(root: Pair): Mismatch[] {
    this.explain(root, { added: [] });
    // In a recursive schema, a wrong guess at the branches can miss the cause. The refusal must still be reported.
    if (this.found.length === 0 && !this.solver.passes(root.reader, root.writer)) {
      this.reportStructureChange({ ...root, cause: "arrangement" }, { added: ["COMBINED_TYPE_SUBSCHEMAS_CHANGED"] });
    }
    return this.found;
  }

  private explain(given: Pair, codes: Codes): void {
    // Fast path: the solver has run the rules on a pair that passes, and on all below it, and they found nothing.
    if (!this.context.exhaustive && this.solver.passes(given.reader, given.writer)) return;
    const pair = { reader: followRef(given.reader), writer: followRef(given.writer), path: given.path };
    if (!this.explained.visit(pair.reader, pair.writer)) return;

    const { mismatches, members, refusals } = this.solver.examine(pair);
    // A rule that the dialect does not enforce is left to the risks search, which knows whether a value is harmed.
    this.report(mismatches.filter(isBreaking), codes);
    for (const { notCoveredCode, ...member } of members) this.explain(member, this.codesBelow(codes, notCoveredCode));
    if (refusals.length > 0) this.explainRefusal(pair, { ...codes, hiddenBy: codes.hiddenBy ?? refusals });
  }

  private codesBelow(codes: Codes, notCoveredCode: string | undefined): Codes {
    const tolerated = notCoveredCode?.startsWith("PROPERTY") && this.context.policy === "LENIENT";
    return !notCoveredCode || tolerated || codes.hiddenBy ? codes : { added: [...codes.added, notCoveredCode] };
  }

  private explainRefusal(pair: Pair, codes: Codes): void {
    const { reader, writer } = pair;
    const regrouped = { ...pair, reader: regroup(reader), writer: regroup(writer) };
    if (regrouped.reader !== reader || regrouped.writer !== writer) {
      // With each constraint inside its list of types, what still fails is a real change.
      if (!this.solver.passes(regrouped.reader, regrouped.writer)) this.explain(regrouped, codes);
      else this.reportStructureChange({ ...pair, cause: "grouping" }, codes);
    } else if (reader.kind === "not" && writer.kind === "not")
      this.reportStructureChange({ ...pair, cause: "negation" }, codes);
    else if (reader.kind !== "combined" && writer.kind !== "combined")
      this.reportStructureChange({ ...pair, cause: "type" }, codes);
    else if (!this.explainMembers(pair, codes)) this.reportStructureChange({ ...pair, cause: "arrangement" }, codes);
  }

  /** Each constraint of the reader needs one in the writer; each alternative of the writer needs one in the reader. */
  private explainMembers(pair: Pair, codes: Codes): boolean {
    const { reader, writer, path } = pair;
    const byConstraint = isAllOf(reader) || (isAllOf(writer) && reader.kind !== "combined");
    const partsOf = (node: Node): readonly Node[] =>
      node.kind === "combined" && isAllOf(node) === byConstraint ? this.solver.membersOf(node) : [node];
    const [needs, offers] = byConstraint ? [partsOf(reader), partsOf(writer)] : [partsOf(writer), partsOf(reader)];
    const toPair = (need: Node, offer: Node): Pair =>
      byConstraint ? { reader: need, writer: offer, path } : { reader: offer, writer: need, path };
    const fits = (need: Node, offer: Node): boolean => {
      const tried = toPair(need, offer);
      return this.solver.passes(tried.reader, tried.writer);
    };

    const matched = maximumMatching(needs, offers, fits, this.context);
    const served = new Set(matched.values());
    const unserved = needs.filter((need) => !served.has(need));
    const spare = offers.filter((offer) => !matched.has(offer));
    if (served.size === 0 && unserved.every((need) => !findMostSimilar(need, spare))) {
      this.reportStructureChange({ ...pair, cause: "type" }, codes);
      return true;
    }

    const edited = pairSimilar(unserved, spare);
    let explained = false;
    for (const need of unserved) {
      // When the type changes and a keyword of the old type stays, that keyword may be matched with the old type.
      const formerType = byConstraint && declaresType(need) ? offers.find(declaresType) : undefined;
      const offer = edited.get(need) ?? formerType;
      if (offer && !fits(need, offer)) {
        this.explain(toPair(need, offer), codes);
        explained = true;
      } else {
        const isImplied = offers.some((other) => fits(need, other));
        if (isImplied && !byConstraint) continue;
        this.reportStructureChange(
          { ...pair, cause: byConstraint ? "constraint" : "alternative", member: need, isImplied },
          codes,
        );
        explained = true;
      }
    }
    return explained;
  }

  private reportStructureChange(change: StructureChange, codes: Codes): void {
    const { reader, writer } = change;
    const cause = reader.json && writer.json && this.includes(reader.json, writer.json) ? "harmless" : change.cause;
    this.report(applyRules(structureRules, { ...change, cause }, this.context), codes);
  }

  private report(mismatches: readonly Mismatch[], { hiddenBy, added }: Codes): void {
    for (const mismatch of mismatches) {
      // As in the registry, a subschema has one node where it stands and another as the target of a `$ref`.
      const gist = mismatch.message.replace(describePath(mismatch.path), "");
      this.found.push({ ...mismatch, gist, registryCodes: [...(hiddenBy ?? mismatch.registryCodes), ...added] });
    }
  }
}
