import { RENAME_LIMIT } from "../../../compat/renames/index.js";
import {
  inDirection,
  type Rule,
  type RuleContext,
  toBeforeAfter,
  toReaderWriter,
  type Violation,
  whoReads,
} from "../../../compat/rule.js";
import { quoteJson } from "../../../text/json-print.js";
import { decimalDefaultMisread, findMisreadDecimal, type MisreadDecimal } from "../schema/decimal-default.js";
import { defaultUnusable, findDefaultFlaw, findDefaultMisfit } from "../schema/defaults.js";
import { avroQuirks } from "../schema/quirks.js";
import { appliesFieldAliases, findCounterpart, namesMatch } from "../schema/resolution.js";
import { member } from "../schema/spans.js";
import { findFieldRenames, suggestFieldAlias } from "../verdict/renames.js";
import { spellAlias, suggestTypeAlias } from "../verdict/repairs.js";
import { orderRecord } from "../verdict/rule-examples.js";
import type { RecordPair } from "./walk.js";

const fieldRenamed: Rule<RecordPair> = {
  id: "avro/field-renamed-without-alias",
  severity: "risky",
  summary: "A field was renamed and the reader has no alias for it, so its default replaces every value.",
  example: {
    writer: orderRecord(`{ "name": "customer_email", "type": "string" }`),
    reader: orderRecord(`{ "name": "email", "type": "string", "default": "" }`),
  },
  *check(pair, context) {
    const { before, after } = toBeforeAfter(context, pair);
    if (before.fields.every((field) => findCounterpart(field, after)?.name === field.name)) return;
    const { byField: renames, isComplete } = findFieldRenames(before, after);
    // Without a default, a field that the writer lacks is a break, whether or not it was renamed.
    if (!isComplete && pair.reader.fields.some((field) => field.default && !findCounterpart(field, pair.writer))) {
      const message = `The fields of ${after.name} were not all searched for renames: ${RENAME_LIMIT}.`;
      context.reportCutShort?.({ reader: member(pair.reader), writer: member(pair.writer), path: after.name, message });
    }
    for (const field of after.fields) {
      const rename = renames.get(field);
      const oldField = rename?.before.field ?? findCounterpart(field, before);
      if (!oldField || oldField.name === field.name) continue;
      const { reader, writer } = toReaderWriter(context, oldField, field);
      if (!reader.default || findCounterpart(reader, pair.writer)) continue;
      const path = `${after.name}.${field.name}`;
      const event = rename && !rename.isCertain ? "takes the place of" : "was renamed from";
      const twoReleaseFix = `An alias helps only the reader that has it. Release ${spellAlias(field, field.name)} on ${oldField.name} first, then rename it.`;
      yield {
        reader: member(reader),
        writer: member(writer),
        path,
        message: `${path} ${event} ${oldField.name}, so ${whoReads(context)} drop every ${writer.name} and read the default, ${quoteJson(reader.default)}.`,
        ...(rename && context.direction === "backward"
          ? suggestFieldAlias(rename, before, after)
          : { fix: twoReleaseFix }),
      };
    }
  },
};

const fieldUnfilled: Rule<RecordPair> = {
  id: "avro/field-unfilled",
  severity: "risky",
  summary: "The registry matches a field with one of the writer's, but Java's reader applies the aliases otherwise.",
  example: {
    writer: orderRecord(`{ "name": "bay", "type": "int" }`),
    reader: orderRecord(
      `{ "name": "bay", "type": "int", "default": 0 }`,
      `{ "name": "dock", "type": "int", "aliases": ["bay"] }`,
    ),
  },
  *check({ reader, writer, sources }, context) {
    // A record under another name is a breaking finding already, with the same fix.
    if (!namesMatch(writer, reader)) return;
    let isRepaired = false;
    for (const field of reader.fields) {
      const written = !sources.has(field) && findCounterpart(field, writer);
      if (!written) continue;
      const path = `${reader.name}.${field.name}`;
      const effect = field.default ? `read its default, ${quoteJson(field.default)}` : "fail on it";
      const finding = { reader: member(field), writer: member(written), path };
      if (appliesFieldAliases(writer, reader)) {
        const aliasOwner = reader.fields.find((other) => sources.get(other) === written)?.name;
        yield {
          ...finding,
          message: `${path} gets no value, since an alias gives ${written.name} to ${aliasOwner}, so ${whoReads(context)} in Java ${effect}.`,
          fix: inDirection(
            context,
            `Let only one field have ${written.name} as its name or alias.`,
            `Keep writing ${aliasOwner}.`,
          ),
        };
      } else {
        yield {
          ...finding,
          message: `${path} has the alias ${written.name}, which Java ignores because ${reader.name} changed its namespace, so ${whoReads(context)} ${effect}.`,
          ...suggestTypeAlias(writer, reader, context),
          // One alias on the record serves all its fields.
          ...(isRepaired && { repair: undefined }),
        };
        isRepaired = true;
      }
    }
  },
};

const defaultNeeded: Rule<RecordPair> = {
  ...defaultUnusable,
  example: {
    writer: orderRecord(),
    reader: orderRecord(`{ "name": "code", "type": { "type": "fixed", "name": "Code", "size": 3 }, "default": "" }`),
  },
  *check({ reader, writer, sources }, context) {
    for (const field of reader.fields) {
      if (!field.default || sources.has(field)) continue;
      const misfit = context.dialect.has(avroQuirks.skipsDefaults) && findDefaultMisfit(field.default, field.slot);
      const flaw = misfit || findDefaultFlaw(field.default, field.slot);
      if (!flaw) continue;
      const path = `${reader.name}.${field.name}`;
      yield {
        reader: member(field, "default"),
        writer: { missingFrom: member(writer) },
        path,
        message: `${path} ${inDirection(context, "is new", "was removed")}, and ${whoReads(context)} cannot use its default: ${flaw}.`,
        ...adviseDefault(findMisreadDecimal(field.default, field.slot), context),
      };
    }
  },
};

const misreadDefaultNeeded: Rule<RecordPair> = {
  ...decimalDefaultMisread,
  example: {
    writer: orderRecord(),
    reader: orderRecord(
      `{ "name": "fee", "type": { "type": "bytes", "logicalType": "decimal", "precision": 10, "scale": 2 }, "default": "0.00" }`,
    ),
  },
  *check({ reader, writer, sources }, context) {
    for (const field of reader.fields) {
      if (!field.default || sources.has(field)) continue;
      const misread = findMisreadDecimal(field.default, field.slot);
      if (!misread || findDefaultFlaw(field.default, field.slot)) continue;
      const path = `${reader.name}.${field.name}`;
      yield {
        reader: member(field, "default"),
        writer: { missingFrom: member(writer) },
        path,
        message: `${path} ${inDirection(context, "is new", "was removed")}, and its default is taken as raw bytes, so ${whoReads(context)} read ${misread.reading}.`,
        ...adviseDefault(misread, context),
      };
    }
  },
};

/** In the forward direction the default is in the old version, which no edit of the new one can mend. */
function adviseDefault(misread: MisreadDecimal | undefined, context: RuleContext): Pick<Violation, "fix" | "repair"> {
  const { fix = "Give a default that the type can hold.", repair } = misread ?? {};
  return context.direction === "backward" ? { fix, repair } : { fix: "Release a sound default first." };
}

export const recordRules = [fieldRenamed, fieldUnfilled, defaultNeeded, misreadDefaultNeeded];
