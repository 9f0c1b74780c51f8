import type { HistoryRisk, SchemaHistory } from "../../../compat/format.js";
import { differsOnlyInSpelling } from "../../../compat/renames/words.js";
import { applyRules, inDirection, type Rule, type RuleContext, toReaderWriter } from "../../../compat/rule.js";
import type { Span } from "../../../text/source.js";
import type { ProtoSchema } from "../schema/build.js";
import { findReservation } from "../schema/reserved.js";
import { describeType } from "../schema/type-table.js";
import { order } from "../verdict/pairs.js";
import { findTypeChanges } from "../verdict/type-changes.js";
import { findByNumber, isSameConstant } from "./enum-rules.js";
import { findMisreadInteger } from "./integer-ranges.js";
import type { RiskField } from "./model.js";
import { pairSchemas } from "./pairing.js";

/** A field or constant of the new version, with what its number was in one earlier version. */
interface NumberUse {
  readonly member: Span & { readonly number: number };
  readonly path: string;
  readonly reservation: Span | undefined;
  /** The field or constant that had the number then. `isSame` means that the new one merely restores it. */
  readonly formerOwner?: { readonly span: Span; readonly description: string; readonly isSame: boolean } | undefined;
}

const FIX_WITH_UNUSED_NUMBER = "Give it a number that was never used, and keep the old one reserved.";

const numberReused: Rule<NumberUse> = {
  id: "protobuf/number-reused",
  severity: "risky",
  summary: "A new field or constant has a number that an older version gave to another.",
  example: { writer: order("int32 price = 2;"), between: order(""), reader: order("int32 shelf = 2;") },
  *check({ member, path, formerOwner }, context) {
    if (!formerOwner || formerOwner.isSame) return;
    const effect = inDirection(
      context,
      `new consumers take those old values for ${path}`,
      "consumers of that time take its values for the old one's",
    );
    yield {
      ...toReaderWriter(context, formerOwner.span, member),
      message: `${path} takes the number ${member.number}, which an older version gave to ${formerOwner.description}, so ${effect}.`,
      fix: FIX_WITH_UNUSED_NUMBER,
    };
  },
};

const reservedNumberUsed: Rule<NumberUse> = {
  id: "protobuf/reserved-number-used",
  severity: "risky",
  summary: "A new field or constant has a number that was reserved, and the history does not show it as its own.",
  example: { writer: order("reserved 2;"), reader: order("int32 shelf = 2;") },
  *check({ member, path, reservation }, context) {
    if (!reservation) return;
    yield {
      ...toReaderWriter(context, reservation, member),
      message: `${path} takes the number ${member.number}, which was reserved. Old messages may hold other values under it.`,
      fix: FIX_WITH_UNUSED_NUMBER,
    };
  },
};

export const historyRules = [numberReused, reservedNumberUsed];

/**
 * Takes each number that is new since the previous version, and compares it with the newest older version that used it.
 * A number that no version used is compared with the previous version's reservations.
 */
export function risksInHistory(history: SchemaHistory<ProtoSchema>, context: RuleContext): HistoryRisk<ProtoSchema>[] {
  const { after, before, older } = history;
  const unexplained = new Map<Span, NumberUse>();
  for (const use of listNumberUses(after, before, (_, isTaken) => !isTaken)) unexplained.set(use.member, use);
  if (unexplained.size === 0) return [];

  const found: HistoryRisk<ProtoSchema>[] = [];
  const applyHistoryRules = (use: NumberUse, version: ProtoSchema): void => {
    for (const mismatch of applyRules(historyRules, use, context)) found.push({ ...mismatch, version });
  };
  for (const version of older) {
    for (const use of listNumberUses(after, version, (member, isTaken) => isTaken && unexplained.delete(member))) {
      applyHistoryRules(use, version);
    }
    if (unexplained.size === 0) break;
  }
  for (const use of unexplained.values()) applyHistoryRules(use, before);
  return found;
}

/** `isTaken` tells `isWanted` whether the earlier version uses the member's number. */
function* listNumberUses(
  after: ProtoSchema,
  earlier: ProtoSchema,
  isWanted: (member: Span, isTaken: boolean) => boolean,
): Iterable<NumberUse> {
  const { messages, enums } = pairSchemas({ reader: after, writer: earlier });
  for (const { reader, writer } of messages) {
    for (const current of reader.byNumber.values()) {
      const { number } = current.field;
      const old = writer.byNumber.get(number);
      if (!isWanted(current.field, old !== undefined)) continue;
      yield {
        member: current.field,
        path: `${reader.path}.${current.field.name}`,
        reservation: old ? undefined : findReservation(writer.message?.reserved ?? [], number),
        formerOwner: old && {
          span: old.field,
          description: `${old.field.label === "repeated" ? "repeated " : ""}${describeType(old.type)} ${old.field.name}`,
          isSame: isSameField(current, old),
        },
      };
    }
  }
  for (const { reader, writer } of enums) {
    for (const constant of reader.constants) {
      const oldConstants = findByNumber(writer, constant.number);
      if (!isWanted(constant, oldConstants.length > 0)) continue;
      const isSame = oldConstants.some((old) => isSameConstant(constant, reader, old, writer));
      yield {
        member: constant,
        path: `${reader.path}.${constant.name}`,
        reservation: oldConstants[0] ? undefined : findReservation(writer.reserved, constant.number),
        formerOwner: oldConstants[0] && { span: oldConstants[0], description: oldConstants[0].name, isSame },
      };
    }
  }
}

/** Whether the field restores the old one: it has the same name, and reads all of its values. */
function isSameField(current: RiskField, old: RiskField): boolean {
  const keepsList = current.field.label === "repeated" || old.field.label !== "repeated";
  const readsOldValues =
    findTypeChanges(current.type, old.type).length === 0 && !findMisreadInteger(current.type, old.type);
  return differsOnlyInSpelling(current.field.name, old.field.name) && keepsList && readsOldValues;
}
