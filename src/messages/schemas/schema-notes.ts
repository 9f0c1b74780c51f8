import { encryptionNotes } from "../rules/encryption.js";
import type { FetchedSchema } from "./codec-cache.js";

/** The warnings for whoever reads a schema's messages. */
export async function schemaNotes(schema: FetchedSchema): Promise<string[]> {
  if ("missing" in schema) return [];
  if ("candidates" in schema) return (await Promise.all(schema.candidates.map(schemaNotes))).flat();
  return [...(schema.warning ? [schema.warning] : []), ...(await encryptionNotes(schema))];
}
