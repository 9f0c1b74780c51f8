import type { BeforeAfter, Mismatch, RuleInfo } from "../../../compat/diagnostic.js";
import { findDroppedTags, type TaggedField } from "../../../compat/dropped-tags.js";
import { type EditContext, toKeyMismatch } from "../../../compat/edit-risks.js";
import { applyRules, type ReaderWriter } from "../../../compat/rule.js";
import type { TagPatterns } from "../../../compat/tag-patterns.js";
import type { ProtoSchema } from "../schema/build.js";
import { duplicateNumber } from "../schema/duplicate-numbers.js";
import { isGroup } from "../schema/syntax-tree.js";
import { readFieldTags } from "../schema/tags.js";
import { constraintTightened } from "./constraint-rules.js";
import { type MessageEdit, pairEdits } from "./edit-pairs.js";
import { findKeyChanges } from "./key-bytes.js";
import {
  compareIndexes,
  guessKeyMessages,
  listPlacedMessages,
  type PlacedMessage,
  pairPlacedMessages,
} from "./key-messages.js";
import { type RiskField, RiskModel } from "./model.js";

export const editRules: readonly RuleInfo[] = [duplicateNumber, constraintTightened];

export function findEditRisks({ reader, writer }: ReaderWriter<ProtoSchema>, context: EditContext): Mismatch[] {
  const { isKey, metadataTags, exhaustive } = context;
  // Fast path: most schemas are not for keys, and have neither tags nor constraints.
  const mayLoseTags = exhaustive || !metadataTags.before.isEmpty || mentions(writer, "confluent.field_meta");
  const mayTighten = exhaustive || mentions(reader, "validate.");
  if (!isKey && !mayLoseTags && !mayTighten) return [];

  const before = listPlacedMessages(new RiskModel(writer));
  const messages = pairPlacedMessages({ before, after: listPlacedMessages(new RiskModel(reader)) });
  const keys = isKey ? guessKeyMessages(before) : undefined;
  const keyMessages = messages.filter((pair) => keys?.has(pair.before));
  const edits = pairFrom(messages);
  return [
    ...[...keyMessages.flatMap(compareIndexes), ...pairFrom(keyMessages).flatMap(findKeyChanges)].map(toKeyMismatch),
    ...(mayLoseTags ? edits.flatMap((edit) => compareTags(edit, context)) : []),
    ...(mayTighten
      ? edits.flatMap((edit) => applyRules([constraintTightened], { ...edit, path: edit.after.path }, context))
      : []),
  ];
}

function mentions({ unit }: ProtoSchema, text: string): boolean {
  return unit.documents.some(({ source }) => source.text.includes(text));
}

function pairFrom(messages: readonly BeforeAfter<PlacedMessage>[]): MessageEdit[] {
  return pairEdits(messages.map(({ before, after }) => ({ before: before.message, after: after.message })));
}

function compareTags({ after, kept }: MessageEdit, { metadataTags }: EditContext): Mismatch[] {
  return kept.flatMap((field) =>
    findDroppedTags(
      {
        before: toTaggedField(field.before, metadataTags.before),
        after: toTaggedField(field.after, metadataTags.after),
      },
      `${after.path}.${field.after.field.name}`,
    ),
  );
}

function toTaggedField({ field, scope }: RiskField, patterns: TagPatterns): TaggedField {
  const { name } = field;
  const fullName = [scope, isGroup(field) ? name.toLowerCase() : name].filter(Boolean).join(".");
  // The span takes in the options, where the edit is.
  const span = { source: field.source, start: field.start, end: field.options.at(-1)?.end ?? field.end };
  return { name, span, inline: readFieldTags(field), patterns: patterns.after(fullName) };
}
