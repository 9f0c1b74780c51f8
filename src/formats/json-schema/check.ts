import type { Mismatch } from "../../compat/finding.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { applyRules, type RuleContext } from "../../compat/rule.js";
import { PairSet } from "../../text/collections.js";
import type { JsonSchema } from "./build.js";
import { distinctMembers } from "./duplicates.js";
import { maximumMatching, mostAlike } from "./matching.js";
import { declaresType, followRef, isAllOf, type Node, type Pair } from "./model.js";
import { type Misfit, shapeRules } from "./shape-rules.js";
import { Solver } from "./solver.js";

/** The solver gives the verdict. Where it is no, this finds the causes, also those that the registry hides. */
export function checkSchemas(schemas: { reader: JsonSchema; writer: JsonSchema }, context: RuleContext): Mismatch[] {
  const pair = { reader: schemas.reader.root, writer: schemas.writer.root, path: ROOT_PATH };
  return new Explainer(context).causesOf(pair);
}

/** How the registry reports what fails below a pair: under the codes of a combinator, or beside further ones. */
interface Codes {
  readonly hiddenBy?: readonly string[];
  readonly added: readonly string[];
}

class Explainer {
  private readonly found: Mismatch[] = [];
  private readonly solver: Solver;
  private readonly explained = new PairSet<Node>();

  constructor(private readonly context: RuleContext) {
    this.solver = new Solver(context);
  }

  causesOf(root: Pair): Mismatch[] {
    this.explain(root, { added: [] });
    // Guessing which branch is which can lead round a cycle and past the cause. The verdict must stand all the same.
    if (this.found.length === 0 && !this.solver.passes(root.reader, root.writer)) {
      this.misfit({ ...root, cause: "arrangement" }, { added: ["COMBINED_TYPE_SUBSCHEMAS_CHANGED"] });
    }
    return this.found;
  }

  private explain(given: Pair, codes: Codes): void {
    if (this.solver.passes(given.reader, given.writer)) return;
    const pair = { reader: followRef(given.reader), writer: followRef(given.writer), path: given.path };
    if (!this.explained.visit(pair.reader, pair.writer)) return;

    const { mismatches, members, refusals } = this.solver.examine(pair);
    this.report(mismatches, codes);
    for (const { uncovered, ...member } of members) this.explain(member, this.codesBelow(codes, uncovered));
    if (refusals.length > 0) this.explainRefusal(pair, { ...codes, hiddenBy: codes.hiddenBy ?? refusals });
  }

  private codesBelow(codes: Codes, uncovered: string | undefined): Codes {
    const tolerated = uncovered?.startsWith("PROPERTY") && this.context.policy === "LENIENT";
    return !uncovered || tolerated || codes.hiddenBy ? codes : { added: [...codes.added, uncovered] };
  }

  private explainRefusal(pair: Pair, codes: Codes): void {
    const { reader, writer } = pair;
    if (reader.kind === "not" && writer.kind === "not") this.misfit({ ...pair, cause: "negation" }, codes);
    else if (reader.kind !== "combined" && writer.kind !== "combined") this.misfit({ ...pair, cause: "type" }, codes);
    else if (!this.explainMembers(pair, codes)) this.misfit({ ...pair, cause: "arrangement" }, codes);
  }

  /** Each constraint of the reader needs one in the writer; each alternative of the writer needs one in the reader. */
  private explainMembers(pair: Pair, codes: Codes): boolean {
    const { reader, writer, path } = pair;
    const byConstraint = isAllOf(reader) || (isAllOf(writer) && reader.kind !== "combined");
    const partsOf = (node: Node): readonly Node[] =>
      node.kind === "combined" && isAllOf(node) === byConstraint ? distinctMembers(node) : [node];
    const [needy, supply] = byConstraint ? [partsOf(reader), partsOf(writer)] : [partsOf(writer), partsOf(reader)];
    const pairOf = (need: Node, offer: Node): Pair =>
      byConstraint ? { reader: need, writer: offer, path } : { reader: offer, writer: need, path };
    const fits = (need: Node, offer: Node): boolean => {
      const tried = pairOf(need, offer);
      return this.solver.passes(tried.reader, tried.writer);
    };

    const holders = maximumMatching(needy, supply, fits);
    const served = new Set(holders.values());
    const unserved = needy.filter((need) => !served.has(need));
    const spare = supply.filter((offer) => !holders.has(offer));
    if (served.size === 0 && unserved.every((need) => !mostAlike(need, spare))) {
      this.misfit({ ...pair, cause: "type" }, codes);
      return true;
    }

    let explained = false;
    for (const need of unserved) {
      const alike = mostAlike(need, spare);
      // A keyword left over from the old type may have taken the old type as its partner.
      const formerType = byConstraint && declaresType(need) ? supply.find(declaresType) : undefined;
      const offer = alike && mostAlike(alike, unserved) === need ? alike : formerType;
      if (offer && !fits(need, offer)) {
        this.explain(pairOf(need, offer), codes);
        explained = true;
      } else {
        const isImplied = supply.some((other) => fits(need, other));
        if (isImplied && !byConstraint) continue;
        this.misfit({ ...pair, cause: byConstraint ? "constraint" : "alternative", member: need, isImplied }, codes);
        explained = true;
      }
    }
    return explained;
  }

  private misfit(misfit: Misfit, codes: Codes): void {
    this.report(applyRules(shapeRules, misfit, this.context), codes);
  }

  private report(mismatches: readonly Mismatch[], { hiddenBy, added }: Codes): void {
    for (const mismatch of mismatches) {
      this.found.push({ ...mismatch, registryCodes: [...(hiddenBy ?? mismatch.registryCodes), ...added] });
    }
  }
}
