import { loadCodec } from "../../../formats/codecs.js";
import type { Codec } from "../../../formats/shared/wire/codec.js";
import { parseUuid } from "../../../formats/shared/wire/json-values.js";
import type { SchemaId } from "../../../messages/framing/frame.js";
import type { EncodeOptions } from "../../../messages/records/encode-options.js";
import type { NoteEvent } from "../../../messages/records/events.js";
import type { Framing } from "../../../messages/records/options.js";
import type { ContractSchema } from "../../../messages/rules/contract-schema.js";
import { requireSchemaById, requireSchemaBySubject } from "../../../messages/schemas/lookup.js";
import type { SchemaSource } from "../../../messages/schemas/schema-source.js";
import { splitRoot } from "../../../project/files/split-root.js";
import { SchemaproofError } from "../../../text/errors.js";
import { requireNoWriteRules } from "./rules.js";

/** The schema to write with, and its id if the framing has one. */
export interface Destination {
  readonly codec: Codec;
  readonly id?: SchemaId;
  /** `id` is one of Apicurio's global ids, and means another schema in Confluent's API. */
  readonly isGlobalId?: boolean;
}

export async function* resolveDestination(
  options: EncodeOptions,
  framing: Framing,
  source: SchemaSource,
): AsyncGenerator<NoteEvent, Destination> {
  const { schema: file, subject, autoRegister } = options;
  const id = options.id === undefined ? undefined : parseId(options.id);
  const compile = (schema: ContractSchema): Promise<Codec> => compileForWriting(schema, options, source);
  const needsRegistry = framing === "confluent" || framing === "apicurio";

  if (framing === "glue") {
    if (file !== undefined && typeof id === "string") return { codec: await compile(await source.file(file)), id };
    throw new SchemaproofError("Glue framing needs a schema's file and the id of its version.", {
      fix: "Give --schema FILE --id UUID.",
    });
  }
  if ([file ?? subject, id].filter((given) => given !== undefined).length !== 1) {
    throw new SchemaproofError(id === undefined ? "No schema is named." : "The schema is named in two ways.", {
      fix: "Give one of --subject, --id and --schema.",
    });
  }
  if (autoRegister && (file === undefined || !needsRegistry)) {
    throw new SchemaproofError("--auto-register has nothing to register.", {
      fix: "Use it with --schema, and a framing that has an id.",
    });
  }
  if (file === undefined) {
    const found =
      subject === undefined
        ? await requireSchemaById(id as SchemaId, source.registry)
        : await requireSchemaBySubject(subject, source.registry);
    return { codec: await compile(found.schema), id: found.id };
  }

  // Compile first, so that an error in the file is reported before anything is registered.
  const local = await source.file(file);
  const codec = await compile(local);
  if (!needsRegistry) return { codec };
  const { findOrRegisterId } = await import("./registration.js");
  // In Protobuf a root picks a message type, and what is registered is still the whole file.
  const { path, root } = codec.messageTypes ? splitRoot(source.project().cwd, file) : { path: file, root: undefined };
  const registered = yield* findOrRegisterId(path, local, options, source);
  // A dry run writes no message, so any id will do.
  if (registered === undefined) return { codec, id: 0 };
  // Message indexes refer to the registry's copy of the schema, which may list the messages in another order.
  if (!codec.messageTypes) return { codec, id: registered };
  const { schema: stored } = await requireSchemaById(registered, source.registry);
  const bundle = stored.bundle.map((each) => (each === stored.bundle.at(-1) ? { ...each, options: { root } } : each));
  return { id: registered, codec: await compile(root === undefined ? stored : { ...stored, bundle }) };
}

export async function compileForWriting(
  schema: ContractSchema,
  { ignoreRules, json, connectTypes }: EncodeOptions,
  source: SchemaSource,
): Promise<Codec> {
  if (!ignoreRules) requireNoWriteRules(schema.ruleSet, `${schema.label} has`);
  return source.locateErrors(loadCodec(schema, { json, connectTypes, encoding: true }));
}

function parseId(given: number | string): SchemaId {
  if (/^\d{1,10}$/.test(`${given}`)) return Number(given);
  if (parseUuid(`${given}`)) return `${given}`.toLowerCase();
  throw new SchemaproofError(`${given} is neither an id nor a GUID.`, { fix: "For a subject, use --subject." });
}
