import type { BodyType } from "../../formats/shared/wire/body.js";
import type { BodyLocator, Codec, LocatedBody } from "../../formats/shared/wire/codec.js";
import { DecodeError } from "../../formats/shared/wire/errors.js";
import { getOrCompute } from "../../text/collections.js";
import type { Frame } from "../framing/frame.js";
import type { Role } from "../framing/headers.js";
import { MessageFailure } from "../records/failure.js";
import type { Candidates } from "../schemas/candidates.js";
import type { CodecCache } from "../schemas/codec-cache.js";
import { registryKey } from "../schemas/schema-key.js";

/**
 * Finds the codec for a frame, and in that codec the body's type. A local schema applies to values only. A folder of
 * candidates stands in for a registry, so it applies to keys too.
 */
export class BodyFinder {
  /** What `--schema` names. */
  readonly localWriter: Codec | Candidates | undefined;
  private readonly localReader: Codec | undefined;
  private readonly locators = new Map<Codec, BodyLocator>();
  private readonly writerLocators = new Map<Codec, BodyLocator>();

  constructor(
    private readonly codecs: CodecCache,
    private readonly role: Role,
    readonly message: string | undefined,
  ) {
    this.localWriter = codecs.candidates ?? (role === "value" ? codecs.writer : undefined);
    this.localReader = role === "value" ? codecs.reader : undefined;
  }

  findCodec(frame: Frame): Codec | Candidates {
    const { framing, id } = frame;
    if (this.localWriter && !this.codecs.isFallback) return this.localWriter;
    if (id !== undefined && (framing === "confluent" || framing === "apicurio"))
      return this.codecs.get(registryKey(id, frame), this.role);
    if (this.localWriter) return this.localWriter;
    const cause =
      framing === "glue"
        ? `Only AWS Glue knows the schema version ${id}.`
        : framing === "single-object"
          ? `No registry finds a schema by its fingerprint, ${id}.`
          : "A message without framing does not name its schema.";
    throw new MessageFailure(`${cause} Give the schema with --schema.`, undefined, "unknown-schema");
  }

  /** The failure to report for a body that `codec` cannot read, if its bodies are ciphertext. */
  encryptionFailure(codec: Codec): MessageFailure | undefined {
    return this.codecs.encryptedPayloads.get(codec);
  }

  locate(codec: Codec, frame: Frame): LocatedBody {
    try {
      const locate = getOrCompute(this.locators, codec, () => this.createLocator(codec));
      if (frame.framing === "single-object") checkFingerprint(codec, frame);
      return locate(frame);
    } catch (error) {
      throw error instanceof DecodeError ? new MessageFailure(error.message) : error;
    }
  }

  /** The body's type in the writer's schema, where `locate` gives the one that resolves it into a reader schema. */
  writerType(codec: Codec, frame: Frame): BodyType {
    const locate = getOrCompute(this.writerLocators, codec, () => codec.bodyLocator(this.message));
    return locate(frame).type;
  }

  private createLocator(writer: Codec): BodyLocator {
    const reader = this.localReader;
    if (!reader) return writer.bodyLocator(this.message);
    const locator = reader.resolveFrom?.(writer);
    if (locator) return locator;
    throw new MessageFailure(`The message is not ${reader.formatTitle}, so --reader-schema cannot read it.`);
  }
}

function checkFingerprint(codec: Codec, { id }: Frame): void {
  const expected = codec.fingerprint?.();
  if (expected === undefined || id === expected) return;
  const reason = `It was written with the schema of fingerprint ${id}, but that of --schema is ${expected}.`;
  throw new MessageFailure(reason, undefined, "unknown-schema");
}
