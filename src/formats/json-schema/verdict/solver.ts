import { isBreaking, type Mismatch } from "../../../compat/diagnostic.js";
import { applyRules, type RuleContext } from "../../../compat/rule.js";
import { PairMap } from "../../../text/collections.js";
import { asString } from "../../../text/json-tree.js";
import { acceptsAll, type CombinedNode, followRef, isAllOf, type Node, type Pair } from "../schema/model.js";
import { jsonQuirks } from "../schema/quirks.js";
import { canMatchAll } from "./branch-matching.js";
import { arrayRules, containerRules } from "./container-rules.js";
import { distinctMembers } from "./duplicates.js";
import { branchesToTry, canPairMembers, isBooleanSchema, withOpenObjects } from "./kinds.js";
import { KnownPasses } from "./known-passes.js";
import { type MemberPair, memberPairs } from "./members.js";
import { objectRules } from "./object-rules.js";
import { typedNodeRules, valuesRules } from "./value-rules.js";

/** What one pair of nodes needs in order to pass. */
export interface Examination {
  readonly mismatches: readonly Mismatch[];
  readonly members: Iterable<MemberPair>;
  /** The codes with which the registry refuses the pair as a whole, without naming a cause inside it. */
  readonly refusals: readonly string[];
}

const PASSES: Examination = { mismatches: [], members: [], refusals: [] };

/**
 * Decides whether the registry accepts a pair of nodes. A pair that recurs inside itself is assumed to pass. If it then
 * fails after another result has relied on that assumption, all passes are discarded and computed again. Failures are
 * kept, so each round has more of them and the loop ends.
 */
export class Solver {
  private readonly failed = new PairMap<Node, true>();
  private passed = new PairMap<Node, "assumed" | "relied on" | "shown">();
  private assumptionBroken = false;
  private depth = 0;
  /** The targets of references that have passed in this round. Other schemas may refer to them too. */
  private readonly passedTargets: (readonly [reader: Node, writer: Node])[] = [];
  private readonly known: KnownPasses;
  private readonly context: RuleContext;
  private readonly readsOneKind: boolean;

  constructor(context: RuleContext) {
    this.known = new KnownPasses(context);
    this.context = this.known.context;
    this.readsOneKind = this.context.dialect.has(jsonQuirks.readsOneKind);
  }

  /** A failure is final at once. A pass is final after a round in which no assumption proved wrong. */
  passes(reader: Node, writer: Node): boolean {
    if (this.depth > 0) return this.attempt(reader, writer);
    for (;;) {
      this.assumptionBroken = false;
      const passes = this.attempt(reader, writer);
      const targets = this.passedTargets.splice(0);
      if (!this.assumptionBroken) {
        for (const pair of targets) this.known.add(...pair);
        return passes;
      }
      this.passed = new PairMap();
    }
  }

  /** Runs the rules on one pair, and lists the pairs below it. The caller has already followed each node's `$ref`. */
  examine(given: Pair): Examination {
    const pair = this.readsOneKind ? withOpenObjects(given) : given;
    const { reader, writer, path } = pair;
    const { context } = this;
    if (reader.kind !== writer.kind) return this.differentKindsPass(pair) ? PASSES : refused("TYPE_CHANGED");
    if (reader.kind === "combined" && writer.kind === "combined") {
      return refused(...this.combinedRefusals(reader, writer));
    }
    if (reader.kind === "not" && writer.kind === "not") {
      const [wider, narrower] = context.dialect.has(jsonQuirks.reversesNot) ? [reader, writer] : [writer, reader];
      return this.passes(wider.inner, narrower.inner) ? PASSES : refused("NOT_TYPE_EXTENDED");
    }
    if (reader.kind === "meta" && writer.kind === "meta") {
      return reader.uri === writer.uri ? PASSES : refused("TYPE_CHANGED");
    }
    if ("values" in reader && "values" in writer) {
      return { ...PASSES, mismatches: applyRules(valuesRules, { reader, writer, path }, context) };
    }
    if (!("typed" in reader && "typed" in writer)) return PASSES;

    const mismatches = applyRules(typedNodeRules, { reader, writer, path }, context);
    if (!("additional" in reader && "additional" in writer)) return { ...PASSES, mismatches };
    const own =
      reader.kind === "object" && writer.kind === "object"
        ? applyRules(objectRules, { reader, writer, path }, context)
        : reader.kind === "array" && writer.kind === "array"
          ? applyRules(arrayRules, { reader, writer, path }, context)
          : [];
    return {
      mismatches: [...mismatches, ...own, ...applyRules(containerRules, { reader, writer, path }, context)],
      members: memberPairs({ reader, writer, path }, context),
      refusals: [],
    };
  }

