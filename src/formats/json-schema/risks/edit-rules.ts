import type { Mismatch } from "../../../compat/diagnostic.js";
import { findDroppedTags, type TaggedField } from "../../../compat/dropped-tags.js";
import { type EditContext, toKeyMismatch } from "../../../compat/edit-risks.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import { groupBy } from "../../../text/collections.js";
import { readInlineTags, TAGS_ATTRIBUTE } from "../../shared/inline-tags.js";
import type { JsonSchema } from "../schema/build.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { inPlaceSubschemas } from "./conjunction.js";
import { type Place, pairEdits } from "./edit-pairs.js";
import { findKeyChanges } from "./key-bytes.js";

export function findEditRisks({ reader, writer }: ReaderWriter<JsonSchema>, context: EditContext): Mismatch[] {
  const { isKey, metadataTags, exhaustive } = context;
  // Fast path: most schemas are not for keys, and have no tag to lose.
  const hasInlineTags = writer.unit.documents.some(({ source }) => source.text.includes(TAGS_ATTRIBUTE));
  if (!exhaustive && !isKey && metadataTags.before.isEmpty && !hasInlineTags) return [];

  const pairs = pairEdits({ before: Subschema.root(writer.unit), after: Subschema.root(reader.unit) }, metadataTags);
  // The root, and the items of a root array, are in no field.
  const fields = pairs.places.filter(({ after }) => after.name !== "");
  const found = [
    ...(isKey ? findKeyChanges(pairs).map(toKeyMismatch) : []),
    ...fields.flatMap(({ before, after, path }) =>
      findDroppedTags({ before: toTaggedField(before), after: toTaggedField(after) }, path),
    ),
  ];
  // A property that stands beside a union is met once for each branch.
  return [...groupBy(found, ({ message }) => message).values()].flatMap((same) => same.slice(0, 1));
}

/** A tag counts wherever it applies to the property's value: on the property, behind its `$ref`, or in a branch. */
function toTaggedField({ name, span, value, patterns }: Place): TaggedField {
  const inline = value.subschemas.flatMap(inPlaceSubschemas).flatMap(({ json }) => readInlineTags(json));
  return { name, span, inline, patterns };
}
