// Plain JSON does not name a union's branch, so the encoder tries the branches and takes the one that fits best.
import type { JsonNode } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import { ValueError } from "../../shared/wire/errors.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import { describeType } from "../schema/attributes.js";
import { findLogicalType } from "../schema/logical-type.js";
import { type AvroType, branchName, isNamed, type UnionType } from "../schema/model.js";
import type { Fit } from "./fit.js";
import { countSharedKeys } from "./record-keys.js";
import { findRendering, type JsonStyle } from "./renderings.js";

/** A union's value, encoded as one of the branches. */
export interface EncodedBranch {
  readonly type: AvroType;
  readonly bytes: Uint8Array;
  readonly fit: Fit;
}

export interface BranchSearch {
  readonly style: JsonStyle | "default";
  /** The place to name in a warning. Without one, the search stops at the first exact fit. */
  readonly warnAt: string | undefined;
  attempt(type: AvroType, index: number): EncodedBranch | ValueError;
}

/** Returns the first branch that needs the fewest coercions, or else the error of the branch that came closest. */
export function chooseBranch(value: JsonNode, union: UnionType, search: BranchSearch): EncodedBranch | ValueError {
  const { style, warnAt } = search;
  const fitting: EncodedBranch[] = [];
  const failures: Failure[] = [];
  let best: EncodedBranch | undefined;
  for (const [index, { type }] of union.branches.entries()) {
    if (!takesKind(value, type, style) || (best?.fit.coercions === 0 && !mayFitExactly(value, type, style))) continue;
    const outcome = search.attempt(type, index);
    if (outcome instanceof ValueError) {
      failures.push({ error: outcome, shared: countSharedKeys(value, type) });
      continue;
    }
    fitting.push(outcome);
    if (!best || outcome.fit.coercions < best.fit.coercions) best = outcome;
    if (warnAt === undefined && (best.fit.coercions === 0 || style === "default")) break;
  }
  if (!best) return closestError(value, union, failures);
  if (warnAt !== undefined && fitting.length > 1) warnOfRivals(best, fitting, warnAt);
  return best;
}

function warnOfRivals(best: EncodedBranch, fitting: readonly EncodedBranch[], place: string): void {
  const { coercions, differences } = best.fit;
  const rivals = fitting.filter(
    ({ type, fit }) =>
      type !== best.type &&
      (fit.coercions === coercions || fit.differences <= differences) &&
      !(isPlainInteger(type) && isPlainInteger(best.type)),
  );
  if (rivals.length === 0) return;
  const describe = ({ type }: EncodedBranch): string => (isNamed(type) ? type.fullName : describeType(type));
  best.fit.warn(
    `${place}: A value was written as ${describe(best)}, but fits ${joinList(rivals.map(describe))} just as well. ` +
      "To be exact, name each branch: decode --json avro | encode --json avro.",
  );
  // An enclosing union asks whether `decode` prints this value for any branch, not only for the chosen one.
  for (const { fit } of rivals) best.fit.differences = Math.min(best.fit.differences, fit.differences);
}

/** A consumer gets the same number from an int as from a long. */
function isPlainInteger(type: AvroType): boolean {
  return (type.kind === "int" || type.kind === "long") && !findLogicalType(type);
}

const JSON_KINDS: Record<JsonNode["kind"], readonly AvroType["kind"][]> = {
  null: ["null"],
  boolean: ["boolean"],
  number: ["int", "long", "float", "double", "bytes", "fixed"],
  string: ["string", "bytes", "fixed", "enum", "int", "long", "float", "double"],
  array: ["array"],
  object: ["record", "map"],
};

function takesKind({ kind }: JsonNode, type: AvroType, style: BranchSearch["style"]): boolean {
  if (JSON_KINDS[kind].includes(type.kind)) return true;
  return (kind === "string" || kind === "number") && type.kind === "record" && !!findRendering(type, style);
}

/** Fast path: a failed attempt is slow, and a union of event types can have hundreds of records to rule out. */
function mayFitExactly(value: JsonNode, type: AvroType, style: BranchSearch["style"]): boolean {
  if (value.kind === "string" && (type.kind === "int" || type.kind === "long")) return !!findRendering(type, style);
  if (value.kind === "string" && (type.kind === "float" || type.kind === "double")) return /NaN|Inf/.test(value.value);
  if (value.kind !== "object" || type.kind !== "record") return true;
  const has = (key: string): boolean => value.members.has(key);
  return (
    value.members.size <= type.fields.length && type.fields.every(({ name, aliases }) => has(name) || aliases.some(has))
  );
}

interface Failure {
  readonly error: ValueError;
  readonly shared: number;
}

function closestError(value: JsonNode, union: UnionType, failures: Failure[]): ValueError {
  const [name] = unwrapBranch(value) ?? [];
  if (union.branches.some(({ type }) => branchName(type) === name)) {
    return unexpectedValue(describeType(union), value, " For Avro's own JSON encoding, add --json avro.");
  }
  const [closest] = failures.sort(
    (a, b) => b.shared - a.shared || b.error.steps.length - a.error.steps.length || b.error.offset - a.error.offset,
  );
  return closest && (failures.length === 1 || value.kind === "object")
    ? closest.error
    : unexpectedValue(describeType(union), value);
}

export function unwrapBranch(value: JsonNode): [name: string, inner: JsonNode] | undefined {
  return value.kind === "object" && value.members.size === 1 ? [...value.members][0] : undefined;
}
