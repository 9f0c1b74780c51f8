import { isBreaking } from "../../../compat/diagnostic.js";
import type { HistoryRisk, SchemaHistory } from "../../../compat/format.js";
import { applyRules, inDirection, type Rule, type RuleContext, toReaderWriter } from "../../../compat/rule.js";
import { printJson, quoteJson } from "../../../text/json-print.js";
import { describeType } from "../schema/attributes.js";
import type { Field, RecordType, Slot } from "../schema/model.js";
import { findCounterpart } from "../schema/resolution.js";
import { member } from "../schema/spans.js";
import { checkSchemas } from "../verdict/index.js";
import { orderRecord } from "../verdict/rule-examples.js";
import { findRisks } from "./index.js";
import { collectPairs } from "./walk.js";

/** A field of the new version, the same field in the previous version, and their record in an older version. */
interface FieldHistory {
  readonly field: Field;
  readonly previous: Field | undefined;
  readonly older: RecordType;
  readonly path: string;
}

const orderWithBay = (type: string, more = ""): string => orderRecord(`{ "name": "bay", "type": "${type}"${more} }`);

const fieldReturned: Rule<FieldHistory> = {
  id: "avro/field-returned",
  severity: "risky",
  summary: "A new field has the name of one that an older version had, with a type that does not read its values.",
  example: { writer: orderWithBay("int"), between: orderRecord(), reader: orderWithBay("string", `, "default": ""`) },
  *check({ field, previous, older, path }, context) {
    const oldField = findCounterpart(field, older);
    if (!oldField || (previous && findCounterpart(previous, older))) return;
    const slots = toReaderWriter(context, oldField.slot, field.slot);
    const fails = checkSchemas(slots, context).some(isBreaking);
    if (!fails && !findRisks(slots, context, path).some(({ rule }) => rule.severity === "risky")) return;
    const [from, to] = [describeType(oldField.slot.type), describeType(field.slot.type)];
    const verb = fails ? "cannot read" : "misread";
    yield {
      reader: slots.reader.span,
      writer: slots.writer.span,
      message: `${path} is ${to}, but an older version had ${oldField.name} as ${from === to ? "another " : ""}${from}, so ${inDirection(context, `new consumers ${verb} messages of that time`, `consumers of that time ${verb} new messages`)}.`,
      fix: "Give the new field a name that was never used.",
    };
  },
};

const defaultChanged: Rule<FieldHistory> = {
  id: "avro/default-changed",
  severity: "risky",
  summary: "A field's default was changed or removed, and an older version lacks the field, so its messages change.",
  example: {
    writer: orderRecord(),
    between: orderWithBay("int", `, "default": 1`),
    reader: orderWithBay("int", `, "default": 2`),
  },
  *check({ field, previous, older, path }, { direction }) {
    if (direction !== "backward" || !previous?.default || !changesDefault(previous, field)) return;
    if (findCounterpart(field, older) || findCounterpart(previous, older)) return;
    const [from, to] = [quoteJson(previous.default), field.default && quoteJson(field.default)];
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

const aliasRemoved: Rule<FieldHistory> = {
  id: "avro/alias-removed",
  severity: "risky",
  summary: "A field lost the alias by which it read an older version's values.",
  example: {
    writer: orderRecord(`{ "name": "dock", "type": "int" }`),
    between: orderWithBay("int", `, "aliases": ["dock"]`),
    reader: orderWithBay("int"),
  },
  *check({ field, previous, older, path }, { direction }) {
    const lost = previous && !findCounterpart(field, older) && findCounterpart(previous, older);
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

/** Checks each edited field against the older versions, newest first, and stops at the first that shows a risk. */
export function risksInHistory(
  { after, before, older }: SchemaHistory<Slot>,
  context: RuleContext,
): HistoryRisk<Slot>[] {
  const edited = new Map<Field, Field | undefined>();
  for (const { reader, writer } of collectPairs({ reader: after, writer: before }).records) {
    for (const field of reader.fields) {
      const previous = findCounterpart(field, writer);
      // Fast path: a field with the same names and default triggers no rule, and then no older version is loaded.
      const isEdited = !previous || changesDefault(previous, field) || changesNames(previous, field);
      if (isEdited || (context.exhaustive && !edited.has(field))) edited.set(field, previous);
    }
  }
  if (edited.size === 0) return [];

  const found: HistoryRisk<Slot>[] = [];
  for (const version of older) {
    for (const { reader, writer } of collectPairs({ reader: after, writer: version }).records) {
      for (const field of reader.fields.filter((each) => edited.has(each))) {
        const history = { field, previous: edited.get(field), older: writer, path: `${reader.name}.${field.name}` };
        const mismatches = applyRules(historyRules, history, context);
        for (const mismatch of mismatches) found.push({ ...mismatch, version });
        if (mismatches.length > 0) edited.delete(field);
      }
    }
    if (edited.size === 0) break;
  }
  return found;
}

/** Compares by value: `0` equals `0.0`, but two longs that round to the same double differ. */
function changesDefault(previous: Field, field: Field): boolean {
  if (!previous.default) return false;
  const number = (literal: string): string => (/^-?\d+$/.test(literal) ? literal : `${Number(literal)}`);
  const [from, to] = [previous, field].map((each) => each.default && printJson(each.default, { number }));
  return from !== to;
}

function changesNames(previous: Field, field: Field): boolean {
  return previous.name !== field.name || `${previous.aliases}` !== `${field.aliases}`;
}
