import type { Registry, SchemaText } from "../../registry/registry.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import type { FetchedSchema, MissingSchema } from "./codec-cache.js";
import type { ApicurioIdKind } from "./schema-key.js";

/** The part of `RegistrySchemas` that is needed here, declared apart to avoid an import cycle. */
interface Fetcher {
  open(): Promise<Registry>;
  fetch(id: number): Promise<ContractSchema | MissingSchema>;
  bundleOrMissing(schema: SchemaText, label: string): Promise<ContractSchema | MissingSchema>;
}

/**
 * Fetches the schema for one of Apicurio's 8-byte ids. Its serializers of version 2 write global ids by default, while
 * the ids of its Confluent API are content ids. The two agree only until some text is registered a second time.
 */
export async function fetchByApicurioId(id: number, kind: ApicurioIdKind, schemas: Fetcher): Promise<FetchedSchema> {
  const registry = await schemas.open();
  const found = registry.schemaByGlobalId ? await registry.schemaByGlobalId(id) : "unsupported";
  if (found === "unsupported") {
    const schema = await schemas.fetch(id);
    const warning = `The id ${id} ${kind === "global" ? "is" : "may be"} a global id of Apicurio, which ${registry.name} cannot look up, so its schema ${id} is used and may be another. Give Apicurio's own URL, ending in /apis/ccompat/v7, or the schema with --schema.`;
    return "missing" in schema ? schema : { ...schema, warning };
  }

  const missing = `The registry ${registry.name} has no schema with the global id ${id}.`;
  const byGlobalId = found ? await schemas.bundleOrMissing(found, `the schema of global id ${id}`) : { missing };
  if (kind === "global") return byGlobalId;
  const byContentId = await schemas.fetch(id);
  if ("missing" in byContentId) return byGlobalId;
  if ("missing" in byGlobalId) return found ? byGlobalId : byContentId;
  if (sameTexts(byGlobalId, byContentId)) return byContentId;
  const candidates = [byGlobalId, { ...byContentId, label: `the schema of content id ${id}` }];
  return { candidates, origin: `with the id ${id}`, prefersFirst: true };
}

function sameTexts(one: ContractSchema, other: ContractSchema): boolean {
  const texts = ({ bundle }: ContractSchema): string => JSON.stringify(bundle.map(({ source }) => source.text));
  return texts(one) === texts(other);
}
