import type { ConsumerContext, ConsumerProblem } from "../../../compat/consumer-problem.js";
import { joinList, shorten } from "../../../text/wording.js";
import { describeType } from "../schema/attributes.js";
import { branchesOf, isNamed, type NamedType, type Slot } from "../schema/model.js";
import { canPromote, findBranchesByName, namesMatch, pickBranch } from "../schema/resolution.js";
import { member } from "../schema/spans.js";
import type { TypePair } from "../verdict/pairs.js";
import { spellAlias } from "../verdict/repairs.js";
import { similarity } from "../verdict/similarity.js";

/** The types of one field that the consumer cannot resolve. It looks into unions, arrays and maps, but no named type. */
export function* findTypeProblems(pair: TypePair<Slot>, context: ConsumerContext): Iterable<ConsumerProblem> {
  const { reader, writer, path } = pair;
  const unreadable: Slot[] = [];
  for (const written of branchesOf(writer)) {
    const { type } = written;
    const read = reader.type.kind === "union" ? pickBranch(type, reader.type, writer.type) : reader;
    if (!read) {
      const problems = explainUnpicked(pair, written, context);
      if (problems.length > 0) yield* problems;
      else unreadable.push(written);
    } else if (read.type.kind !== type.kind) {
      if (!canPromote(type, read.type)) unreadable.push(written);
    } else if ("element" in read.type && "element" in type) {
      yield* findTypeProblems({ reader: read.type.element, writer: type.element, path }, context);
    } else if (isNamed(read.type) && isNamed(type)) {
      const isAnotherBranch = !findOptionalType(writer) && similarity(read.type, type, writer.type) === 0;
      if (isAnotherBranch) unreadable.push(written);
      else yield* compareNamed({ reader: read.type, writer: type, path }, context);
    }
  }

  if (!unreadable[0]) return;
  const types = unreadable.map(({ type }) => describeType(type));
  const expected = shorten(describeType(reader.type));
  const isWhole = unreadable.length === branchesOf(writer).length;
  yield {
    cause: reader.type.kind === "union" ? "avro/union-branch-missing" : "avro/type-changed",
    effect: "fails",
    reader: reader.span,
    writer: unreadable[0].span,
    path,
    reason: `it expects ${expected}, and ${context.writerName} ${isWhole ? "writes" : "can write"} ${joinList(types, "or")}`,
    readerFix: `accept ${joinList(types)} too`,
    writerFix: `write only ${expected} here, and other values in a new field`,
  };
}

function* compareNamed(
  { reader, writer, path }: TypePair<NamedType>,
  { writerName }: ConsumerContext,
): Iterable<ConsumerProblem> {
  if (!namesMatch(writer, reader)) {
    yield {
      cause: "avro/name-changed",
      effect: "fails",
      reader: member(reader),
      writer: member(writer),
      path,
      reason: `it calls the ${reader.kind} ${reader.name} and ${writerName} calls it ${writer.name}, which most libraries refuse`,
      readerFix: suggestName(reader, writer),
      writerFix: `name the ${writer.kind} ${reader.name}`,
    };
  }
  if (reader.kind === "fixed" && writer.kind === "fixed" && reader.size !== writer.size) {
    yield {
      cause: "avro/fixed-size-changed",
      effect: "fails",
      reader: member(reader, "size"),
      writer: member(writer, "size"),
      path,
      reason: `it expects ${reader.size} bytes, and ${writerName} writes ${writer.size}`,
      readerFix: `give ${reader.name} the size ${writer.size}`,
      writerFix: `give ${writer.name} the size ${reader.size}`,
    };
  }
}

/** Why the reader's union has no branch for a named type, where it has that type under another name. */
function explainUnpicked(pair: TypePair<Slot>, written: Slot, context: ConsumerContext): ConsumerProblem[] {
  const { path } = pair;
  const [union, writer] = [pair.reader.type, written.type];
  if (union.kind !== "union" || !isNamed(writer)) return [];
  const [moved] = findBranchesByName(writer, union);
  const reader = (moved ?? (findOptionalType(pair.writer) && findOptionalType(pair.reader)))?.type;
  if (!reader || !isNamed(reader) || reader.kind !== writer.kind) return [];
  if (!moved) return [...compareNamed({ reader, writer, path }, context)];
  return [
    {
      cause: "avro/union-branch-moved",
      effect: "fails",
      reader: moved.span,
      writer: written.span,
      path,
      reason: `its union has ${reader.fullName}, and Java looks there for ${writer.fullName}`,
      readerFix: suggestName(reader, writer),
      writerFix: `name the ${writer.kind} ${reader.fullName}`,
    },
  ];
}

/** The one type that a field has apart from null. */
function findOptionalType(slot: Slot): Slot | undefined {
  const branches = branchesOf(slot);
  const [only, other] = branches.length > 2 ? [] : branches.filter(({ type }) => type.kind !== "null");
  return other ? undefined : only;
}

/** An alias in a namespace cannot name a type that has none. */
export function suggestName(reader: NamedType, writer: NamedType): string {
  return writer.namespace === "" && reader.namespace !== ""
    ? `name the ${reader.kind} ${writer.name}, without a namespace`
    : `add ${spellAlias(reader, writer.fullName)} to ${reader.name}`;
}
