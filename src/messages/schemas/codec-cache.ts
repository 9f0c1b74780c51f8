import { loadCodec } from "../../formats/codecs.js";
import type { Codec, CodecOptions } from "../../formats/shared/wire/codec.js";
import { SchemaproofError } from "../../text/errors.js";
import { locate } from "../../text/source.js";
import { TextError } from "../../text/text-error.js";
import type { Role } from "../framing/headers.js";
import { MessageFailure } from "../records/failure.js";
import type { ContractSchema } from "../rules/contract-schema.js";
import { encryptedPayloadFailure } from "../rules/encryption.js";
import { type CandidateSchemas, Candidates } from "./candidates.js";
import { INLINE_KEY_PREFIX, type SchemaKey } from "./schema-key.js";

/** Why the registry has no schema for a key. */
export interface MissingSchema {
  readonly missing: string;
}

/** What the registry has for a key. Plain data, so that the main thread can fetch for all threads. */
export type FetchedSchema = ContractSchema | CandidateSchemas | MissingSchema;

/** Decoding is synchronous. It throws this for a schema that is not cached, and the caller fetches it and retries. */
export class SchemaNeeded {
  constructor(
    readonly key: SchemaKey,
    readonly role: Role,
  ) {}
}

/** The schemas that the user gave, with `--schema` and `--reader-schema`. */
export interface LocalSchemas {
  readonly writer?: ContractSchema | CandidateSchemas;
  readonly reader?: ContractSchema;
  /** `writer` is only a guess: if the registry has the schema that a message names, that one is used. */
  readonly isFallback?: boolean;
}

/** The compiled schemas of one thread. */
export class CodecCache {
  /** Everything that was added, in order, for worker threads to catch up with. */
  readonly fetched: [SchemaKey, FetchedSchema][] = [];
  private readonly codecs = new Map<SchemaKey, Codec | Candidates | MessageFailure>();
  /** Fast path: looking a schema's whole text up takes longer than decoding a message. */
  private lastInline: { readonly text: string; readonly codec: Codec } | undefined;

  private constructor(
    private readonly options: CodecOptions,
    /** For each codec whose bodies are ciphertext, what to report in place of any fault in the bytes. */
    readonly encryptedPayloads: Map<Codec, MessageFailure>,
    /** The codec of `--schema`, or else the `candidates` of that folder. */
    readonly writer: Codec | undefined,
    readonly candidates: Candidates | undefined,
    readonly reader: Codec | undefined,
    readonly isFallback: boolean,
  ) {}

  /** Throws a `TextError` for a local schema that cannot be compiled. */
  static async create(
    { writer, reader, isFallback = false }: LocalSchemas,
    options: CodecOptions,
  ): Promise<CodecCache> {
    const encryptedPayloads = new Map<Codec, MessageFailure>();
    const compiled = writer && (await compileWriters(writer, options, encryptedPayloads));
    return new CodecCache(
      options,
      encryptedPayloads,
      compiled instanceof Candidates ? undefined : compiled,
      compiled instanceof Candidates ? compiled : undefined,
      reader && (await loadCodec(reader, options)),
      isFallback,
    );
  }

  /** Rejects a reader schema or a `--message` that cannot work with the local schemas, before any message is read. */
  checkLocalSchemas(message: string | undefined, writerName = "the schema"): void {
    const { writer, reader } = this;
    const code = "invalid-options";
    if (reader && !reader.resolveFrom?.(writer ?? reader)) {
      const fix = "To read Protobuf with another schema, give that as --schema.";
      throw new SchemaproofError("--reader-schema works with Avro only.", { code, fix });
    }
    if (message === undefined || !writer) return;
    if (!writer.messageTypes)
      throw new SchemaproofError(`--message names a Protobuf type, but ${writerName} is not Protobuf.`, { code });
    writer.messageTypes.resolveName(message);
  }

  /** Throws a `SchemaNeeded` for a key that was never added, and a `MessageFailure` if its schema is unusable. */
  get(key: SchemaKey, role: Role): Codec | Candidates {
    const codec = this.codecs.get(key);
    if (!codec) throw new SchemaNeeded(key, role);
    if (codec instanceof MessageFailure) throw codec;
    return codec;
  }

  /** The codec of an Avro schema that came with its messages. It throws as `get` does. */
  getInline(text: string): Codec {
    if (text === this.lastInline?.text) return this.lastInline.codec;
    const codec = this.get(INLINE_KEY_PREFIX + text, "value");
    if (codec instanceof Candidates) throw new Error("An inline schema is one schema.");
    this.lastInline = { text, codec };
    return codec;
  }

  async add(key: SchemaKey, schema: FetchedSchema): Promise<void> {
    this.codecs.set(key, await this.compile(schema));
    this.fetched.push([key, schema]);
  }

  private async compile(schema: FetchedSchema): Promise<Codec | Candidates | MessageFailure> {
    if ("missing" in schema) return new MessageFailure(schema.missing, undefined, "unknown-schema");
    try {
      return await compileWriters(schema, this.options, this.encryptedPayloads);
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      const reason = `Line ${locate(error.span).line} of ${error.span.source.path} cannot be read. ${error.message}`;
      return new MessageFailure(reason, undefined, "invalid-schema");
    }
  }
}

async function compileWriters(
  schema: ContractSchema | CandidateSchemas,
  options: CodecOptions,
  encryptedPayloads: Map<Codec, MessageFailure>,
): Promise<Codec | Candidates> {
  if (!("candidates" in schema)) return compileWriter(schema, options, encryptedPayloads);
  // Only a validator can tell whether a JSON Schema fits.
  const compile = (each: ContractSchema) => compileWriter(each, { ...options, encoding: true }, encryptedPayloads);
  const list = await Promise.all(
    schema.candidates.map(async (each) => ({ label: each.label, codec: await compile(each) })),
  );
  return new Candidates(list, schema.origin, schema.prefersFirst ?? false);
}

async function compileWriter(
  schema: ContractSchema,
  options: CodecOptions,
  encryptedPayloads: Map<Codec, MessageFailure>,
): Promise<Codec> {
  const failure = encryptedPayloadFailure(schema);
  // Ciphertext must fail in the codec, where the cause is known, and not later as text that is not JSON.
  const codec = await loadCodec(schema, failure ? { ...options, skipsJsonBodies: false } : options);
  if (failure) encryptedPayloads.set(codec, failure);
  return codec;
}