  /** The members of a combinator that the registry pairs. */
  membersOf(node: CombinedNode): readonly Node[] {
    return this.readsOneKind ? node.members : distinctMembers(node);
  }

  private attempt(readerOrRef: Node, writerOrRef: Node): boolean {
    const [reader, writer] = [followRef(readerOrRef), followRef(writerOrRef)];
    if (this.failed.get(reader, writer)) return false;
    const state = this.passed.get(reader, writer);
    if (state === "assumed") this.passed.set(reader, writer, "relied on");
    const areTargets = reader !== readerOrRef && writer !== writerOrRef;
    if (state || (areTargets && this.known.has(reader, writer))) return true;

    this.passed.set(reader, writer, "assumed");
    this.depth++;
    const holds = this.holds(this.examine({ reader, writer, path: "" }));
    this.depth--;
    if (holds) {
      this.passed.set(reader, writer, "shown");
      if (areTargets) this.passedTargets.push([reader, writer]);
    } else {
      this.assumptionBroken ||= this.passed.get(reader, writer) === "relied on";
      this.failed.set(reader, writer, true);
    }
    return holds;
  }

  private holds({ mismatches, members, refusals }: Examination): boolean {
    if (refusals.length > 0 || mismatches.some(isBreaking)) return false;
    for (const { reader, writer } of members) if (!this.attempt(reader, writer)) return false;
    return true;
  }

  private differentKindsPass(pair: Pair): boolean {
    const { reader, writer } = pair;
    if (this.readsOneKind) {
      if (isBooleanSchema(reader) && isBooleanSchema(writer)) return true;
      return branchesToTry(pair).some((branch) => this.passes(branch.reader, branch.writer));
    }
    if (writer.kind === "false" || acceptsAll(reader) || (isConnectBytes(reader) && isConnectBytes(writer)))
      return true;
    if (reader.kind === "combined" && (reader.members.length === 1 || !isAllOf(reader))) {
      return reader.members.some((member) => this.passes(member, writer));
    }
    if (writer.kind === "combined" && (writer.members.length === 1 || isAllOf(writer))) {
      return writer.members.some((member) => this.passes(reader, member));
    }
    return false;
  }

  private combinedRefusals(reader: CombinedNode, writer: CombinedNode): string[] {
    if (!(this.readsOneKind ? canPairMembers : operatorsFit)(reader, writer)) return ["COMBINED_TYPE_CHANGED"];
    const [readers, writers] = [this.membersOf(reader), this.membersOf(writer)];
    const codes: string[] = [];
    if (readers.length > writers.length && reader.operator === "allOf") codes.push("PRODUCT_TYPE_EXTENDED");
    if (readers.length < writers.length && writer.operator !== "allOf") codes.push("SUM_TYPE_NARROWED");
    const pairs =
      readers.length <= writers.length
        ? canMatchAll(readers, writers, (member, former) => this.passes(member, former))
        : canMatchAll(writers, readers, (former, member) => this.passes(member, former));
    if (!pairs) codes.push("COMBINED_TYPE_SUBSCHEMAS_CHANGED");
    return codes;
  }
}

function refused(...refusals: string[]): Examination {
  return { ...PASSES, refusals };
}

function operatorsFit(reader: CombinedNode, writer: CombinedNode): boolean {
  if (reader.operator === writer.operator || reader.operator === "anyOf") return true;
  const [loneReader, loneWriter] = [reader.members.length === 1, writer.members.length === 1];
  return (loneWriter && (loneReader || reader.operator === "oneOf")) || (loneReader && writer.operator === "allOf");
}

function isConnectBytes({ annotations }: Node): boolean {
  return asString(annotations?.get("connect.type")) === "bytes";
}
