import { toSlice } from "../../../formats/shared/wire/reader.js";
import type { Frame, SchemaId } from "../../../messages/framing/frame.js";
import { plainJsonFor } from "../../../messages/inputs/plain-json.js";
import type { PlainJson } from "../../../messages/inputs/stream/reader.js";
import type { EncodeOptions } from "../../../messages/records/encode-options.js";
import type { NoteEvent } from "../../../messages/records/events.js";
import { MessageFailure } from "../../../messages/records/failure.js";
import type { Framing } from "../../../messages/records/options.js";
import { requireSchemaBySubject } from "../../../messages/schemas/lookup.js";
import { registryKey, type SchemaKey } from "../../../messages/schemas/schema-key.js";
import type { SchemaSource } from "../../../messages/schemas/schema-source.js";
import { getOrCompute } from "../../../text/collections.js";
import { SchemaproofError } from "../../../text/errors.js";
import { compileForWriting, resolveDestination } from "./destination.js";
import { MessageEncoder, toFailure } from "./message-encoder.js";
import { planLayout } from "./prefix.js";

/** A frame is needed here only for what it says about an id. */
export const NO_BODY = toSlice(Buffer.alloc(0));

type Options = EncodeOptions & { readonly topic?: string };

/** The schemas of one run. A value takes the one that the options name, else its own, else its topic's. */
export class SchemaChoice {
  private readonly encodersByKey = new Map<SchemaKey, Promise<MessageEncoder>>();

  private constructor(
    private readonly options: Options,
    private readonly source: SchemaSource,
    readonly named: MessageEncoder | undefined,
    /** For the values that name no schema. The error matters only if there is such a value. */
    readonly fallback: MessageEncoder | SchemaproofError,
  ) {}

  static async *open(options: Options, source: SchemaSource): AsyncGenerator<NoteEvent, SchemaChoice> {
    const { subject, id, schema, autoRegister, message } = options;
    const framing = givenFraming(options) ?? "confluent";
    if ((subject ?? id ?? schema) === undefined && !autoRegister && framing !== "glue")
      return new SchemaChoice(options, source, undefined, await loadTopicSchema(options, source));
    const destination = yield* resolveDestination(options, framing, source);
    // A wrong --message or --framing ends the run here, and does not fail each value.
    planLayout(destination, framing, message);
    const named = new MessageEncoder(destination);
    return new SchemaChoice(options, source, named, named);
  }

  /** What tells plain values from envelopes, and a list of values from a value that is a list. */
  get plainJson(): PlainJson {
    const { fallback, options } = this;
    return plainJsonFor(
      fallback instanceof MessageEncoder ? { type: fallback.destination.codec.bodyType(options.message) } : undefined,
    );
  }

  /**
   * The schema that a record names. `header` is what its headers say, if anything. Rejects with a `MessageFailure` if the
   * schema is missing or unusable, since that fails only some records.
   */
  byId(id: SchemaId, header: Frame | undefined): Promise<MessageEncoder> {
    const { options, source } = this;
    const frame: Frame =
      header?.id === id ? header : { ...NO_BODY, framing: givenFraming(options) ?? "confluent", prefixLength: 0, id };
    const key = registryKey(id, frame);
    return getOrCompute(this.encodersByKey, key, async () => {
      const schema = await source.registry.fetchByKey(key);
      if ("missing" in schema) throw new MessageFailure(schema.missing);
      if ("candidates" in schema) throw new MessageFailure(`Two schemas have the id ${id}. Name one with --subject.`);
      const codec = await compileForWriting(schema, options, source).catch((error: unknown) => {
        throw toFailure(error);
      });
      return new MessageEncoder({ codec, id, isGlobalId: frame.isGlobalId }, schema.warning);
    });
  }
}

export function givenFraming({ framing }: EncodeOptions): Framing | undefined {
  return framing === "auto" ? undefined : framing;
}

/** The latest version of the subject that Confluent's serializers use by default. */
async function loadTopicSchema(options: Options, source: SchemaSource): Promise<MessageEncoder | SchemaproofError> {
  const fix = "Give one of --subject, --id and --schema.";
  if (options.topic === undefined) return new SchemaproofError("No schema is named.", { fix });
  try {
    const { schema, id } = await requireSchemaBySubject(`${options.topic}-value`, source.registry);
    const codec = await compileForWriting(schema, options, source);
    planLayout({ codec, id }, givenFraming(options) ?? "confluent", options.message);
    return new MessageEncoder({ codec, id }, `No schema is named, so the topic's latest is used: ${schema.label}.`);
  } catch (error) {
    if (!(error instanceof SchemaproofError)) throw error;
    const message = `No schema is named, and the topic's own cannot be used. ${error.message}`;
    return new SchemaproofError(message, { code: error.code, fix: `${fix} ${error.fix ?? ""}`.trim() });
  }
}
