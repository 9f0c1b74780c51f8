import type { Frame, SchemaId } from "../framing/frame.js";

/**
 * What a schema is fetched and cached by: an id, a GUID, one of Apicurio's ids behind its prefix, or `INLINE_KEY_PREFIX`
 * and the text of a schema that came with its messages in an Avro container.
 */
export type SchemaKey = SchemaId;

export const INLINE_KEY_PREFIX = "avro:";

/** Apicurio numbers schemas in two ways, by content and globally. A header says which it holds, and a prefix does not. */
export type ApicurioIdKind = "global" | "either";

/** The key of the schema that a frame's id names. */
export function registryKey(id: SchemaId, { framing, header, isGlobalId }: Frame): SchemaKey {
  if (framing !== "apicurio" || (header && !isGlobalId)) return id;
  return `${(header ? "global" : "either") satisfies ApicurioIdKind}:${id}`;
}

/** The id in a key that is not an inline schema's. */
export function parseRegistryKey(key: SchemaKey): { readonly id: SchemaId; readonly apicurioKind?: ApicurioIdKind } {
  const [, kind, id] = /^(global|either):(\d+)$/.exec(`${key}`) ?? [];
  return kind === "global" || kind === "either" ? { id: Number(id), apicurioKind: kind } : { id: key };
}
