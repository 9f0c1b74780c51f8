import type { Span } from "../text/source.js";
import { joinList, plural } from "../text/wording.js";
import type { BeforeAfter, Mismatch } from "./diagnostic.js";
import { sharedEditRules } from "./edit-risks.js";
import type { TagPatterns } from "./tag-patterns.js";

/** A field, as a rule set sees it. */
export interface TaggedField {
  readonly name: string;
  readonly span: Span;
  readonly inline: readonly string[];
  /** The metadata's patterns, after the field's full name. */
  readonly patterns: TagPatterns;
}

/** Reports the tags that a field had, in the schema or in its metadata, and now has in neither. */
export function findDroppedTags({ before, after }: BeforeAfter<TaggedField>, path: string): Mismatch[] {
  const inMetadata = before.patterns.tags();
  const kept = new Set([...after.inline, ...after.patterns.tags().keys()]);
  const dropped = [...new Set([...before.inline, ...inMetadata.keys()])].filter((tag) => !kept.has(tag));
  if (dropped.length === 0) return [];

  const field = before.name === after.name ? path : `${path}, which takes the place of ${before.name},`;
  const tags = `${plural(dropped.length, "tag")} ${joinList(dropped)}`;
  const patterns = [...new Set(dropped.flatMap((tag) => inMetadata.get(tag) ?? []))];
  const origin = patterns.length > 0 ? ` that the metadata gave to ${joinList(patterns)}` : "";
  const remedy = patterns.length > 0 ? `Give the field the ${tags} under "metadata" in the config` : `Keep the ${tags}`;
  return [
    {
      rule: sharedEditRules.tagDropped,
      registryCodes: [],
      reader: after.span,
      writer: before.span,
      path,
      message: `${field} lost the ${tags}${origin}, so a rule that encrypts or masks by tag now leaves its values in the clear.`,
      fix: `${remedy}. If no rule needs that, waive this finding.`,
      noExample: "the harm is in what a rule set does to a value, and not in how a message is read",
    },
  ];
}
