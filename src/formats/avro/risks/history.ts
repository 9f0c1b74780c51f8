import { isBreaking } from "../../../compat/finding.js";
import type { Recollection, Timeline } from "../../../compat/format.js";
import { applyRules, asSides, inDirection, type Rule, type RuleContext } from "../../../compat/rule.js";
import { printJson, quoteJson } from "../../../text/json-print.js";
import { describeType } from "../attributes.js";
import { checkSchemas } from "../check.js";
import type { Field, RecordType, Slot } from "../model.js";
import { member, order } from "../pairs.js";
import { findRisks } from "./index.js";
import { resolutionOf, sourceOf } from "./resolution.js";

/** An edited field of the candidate, its former self, and its record in an older version. */
interface Echo {
  readonly field: Field;
  readonly former: Field | undefined;
  readonly older: RecordType;
  readonly path: string;
}

const bay = (type: string, more = ""): string => order(`{ "name": "bay", "type": "${type}"${more} }`);

const fieldReturned: Rule<Echo> = {
  id: "avro/field-returned",
  severity: "risky",
  summary: "A new field has the name of one that an older version had, with a type that does not read its values.",
  example: { writer: bay("int"), between: order(), reader: bay("string", `, "default": ""`) },
  *check({ field, former, older, path }, context) {
    const namesake = sourceOf(field, older);
    if (!namesake || (former && sourceOf(former, older))) return;
    const slots = asSides(context, namesake.slot, field.slot);
    const fails = checkSchemas(slots, context).some(isBreaking);
    if (!fails && !findRisks(slots, context, path).some(({ rule }) => rule.severity === "risky")) return;
    const [from, to] = [describeType(namesake.slot.type), describeType(field.slot.type)];
    const verb = fails ? "cannot read" : "misread";
    yield {
      reader: slots.reader.span,
      writer: slots.writer.span,
      message: `${path} is ${to}, but an older version had ${namesake.name} as ${from === to ? "another " : ""}${from}, so ${inDirection(context, `new consumers ${verb} messages of that time`, `consumers of that time ${verb} new messages`)}.`,
      fix: "Give the new field a name that was never used.",
    };
  },
};

const defaultChanged: Rule<Echo> = {
  id: "avro/default-changed",
  severity: "risky",
  summary: "A field's default was changed or removed, and an older version lacks the field, so its messages change.",
  example: { writer: order(), between: bay("int", `, "default": 1`), reader: bay("int", `, "default": 2`) },
  *check({ field, former, older, path }, { direction }) {
    if (direction !== "backward" || !former?.default || !changesDefault(former, field)) return;
    if (sourceOf(field, older) || sourceOf(former, older)) return;
    const [from, to] = [quoteJson(former.default), field.default && quoteJson(field.default)];
    yield {
      reader: member(field, "default"),
      writer: { missingFrom: member(older) },
      message: to
        ? `${path} changed its default from ${from} to ${to}. Messages from before the field existed were read as ${from}, and are now read as ${to}.`
        : `${path} lost its default, ${from}, so new consumers cannot read messages from before the field existed.`,
      fix: "Keep the default, which is what old messages mean, and set the new value in the producers.",
    };
  },
};

const aliasRemoved: Rule<Echo> = {
  id: "avro/alias-removed",
  severity: "risky",
  summary: "A field lost the alias by which it read an older version's values.",
  example: {
    writer: order(`{ "name": "dock", "type": "int" }`),
    between: bay("int", `, "aliases": ["dock"]`),
    reader: bay("int"),
  },
  *check({ field, former, older, path }, { direction }) {
    const lost = former && !sourceOf(field, older) && sourceOf(former, older);
    if (direction !== "backward" || !lost) return;
    const effect = field.default ? `read its values as ${quoteJson(field.default)}` : "cannot read those messages";
    yield {
      reader: member(field),
      writer: member(lost),
      message: `${path} no longer has the alias ${lost.name}, its name in an older version, so new consumers ${effect}.`,
      fix: `Keep ${lost.name} among the aliases for as long as those messages exist.`,
    };
  },
};

export const historyRules = [fieldReturned, defaultChanged, aliasRemoved];

export function risksInHistory({ after, before, older }: Timeline<Slot>, context: RuleContext): Recollection<Slot>[] {
  const edited = new Map<Field, Field | undefined>();
  for (const { reader, writer } of resolutionOf({ reader: after, writer: before }).records) {
    for (const field of reader.fields) {
      const former = sourceOf(field, writer);
      if (!former || changesDefault(former, field) || changesNames(former, field)) edited.set(field, former);
    }
  }
  if (edited.size === 0) return [];

  const found: Recollection<Slot>[] = [];
  for (const version of older) {
    for (const { reader, writer } of resolutionOf({ reader: after, writer: version }).records) {
      for (const field of reader.fields.filter((each) => edited.has(each))) {
        const echo = { field, former: edited.get(field), older: writer, path: `${reader.name}.${field.name}` };
        const mismatches = applyRules(historyRules, echo, context);
        for (const mismatch of mismatches) found.push({ ...mismatch, version });
        if (mismatches.length > 0) edited.delete(field);
      }
    }
    if (edited.size === 0) break;
  }
  return found;
}

/** `0` and `0.0` are one value, and two longs that round to one double are not. */
function changesDefault(former: Field, field: Field): boolean {
  if (!former.default) return false;
  const number = (literal: string): string => (/^-?\d+$/.test(literal) ? literal : `${Number(literal)}`);
  const [from, to] = [former, field].map((each) => each.default && printJson(each.default, { number }));
  return from !== to;
}

function changesNames(former: Field, field: Field): boolean {
  return former.name !== field.name || `${former.aliases}` !== `${field.aliases}`;
}
