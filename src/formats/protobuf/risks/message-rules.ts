import type { Anchor } from "../../../compat/diagnostic.js";
import { inDirection, type Rule, toBeforeAfter, toReaderWriter, whoReads } from "../../../compat/rule.js";
import { protobufQuirks } from "../schema/quirks.js";
import { findReservation, listReservedStatements, reserve } from "../schema/reserved.js";
import { order, type Pair } from "../verdict/pairs.js";
import { findTypeChanges } from "../verdict/type-changes.js";
import type { RiskField, RiskMessage } from "./model.js";
import { fieldJoinsOneof, uncheckedFieldMissing } from "./unchecked-fields.js";

const fieldRenumbered: Rule<Pair<RiskMessage>> = {
  id: "protobuf/field-renumbered",
  severity: "risky",
  summary: "A field has another number, so its values are lost or land in another field.",
  example: { writer: order("int32 kg = 1;"), reader: order("int32 kg = 2;") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    for (const current of after.byName.values()) {
      const { name } = current.field;
      const former = before.byName.get(name);
      if (!former || former.field.number === current.field.number || isReplacement(former, current, after)) continue;
      const { reader, writer } = toReaderWriter(context, former, current);
      const readAs = pair.reader.byNumber.get(writer.field.number)?.field.name;
      const values = `${inDirection(context, "existing", "new")} values`;
      const effect = readAs ? `find its ${values} under ${readAs}` : `no longer find its ${values}`;
      const path = `${after.path}.${name}`;
      yield {
        reader: reader.field,
        writer: writer.field,
        path,
        message: `${path} changed its number from ${former.field.number} to ${current.field.number}, so ${whoReads(context)} ${effect}.`,
        fix: `Keep ${name} = ${former.field.number}. Fields may stand in any order, and a new one takes an unused number.`,
      };
    }
  },
};

/** A field with a new type and a new number, whose old number is reserved, was removed and added again on purpose. */
function isReplacement(former: RiskField, current: RiskField, after: RiskMessage): boolean {
  return isReserved(after, former) && findTypeChanges(current.type, former.type).length > 0;
}

function isReserved({ message }: RiskMessage, { field }: RiskField): boolean {
  return findReservation(message?.reserved ?? [], field.number) !== undefined;
}

const numberNotReserved: Rule<Pair<RiskMessage>> = {
  id: "protobuf/number-not-reserved",
  severity: "risky",
  summary: "A field, a group or an extension was removed, and its number left free for a field that would misread it.",
  example: { writer: order("int32 kg = 1; int32 price = 2;"), reader: order("int32 kg = 1;") },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    for (const current of before.byNumber.values()) {
      const { field, uncheckedIn } = current;
      const { number } = field;
      if (after.byNumber.has(number) || after.byName.has(field.name) || isReserved(after, current)) continue;
      const path = `${after.path}.${field.name}`;
      // The registry cannot parse `reserved` in a group, and protoc refuses it within an extension range.
      const reservingMessage = uncheckedIn === "extension" ? undefined : after.message;
      yield {
        ...toReaderWriter<Anchor>(context, field, { missingFrom: after.span }),
        path,
        message: `${path} was removed and its number, ${number}, is not reserved. Its values are dropped, and a later field with that number would read them as its own.`,
        fix: reservingMessage
          ? `Add ${listReservedStatements(reservingMessage, field).join(" ")}`
          : "Keep it, with [deprecated = true].",
        repair: reservingMessage && reserve(reservingMessage, field),
      };
    }
  },
};

const fieldNowRequired: Rule<Pair<RiskMessage>> = {
  id: "protobuf/field-now-required",
  severity: "risky",
  summary: "The reader requires a string, a message or a group's field that the writer may leave out.",
  example: {
    writer: "message Order { optional string note = 1; }",
    reader: "message Order { required string note = 1; }",
  },
  *check({ reader, writer }, context) {
    for (const { field, uncheckedIn } of reader.byNumber.values()) {
      if (field.label !== "required") continue;
      const former = writer.byNumber.get(field.number)?.field;
      // The verdict reports a new field, wherever the registry looks.
      const mayBeUnseen = uncheckedIn !== undefined || context.dialect.has(protobufQuirks.looksUpAlongWalk);
      if (former ? former.label === "required" : !mayBeUnseen) continue;
      const path = `${reader.path}.${inDirection(context, field, former ?? field).name}`;
      yield {
        reader: field,
        writer: former ?? { missingFrom: writer.span },
        path,
        message: `${path} is ${inDirection(context, "now", "no longer")} required, so ${whoReads(context)} cannot parse a message that lacks it.`,
        fix: inDirection(context, "Keep it optional, and check for it in code.", "Keep writing it in every message."),
      };
    }
  },
};

export const messageRules = [
  fieldRenumbered,
  numberNotReserved,
  fieldNowRequired,
  fieldJoinsOneof,
  uncheckedFieldMissing,
];
