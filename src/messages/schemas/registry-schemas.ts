import { pickContract } from "../../registry/contracts/contract.js";
import type { Registry, SchemaText } from "../../registry/registry.js";
import { MissingReference } from "../../registry/registry.js";
import { ReferenceResolver } from "../../registry/resolve.js";
import { SchemaproofError } from "../../text/errors.js";
import type { SchemaId } from "../framing/frame.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import type { FetchedSchema, MissingSchema } from "./codec-cache.js";
import { parseRegistryKey, type SchemaKey } from "./schema-key.js";

/** Fetches schemas, with their references, from a registry that is opened when it is first needed. */
export class RegistrySchemas {
  private opened: Promise<Registry> | undefined;
  private resolver: ReferenceResolver | undefined;

  constructor(private readonly openRegistry: () => Promise<Registry>) {}

  open(): Promise<Registry> {
    this.opened ??= this.openRegistry();
    return this.opened;
  }

  /** Throws if the registry gives no answer. A schema that it lacks is no error, since that fails only some messages. */
  async fetchByKey(key: SchemaKey): Promise<FetchedSchema> {
    const { id, apicurioKind } = parseRegistryKey(key);
    if (!apicurioKind) return this.fetch(id);
    return (await import("./apicurio-ids.js")).fetchByApicurioId(Number(id), apicurioKind, this);
  }

  async fetch(id: SchemaId): Promise<ContractSchema | MissingSchema> {
    const registry = await this.open();
    const isGuid = typeof id === "string";
    const isInRange = isGuid || (id >= 0 && id < 2 ** 31);
    const schema = isInRange && (await (isGuid ? registry.schemaByGuid(id) : registry.schemaById(id)));
    if (!schema) {
      const advice = registry.isRemote ? "" : " Name another with --registry, or a file with --schema.";
      return {
        missing: `The registry ${registry.name} has no schema with the ${isGuid ? "GUID" : "id"} ${id}.${advice}`,
      };
    }
    return this.bundleOrMissing(schema, `schema ${id}`);
  }

  /** Like `bundle`, but a reference that the registry lacks is no error. */
  bundleOrMissing(schema: SchemaText, label: string): Promise<ContractSchema | MissingSchema> {
    return this.bundle(schema, label).catch((error: unknown) => {
      if (error instanceof MissingReference)
        return { missing: error.message.replace(/^./, (first) => first.toUpperCase()) };
      throw error;
    });
  }

  /** Fetches what a schema references. `label` names the schema in errors. */
  async bundle(schema: SchemaText, label: string): Promise<ContractSchema> {
    const registry = await this.open();
    this.resolver ??= new ReferenceResolver(registry);
    return { format: schema.format, bundle: await this.resolver.bundle(schema, label), label, ...pickContract(schema) };
  }

  /** Each reference is requested only once, even if that fails. After this call, it is requested again. */
  forgetReferences(): void {
    this.resolver = undefined;
  }

  /** The versions that have an id. They only decorate a report, so a registry's error is ignored. */
  async versionsWithId(id: SchemaId): ReturnType<Registry["versionsWithId"]> {
    if (typeof id === "string" || !this.opened) return [];
    return this.opened
      .then((registry) => registry.versionsWithId(id))
      .catch((error: unknown) => {
        if (error instanceof SchemaproofError) return [];
        throw error;
      });
  }

  async close(): Promise<void> {
    await (await this.opened?.catch(() => undefined))?.close();
  }
}
