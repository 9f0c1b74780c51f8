import type { Mismatch } from "../../../compat/diagnostic.js";
import { findDroppedTags, type TaggedField } from "../../../compat/dropped-tags.js";
import { type EditContext, toKeyMismatch } from "../../../compat/edit-risks.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import type { TagPatterns } from "../../../compat/tag-patterns.js";
import { readInlineTags, TAGS_ATTRIBUTE } from "../../shared/inline-tags.js";
import { collectTypes, type Field, type Slot } from "../schema/model.js";
import { member } from "../schema/spans.js";
import { pairEdits, type RecordEdit } from "./edit-pairs.js";
import { findKeyChanges } from "./key-bytes.js";

export function findEditRisks({ reader: after, writer: before }: ReaderWriter<Slot>, context: EditContext): Mismatch[] {
  const { isKey, metadataTags, exhaustive } = context;
  // Fast path: most schemas are not for keys, and have no tag to lose.
  if (!exhaustive && !isKey && metadataTags.before.isEmpty && !hasInlineTags(before)) return [];
  const pairs = pairEdits({ before, after });
  return [
    ...(isKey ? findKeyChanges(pairs).map(toKeyMismatch) : []),
    ...pairs.records.flatMap((record) => compareTags(record, context)),
  ];
}

function hasInlineTags({ type: root }: Slot): boolean {
  return [...collectTypes(root)].some(
    (type) => type.kind === "record" && type.fields.some(({ node }) => node.members.has(TAGS_ATTRIBUTE)),
  );
}

function compareTags({ before, after, kept }: RecordEdit, { metadataTags }: EditContext): Mismatch[] {
  const oldPatterns = metadataTags.before.after(`${before.fullName}.`);
  const newPatterns = metadataTags.after.after(`${after.fullName}.`);
  return kept.flatMap((field) =>
    findDroppedTags(
      { before: toTaggedField(field.before, oldPatterns), after: toTaggedField(field.after, newPatterns) },
      `${after.name}.${field.after.name}`,
    ),
  );
}

/** A serializer reads the tags of the field itself, and not those of its type or its record. */
function toTaggedField(field: Field, inRecord: TagPatterns): TaggedField {
  const { name, node } = field;
  const span = member(field, node.members.has(TAGS_ATTRIBUTE) ? TAGS_ATTRIBUTE : "name");
  return { name, span, inline: readInlineTags(node), patterns: inRecord.after(name) };
}
