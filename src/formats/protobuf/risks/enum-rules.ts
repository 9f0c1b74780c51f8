import type { Anchor } from "../../../compat/diagnostic.js";
import { fromTo, inDirection, type Rule, toBeforeAfter, toReaderWriter, whoReads } from "../../../compat/rule.js";
import { getOrCompute, groupBy, once } from "../../../text/collections.js";
import { findReservation, listReservedStatements, reserve } from "../schema/reserved.js";
import type { ConstantNode, EnumNode } from "../schema/syntax-tree.js";
import { order, type Pair, proto3 } from "../verdict/pairs.js";
import type { RiskField } from "./model.js";
import { getEnum } from "./model.js";

const state = (constants: string): string => proto3(`enum State { NONE = 0; ${constants} }`);

const constantRenumbered: Rule<Pair<EnumNode>> = {
  id: "protobuf/constant-renumbered",
  severity: "risky",
  summary: "An enum's constant has another number, so its values are read as another constant or as none.",
  example: { writer: state("PAID = 1;"), reader: state("HELD = 1; PAID = 2;") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    for (const constant of after.constants) {
      const former = findByName(before, constant, after);
      if (!former || former.number === constant.number) continue;
      const sides = toReaderWriter(context, former, constant);
      const read = findByNumber(pair.reader, sides.writer.number)[0]?.name ?? "an unknown value";
      const path = `${after.path}.${constant.name}`;
      yield {
        ...sides,
        path,
        message: `${path} changed its number from ${former.number} to ${constant.number}, so ${whoReads(context)} read ${sides.writer.name} as ${read}.`,
        fix: `Keep ${constant.name} = ${former.number}, and give new constants unused numbers.`,
      };
    }
  },
};

const constantRemoved: Rule<Pair<EnumNode>> = {
  id: "protobuf/constant-removed",
  severity: "risky",
  summary: "An enum's constant was removed and its number left free, so its values are unknown now and misread later.",
  example: { writer: state("PAID = 1;"), reader: state("") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    for (const constant of before.constants) {
      const { name, number } = constant;
      if (findByNumber(after, number).length > 0 || findByNumber(before, number)[0] !== constant) continue;
      if (findByName(after, constant, before) || findReservation(after.reserved, number)) continue;
      const path = `${after.path}.${name}`;
      yield {
        ...toReaderWriter<Anchor>(context, constant, { missingFrom: after.name }),
        path,
        message: `${path} was removed and its number, ${number}, is not reserved. Existing values are unknown to new consumers, and a later constant with that number would stand for them.`,
        fix: `Keep it with [deprecated = true], or else add ${listReservedStatements(after, constant).join(" ")}`,
        repair: reserve(after, constant),
      };
    }
  },
};

const constantRenamed: Rule<Pair<EnumNode>> = {
  id: "protobuf/constant-renamed",
  severity: "info",
  summary: "An enum's number has another name, which changes JSON and generated code but no bytes.",
  example: { writer: state("PAID = 1;"), reader: state("SETTLED = 1;") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    for (const constant of after.constants) {
      const [former] = findByNumber(before, constant.number);
      const successor = former && findByName(after, former, before);
      if (!former || successor?.name === former.name || (successor && successor !== constant)) continue;
      const path = `${after.path}.${constant.name}`;
      yield {
        ...toReaderWriter(context, former, constant),
        path,
        message: `${path} has the number of the former ${former.name}. The bytes stay the same, but JSON output and generated code change.`,
        fix: "If it means the same, allow_alias can keep the old name for JSON. If not, give it a new number.",
      };
    }
  },
};

