import { type BundledSchema, type Codec, type CodecOptions, loadCodec } from "../formats/codecs.js";
import { locate } from "../text/source.js";
import { TextError } from "../text/text-error.js";
import type { SchemaId } from "./framing/frame.js";
import { Rejection } from "./rejection.js";

/** An id, a GUID, or the key of a schema that came with its messages. */
export type SchemaKey = SchemaId;

export const INLINE = "avro:";

/** What is known of a key. It is plain data, so that one thread can fetch for all. */
export type Definition = BundledSchema | { readonly missing: string };

/** Decoding does not wait. It throws this, and is tried again when the schema is there. */
export class SchemaNeeded {
  constructor(readonly key: SchemaKey) {}
}

/** The files that `--schema` and `--reader-schema` name. */
export interface LocalSchemas {
  readonly writer?: BundledSchema;
  readonly reader?: BundledSchema;
  /** The writer is a guess, which yields to any schema that a message names and the registry has. */
  readonly isFallback?: boolean;
}

/** The compiled schemas of one thread. */
export class Schemas {
  /** In the order in which they came. */
  readonly definitions: [SchemaKey, Definition][] = [];
  private readonly codecs = new Map<SchemaKey, Codec | string>();

  private constructor(
    private readonly options: CodecOptions,
    readonly writer: Codec | undefined,
    readonly reader: Codec | undefined,
    readonly isFallback: boolean,
  ) {}

  /** Throws a `TextError` for a local schema that cannot be read. */
  static async with({ writer, reader, isFallback = false }: LocalSchemas, options: CodecOptions): Promise<Schemas> {
    return new Schemas(
      options,
      writer && (await loadCodec(writer, options)),
      reader && (await loadCodec(reader, options)),
      isFallback,
    );
  }

  has(key: SchemaKey): boolean {
    return this.codecs.has(key);
  }

  get(key: SchemaKey): Codec {
    const codec = this.codecs.get(key);
    if (typeof codec === "string") throw new Rejection(codec);
    if (!codec) throw new SchemaNeeded(key);
    return codec;
  }

  async add(key: SchemaKey, definition: Definition): Promise<void> {
    this.codecs.set(key, "missing" in definition ? definition.missing : await this.load(definition));
    this.definitions.push([key, definition]);
  }

  private async load(schema: BundledSchema): Promise<Codec | string> {
    try {
      return await loadCodec(schema, this.options);
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      return `Line ${locate(error.span).line} of ${error.span.source.path} cannot be read. ${error.message}`;
    }
  }
}
