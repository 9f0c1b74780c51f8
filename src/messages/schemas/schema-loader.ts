import type { CodecOptions } from "../../formats/shared/wire/codec.js";
import { tryStat } from "../../project/files/disk.js";
import { namedPath } from "../../project/files/paths.js";
import { getOrCompute } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import type { NoteEvent } from "../records/events.js";
import type { DecodeOptions } from "../records/options.js";
import { note } from "../records/record.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import type { CandidateSchemas } from "./candidates.js";
import { CodecCache, type FetchedSchema, type LocalSchemas, type SchemaNeeded } from "./codec-cache.js";
import { INLINE_KEY_PREFIX, type SchemaKey } from "./schema-key.js";
import { schemaNotes } from "./schema-notes.js";
import { SchemaSource } from "./schema-source.js";

/** Loads the schemas of one run of a command: the files that it names, and each registry schema once. */
export class SchemaLoader {
  /** The keys that the registry does not have, and that the fallback schema stands in for. */
  readonly keysUsingFallback = new Set<SchemaKey>();
  private readonly loads = new Map<SchemaKey, Promise<void>>();

  private constructor(
    private readonly source: SchemaSource,
    readonly local: LocalSchemas,
    readonly codecs: CodecCache,
    /** Warnings on the schemas loaded so far, for the caller to take. Making them here keeps them off each message's path. */
    readonly notes: NoteEvent[],
  ) {}

  /** `fallback` reads the messages whose schema neither `options` nor the registry has. */
  static async open(
    options: DecodeOptions & Pick<CodecOptions, "skipsJsonBodies">,
    source = new SchemaSource(options),
    fallback?: ContractSchema,
  ): Promise<SchemaLoader> {
    const { schema, readerSchema, message, json, protoNames, connectTypes, skipsJsonBodies } = options;
    const notes: NoteEvent[] = [];
    const writer = schema === undefined ? fallback : await readWriter(schema, source, notes);
    const reader = readerSchema === undefined ? undefined : await source.file(readerSchema);
    const local = { writer, reader, isFallback: writer !== undefined && writer === fallback };
    const codecs = await source.locateErrors(
      CodecCache.create(local, { json, protoNames, connectTypes, skipsJsonBodies }),
    );
    codecs.checkLocalSchemas(message, schema);
    const loader = new SchemaLoader(source, local, codecs, notes);
    if (writer && !local.isFallback) await loader.addNotes(writer);
    return loader;
  }

  /** Answers a `SchemaNeeded`: afterwards `codecs` has the key's schema, or the reason why there is none. */
  load({ key, role }: SchemaNeeded): Promise<void> {
    return getOrCompute(this.loads, key, async () => {
      const schema = await this.fetch(key).catch((error: unknown) => {
        // A registry that does not answer ends the run for a value, but a key can be shown in base64 instead.
        if (role === "key" && error instanceof SchemaproofError) return { missing: error.message };
        throw error;
      });
      const fallback = "missing" in schema && role === "value" && this.local.isFallback ? this.local.writer : undefined;
      if (fallback) this.keysUsingFallback.add(key);
      await this.codecs.add(key, fallback ?? schema);
      await this.addNotes(schema);
    });
  }

  close(): Promise<void> {
    return this.source.close();
  }

  private async addNotes(schema: FetchedSchema): Promise<void> {
    for (const text of await schemaNotes(schema)) this.notes.push(note(text));
  }

  private async fetch(key: SchemaKey): Promise<FetchedSchema> {
    if (typeof key !== "string" || !key.startsWith(INLINE_KEY_PREFIX)) return this.source.registry.fetchByKey(key);
    const text = key.slice(INLINE_KEY_PREFIX.length).replace(/\r\n?/g, "\n");
    const source = { path: "the container's schema", text, quirks: [] };
    return { format: "avro", bundle: [{ source, imports: new Map() }], label: source.path };
  }
}

async function readWriter(
  name: string,
  source: SchemaSource,
  notes: NoteEvent[],
): Promise<ContractSchema | CandidateSchemas> {
  if (!isFolder(name, source)) return source.file(name);
  const { readCandidateFolder } = await import("./candidate-folder.js");
  return readCandidateFolder(name, source, (text) => notes.push(note(text)));
}

/** Whether a `--schema` names a folder of candidates. */
export function isFolder(name: string, source: SchemaSource): boolean {
  return tryStat(namedPath(source.project().cwd, name))?.isDirectory() ?? false;
}
