import type { Anchor } from "../../../compat/finding.js";
import { asSides, inDirection, inTime, type Rule, whoReads } from "../../../compat/rule.js";
import { typeCodes } from "../field-rules.js";
import { order, type Pair } from "../pairs.js";
import { reservationOf, reserve, reservedStatements } from "../reserved.js";
import type { Body, Entry } from "./bodies.js";

const fieldRenumbered: Rule<Pair<Body>> = {
  id: "protobuf/field-renumbered",
  severity: "risky",
  summary: "A field has another number, so its values are lost or land in another field.",
  example: { writer: order("int32 kg = 1;"), reader: order("int32 kg = 2;") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    for (const [name, entry] of after.names) {
      const former = before.names.get(name);
      if (!former || former.field.number === entry.field.number || isReplacement(former, entry, after)) continue;
      const { reader, writer } = asSides(context, former, entry);
      const heir = pair.reader.numbers.get(writer.field.number)?.field.name;
      const values = `${inDirection(context, "existing", "new")} values`;
      const effect = heir ? `find its ${values} under ${heir}` : `no longer find its ${values}`;
      const path = `${after.path}.${name}`;
      yield {
        reader: reader.field,
        writer: writer.field,
        path,
        message: `${path} changed its number from ${former.field.number} to ${entry.field.number}, so ${whoReads(context)} ${effect}.`,
        fix: `Keep ${name} = ${former.field.number}. Fields may stand in any order, and a new one takes an unused number.`,
      };
    }
  },
};

/** A new type under a new number, with the old number reserved, is a deliberate removal and an addition. */
function isReplacement(former: Entry, entry: Entry, after: Body): boolean {
  return isReserved(after, former) && typeCodes(entry.type, former.type).length > 0;
}

function isReserved({ message }: Body, { field }: Entry): boolean {
  return reservationOf(message?.reserved ?? [], field.number) !== undefined;
}

const numberNotReserved: Rule<Pair<Body>> = {
  id: "protobuf/number-not-reserved",
  severity: "risky",
  summary: "A field, a group or an extension was removed, and its number left free for a field that would misread it.",
  example: { writer: order("int32 kg = 1; int32 price = 2;"), reader: order("int32 kg = 1;") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    for (const [number, entry] of before.numbers) {
      const { field, hidden } = entry;
      if (after.numbers.has(number) || after.names.has(field.name) || isReserved(after, entry)) continue;
      const path = `${after.path}.${field.name}`;
      // The registry reads no `reserved` in a group, and protoc none within a range of extensions.
      const home = hidden === "extension" ? undefined : after.message;
      yield {
        ...asSides<Anchor>(context, field, { missingFrom: after.span }),
        path,
        message: `${path} was removed and its number, ${number}, is not reserved. Its values are dropped, and a later field with that number would read them as its own.`,
        fix: home ? `Add ${reservedStatements(home, field).join(" ")}` : "Keep it, with [deprecated = true].",
        repair: home && reserve(home, field),
      };
    }
  },
};

const requiredAnew: Rule<Pair<Body>> = {
  id: "protobuf/field-now-required",
  severity: "risky",
  summary: "The reader requires a string, a message or a group's field that the writer may leave out.",
  example: {
    writer: "message Order { optional string note = 1; }",
    reader: "message Order { required string note = 1; }",
  },
  *check({ reader, writer }, context) {
    for (const [number, { field, hidden }] of reader.numbers) {
      if (field.label !== "required") continue;
      const former = writer.numbers.get(number)?.field;
      if (former ? former.label === "required" : !hidden) continue;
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

export const bodyRules = [fieldRenumbered, numberNotReserved, requiredAnew];