const enumReplaced: Rule<Pair<RiskField>> = {
  id: "protobuf/enum-replaced",
  severity: "risky",
  summary: "A field has another enum, in which its numbers mean something else.",
  example: {
    writer: order("enum Size { SMALL = 0; } Size kind = 1;"),
    reader: order("enum Colour { RED = 0; } Colour kind = 1;"),
  },
  *check({ reader, writer, path }, context) {
    const [read, written] = [getEnum(reader.type), getEnum(writer.type)];
    if (!read || !written || read.path === written.path) return;
    // A constant that only the newer enum has is an addition, which harms no existing value.
    const misread = written.constants.find((constant) => {
      const readAs = findByNumber(read, constant.number);
      const isSame = (each: ConstantNode): boolean => isSameConstant(each, read, constant, written);
      return readAs.length > 0 ? !readAs.some(isSame) : context.direction === "backward";
    });
    if (!misread) return;
    const readName = findByNumber(read, misread.number)[0]?.name ?? "an unknown value";
    yield {
      reader: reader.field.type,
      writer: writer.field.type,
      message: `${path} changed ${fromTo(context, written.path, read.path)}, so ${whoReads(context)} read ${misread.name} as ${readName}.`,
      fix: `Give ${inDirection(context, read, written).path} the numbers of the old enum, or put it in a new field.`,
    };
  },
};

export const constantRules = [constantRenumbered, constantRemoved, constantRenamed];
export const enumFieldRules = [enumReplaced];

interface Named {
  readonly name: { readonly text: string };
}

interface ConstantIndex {
  readonly byNumber: ReadonlyMap<number, readonly ConstantNode[]>;
  byStem(): ReadonlyMap<string, readonly ConstantNode[]>;
}

const indexes = new WeakMap<EnumNode, ConstantIndex>();

function indexConstants(owner: EnumNode): ConstantIndex {
  return getOrCompute(indexes, owner, () => ({
    byNumber: groupBy(owner.constants, ({ number }) => number),
    byStem: once(() => groupBy(owner.constants, (constant) => getStem(constant, owner))),
  }));
}

/** The constants with a number. There can be several if the enum allows aliases. */
export function findByNumber(owner: EnumNode, number: number): readonly ConstantNode[] {
  return indexConstants(owner).byNumber.get(number) ?? [];
}

/**
 * The counterpart in `other` of one of `owner`'s constants: the one with its name, or else one whose name differs only
 * in the enum's prefix and that `owner` does not also have.
 */
function findByName(other: EnumNode, constant: ConstantNode, owner: EnumNode): ConstantNode | undefined {
  const candidates = indexConstants(other).byStem().get(getStem(constant, owner)) ?? [];
  const hasOwnMatch = ({ name }: ConstantNode): boolean =>
    (indexConstants(owner).byStem().get(getStem(constant, owner)) ?? []).some((each) => each.name === name);
  const exact = candidates.filter(({ name }) => name === constant.name);
  // The registry's parser lets an enum declare one name twice.
  return (
    exact.find(({ number }) => number === constant.number) ?? exact[0] ?? candidates.find((each) => !hasOwnMatch(each))
  );
}

/** A constant's name without the enum's name as a prefix, and without underscores: `PAID` for `ORDER_STATE_PAID`. */
function getStem({ name }: ConstantNode, owner: Named): string {
  const [own, prefix] = [name, owner.name.text].map((text) => text.replaceAll("_", "").toUpperCase()) as [
    string,
    string,
  ];
  return own.startsWith(prefix) && own !== prefix ? own.slice(prefix.length) : own;
}

const UNSPECIFIED_SUFFIX = /(UNSPECIFIED|UNKNOWN|UNSET|UNDEFINED|INVALID)$/;

/** Whether two constants have the same name apart from a prefix, or both stand for "unspecified". */
export function isSameConstant(
  first: ConstantNode,
  firstOwner: Named,
  second: ConstantNode,
  secondOwner: Named,
): boolean {
  const [ours, treadNames] = [getStem(first, firstOwner), getStem(second, secondOwner)];
  if (ours === treadNames || (UNSPECIFIED_SUFFIX.test(ours) && UNSPECIFIED_SUFFIX.test(treadNames))) return true;
  return `_${first.name}`.endsWith(`_${second.name}`) || second.name.endsWith(`_${first.name}`);
}
