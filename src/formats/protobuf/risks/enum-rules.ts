import type { Anchor } from "../../../compat/finding.js";
import { asSides, fromTo, inDirection, inTime, type Rule, whoReads } from "../../../compat/rule.js";
import { groupBy, remember } from "../../../text/collections.js";
import type { Constant, Enum } from "../model.js";
import { order, type Pair, proto3 } from "../pairs.js";
import { reservationOf, reserve, reservedStatements } from "../reserved.js";
import type { Entry } from "./bodies.js";
import { enumOf } from "./pairing.js";

const state = (constants: string): string => proto3(`enum State { NONE = 0; ${constants} }`);

const constantRenumbered: Rule<Pair<Enum>> = {
  id: "protobuf/constant-renumbered",
  severity: "risky",
  summary: "An enum's constant has another number, so its values are read as another constant or as none.",
  example: { writer: state("PAID = 1;"), reader: state("HELD = 1; PAID = 2;") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    for (const constant of after.constants) {
      const former = namesakeIn(before, constant, after);
      if (!former || former.number === constant.number) continue;
      const sides = asSides(context, former, constant);
      const read = constantsAt(pair.reader, sides.writer.number)[0]?.name ?? "an unknown value";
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

const constantRemoved: Rule<Pair<Enum>> = {
  id: "protobuf/constant-removed",
  severity: "risky",
  summary: "An enum's constant was removed and its number left free, so its values are unknown now and misread later.",
  example: { writer: state("PAID = 1;"), reader: state("") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    for (const constant of before.constants) {
      const { name, number } = constant;
      if (constantsAt(after, number).length > 0 || constantsAt(before, number)[0] !== constant) continue;
      if (namesakeIn(after, constant, before) || reservationOf(after.reserved, number)) continue;
      const path = `${after.path}.${name}`;
      yield {
        ...asSides<Anchor>(context, constant, { missingFrom: after.name }),
        path,
        message: `${path} was removed and its number, ${number}, is not reserved. Existing values are unknown to new consumers, and a later constant with that number would stand for them.`,
        fix: `Keep it with [deprecated = true], or else add ${reservedStatements(after, constant).join(" ")}`,
        repair: reserve(after, constant),
      };
    }
  },
};

const constantRenamed: Rule<Pair<Enum>> = {
  id: "protobuf/constant-renamed",
  severity: "info",
  summary: "An enum's number has another name, which changes JSON and generated code but no bytes.",
  example: { writer: state("PAID = 1;"), reader: state("SETTLED = 1;") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    for (const constant of after.constants) {
      const [former] = constantsAt(before, constant.number);
      const heir = former && namesakeIn(after, former, before);
      if (!former || heir?.name === former.name || (heir && heir !== constant)) continue;
      const path = `${after.path}.${constant.name}`;
      yield {
        ...asSides(context, former, constant),
        path,
        message: `${path} has the number of the former ${former.name}. The bytes stay the same, but JSON output and generated code change.`,
        fix: "If it means the same, allow_alias can keep the old name for JSON. If not, give it a new number.",
      };
    }
  },
};

const enumReplaced: Rule<Pair<Entry>> = {
  id: "protobuf/enum-replaced",
  severity: "risky",
  summary: "A field has another enum, in which its numbers mean something else.",
  example: {
    writer: order("enum Size { SMALL = 0; } Size kind = 1;"),
    reader: order("enum Colour { RED = 0; } Colour kind = 1;"),
  },
  *check({ reader, writer, path }, context) {
    const [read, written] = [enumOf(reader.type), enumOf(writer.type)];
    if (!read || !written || read.path === written.path) return;
    // A constant that only the newer enum has was added, which harms no existing value.
    const misread = written.constants.find((constant) => {
      const heirs = constantsAt(read, constant.number);
      const isSame = (heir: Constant): boolean => isSameConstant(heir, read, constant, written);
      return heirs.length > 0 ? !heirs.some(isSame) : context.direction === "backward";
    });
    if (!misread) return;
    const heir = constantsAt(read, misread.number)[0]?.name ?? "an unknown value";
    yield {
      reader: reader.field.type,
      writer: writer.field.type,
      message: `${path} changed ${fromTo(context, written.path, read.path)}, so ${whoReads(context)} read ${misread.name} as ${heir}.`,
      fix: `Give ${inDirection(context, read, written).path} the numbers of the old enum, or put it in a new field.`,
    };
  },
};

export const constantRules = [constantRenumbered, constantRemoved, constantRenamed];
export const enumFieldRules = [enumReplaced];

interface Index {
  readonly numbers: ReadonlyMap<number, readonly Constant[]>;
  readonly stems: ReadonlyMap<string, readonly Constant[]>;
}

const indexes = new WeakMap<Enum, Index>();

function indexOf(owner: Enum): Index {
  return remember(indexes, owner, () => ({
    numbers: groupBy(owner.constants, ({ number }) => number),
    stems: groupBy(owner.constants, (constant) => stemOf(constant, owner)),
  }));
}

/** Several, where the enum allows aliases. */
export function constantsAt(owner: Enum, number: number): readonly Constant[] {
  return indexOf(owner).numbers.get(number) ?? [];
}

function namesakeIn(other: Enum, constant: Constant, owner: Enum): Constant | undefined {
  const namesakes = indexOf(other).stems.get(stemOf(constant, owner)) ?? [];
  const isTaken = ({ name }: Constant): boolean =>
    (indexOf(owner).stems.get(stemOf(constant, owner)) ?? []).some((each) => each.name === name);
  return namesakes.find(({ name }) => name === constant.name) ?? namesakes.find((each) => !isTaken(each));
}

/** A name without the prefix that style guides take from the enum's own: `PAID` of `ORDER_STATE_PAID`. */
function stemOf({ name }: Constant, owner: Enum): string {
  const [own, prefix] = [name, owner.name.text].map((text) => text.replaceAll("_", "").toUpperCase()) as [
    string,
    string,
  ];
  return own.startsWith(prefix) && own !== prefix ? own.slice(prefix.length) : own;
}

const MEANS_NOTHING = /(UNSPECIFIED|UNKNOWN|UNSET|UNDEFINED|INVALID)$/;

/** By name, whatever prefix each has. */
export function isSameConstant(first: Constant, firstOwner: Enum, second: Constant, secondOwner: Enum): boolean {
  const [ours, theirs] = [stemOf(first, firstOwner), stemOf(second, secondOwner)];
  if (ours === theirs || (MEANS_NOTHING.test(ours) && MEANS_NOTHING.test(theirs))) return true;
  return `_${first.name}`.endsWith(`_${second.name}`) || second.name.endsWith(`_${first.name}`);
}
