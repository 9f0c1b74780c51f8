import type { Recollection, Timeline } from "../../../compat/format.js";
import { isRespelt } from "../../../compat/renames.js";
import { applyRules, asSides, inDirection, type Rule, type RuleContext } from "../../../compat/rule.js";
import type { Span } from "../../../text/source.js";
import type { ProtoSchema } from "../build.js";
import { typeCodes } from "../field-rules.js";
import { order } from "../pairs.js";
import { reservationOf } from "../reserved.js";
import { describeType } from "../type-table.js";
import type { Entry } from "./bodies.js";
import { constantsAt, isSameConstant } from "./enum-rules.js";
import { pairingOf } from "./pairing.js";
import { misreadNumber } from "./ranges.js";

/** A number that the candidate uses, and what had it in another version. */
interface Use {
  readonly user: Span & { readonly number: number };
  readonly path: string;
  readonly reservation: Span | undefined;
  readonly holder?: { readonly span: Span; readonly description: string; readonly isSame: boolean } | undefined;
}

const NEVER_USED = "Give it a number that was never used, and keep the old one reserved.";

const numberReused: Rule<Use> = {
  id: "protobuf/number-reused",
  severity: "risky",
  summary: "A new field or constant has a number that an older version gave to another.",
  example: { writer: order("int32 price = 2;"), between: order(""), reader: order("int32 shelf = 2;") },
  *check({ user, path, holder }, context) {
    if (!holder || holder.isSame) return;
    const effect = inDirection(
      context,
      `new consumers take those old values for ${path}`,
      "consumers of that time take its values for the old one's",
    );
    yield {
      ...asSides(context, holder.span, user),
      message: `${path} takes the number ${user.number}, which an older version gave to ${holder.description}, so ${effect}.`,
      fix: NEVER_USED,
    };
  },
};

const reservedNumberUsed: Rule<Use> = {
  id: "protobuf/reserved-number-used",
  severity: "risky",
  summary: "A new field or constant has a number that was reserved, and the history does not show it as its own.",
  example: { writer: order("reserved 2;"), reader: order("int32 shelf = 2;") },
  *check({ user, path, reservation }, context) {
    if (!reservation) return;
    yield {
      ...asSides(context, reservation, user),
      message: `${path} takes the number ${user.number}, which was reserved. Old messages may hold other values under it.`,
      fix: NEVER_USED,
    };
  },
};

export const historyRules = [numberReused, reservedNumberUsed];

/** Each number that the last version did not use is held against the newest version that did. */
export function risksInHistory(timeline: Timeline<ProtoSchema>, context: RuleContext): Recollection<ProtoSchema>[] {
  const { after, before, older } = timeline;
  const open = new Map<Span, Use>();
  for (const use of usesIn(after, before, (_, isTaken) => !isTaken)) open.set(use.user, use);
  if (open.size === 0) return [];

  const found: Recollection<ProtoSchema>[] = [];
  const apply = (rule: Rule<Use>, use: Use, version: ProtoSchema): void => {
    for (const mismatch of applyRules([rule], use, context)) found.push({ ...mismatch, version });
  };
  for (const version of older) {
    for (const use of usesIn(after, version, (user, isTaken) => isTaken && open.delete(user))) {
      apply(numberReused, use, version);
    }
    if (open.size === 0) break;
  }
  for (const use of open.values()) apply(reservedNumberUsed, use, before);
  return found;
}

function* usesIn(
  after: ProtoSchema,
  earlier: ProtoSchema,
  isWanted: (user: Span, isTaken: boolean) => boolean,
): Iterable<Use> {
  const { bodies, enums } = pairingOf({ reader: after, writer: earlier });
  for (const { reader, writer } of bodies) {
    for (const [number, entry] of reader.numbers) {
      const old = writer.numbers.get(number);
      if (!isWanted(entry.field, old !== undefined)) continue;
      yield {
        user: entry.field,
        path: `${reader.path}.${entry.field.name}`,
        reservation: old ? undefined : reservationOf(writer.message?.reserved ?? [], number),
        holder: old && {
          span: old.field,
          description: `${old.field.label === "repeated" ? "repeated " : ""}${describeType(old.type)} ${old.field.name}`,
          isSame: isSameField(entry, old),
        },
      };
    }
  }
  for (const { reader, writer } of enums) {
    for (const constant of reader.constants) {
      const olds = constantsAt(writer, constant.number);
      if (!isWanted(constant, olds.length > 0)) continue;
      const isSame = olds.some((old) => isSameConstant(constant, reader, old, writer));
      yield {
        user: constant,
        path: `${reader.path}.${constant.name}`,
        reservation: olds[0] ? undefined : reservationOf(writer.reserved, constant.number),
        holder: olds[0] && { span: olds[0], description: olds[0].name, isSame },
      };
    }
  }
}

/** A field that is put back reads its old values. */
function isSameField(entry: Entry, old: Entry): boolean {
  const keepsList = entry.field.label === "repeated" || old.field.label !== "repeated";
  const reads = typeCodes(entry.type, old.type).length === 0 && !misreadNumber(entry.type, old.type);
  return isRespelt(entry.field.name, old.field.name) && keepsList && reads;
}
