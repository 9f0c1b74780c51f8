import { type Element, joinPath } from "../../compat/outline.js";
import { loadFormatForMessages } from "../../formats/codecs.js";
import { buildBundle } from "../../registry/identity.js";
import type { ContractSchema } from "./contract-schema.js";

/** The fields that have any of the tags. Those from the metadata are named as it has them, wildcards included. */
export async function findTaggedFields(schema: ContractSchema, tags: readonly string[]): Promise<string[]> {
  const inMetadata = Object.entries(schema.metadata?.tags ?? {}).flatMap(([path, own]) =>
    own.some((tag) => tags.includes(tag)) ? path : [],
  );
  const inline = await findInlineTags(schema, tags);
  const isListed = (field: string): boolean => inMetadata.some((path) => `.${path}`.endsWith(`.${field}`));
  return [...new Set([...inMetadata, ...inline.filter((field) => !isListed(field))])];
}

async function findInlineTags(schema: ContractSchema, tags: readonly string[]): Promise<string[]> {
  if (!schema.bundle.some(({ source }) => /confluent(:tags|\.field_meta)/.test(source.text))) return [];
  const format = await loadFormatForMessages(schema.format);
  const built = buildBundle(format, schema.bundle, "decoding");
  if ("diagnostics" in built) return [];
  const hasTag = (element: Element): boolean => element.tags?.().some((tag) => tags.includes(tag)) ?? false;

  const elements = [format.outline(built.model)];
  const seen = new Set<object>();
  for (const element of elements) {
    if (seen.has(element.identity)) continue;
    seen.add(element.identity);
    for (const child of element.children?.() ?? []) elements.push(child);
  }
  return elements.filter(hasTag).map(({ trail }) => joinPath(trail.filter(Boolean)));
}
