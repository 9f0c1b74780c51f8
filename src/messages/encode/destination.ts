import { SchemaproofError } from "../../errors.js";
import { type BundledSchema, type Codec, loadCodec } from "../../formats/codecs.js";
import { fromUuid } from "../../formats/wire/json-values.js";
import { labelOf } from "../../registry/resolve.js";
import { didYouMean } from "../../text/suggest.js";
import type { NoteEvent } from "../events.js";
import type { SchemaId } from "../framing/frame.js";
import type { EncodeOptions, Framing } from "../options.js";
import type { SchemaSource } from "../schema-source.js";

/** The schema to write with, and its id where the framing has one. */
export interface Destination {
  readonly codec: Codec;
  readonly id?: SchemaId;
}

export async function* destinationOf(
  options: EncodeOptions,
  framing: Framing,
  source: SchemaSource,
): AsyncGenerator<NoteEvent, Destination> {
  const { schema: file, subject, autoRegister, json } = options;
  const id = options.id === undefined ? undefined : idOf(options.id);
  const compiled = (schema: BundledSchema) => source.compiling(loadCodec(schema, { json, encoding: true }));
  const needsRegistry = framing === "confluent" || framing === "apicurio";

  if (framing === "glue") {
    if (file !== undefined && typeof id === "string") return { codec: await compiled(await source.file(file)), id };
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
    const found = subject === undefined ? await byId(id as SchemaId, source) : await bySubject(subject, source);
    return { codec: await compiled(found.schema), id: found.id };
  }

  // A fault in the file is told before anything is registered.
  const codec = await compiled(await source.file(file));
  if (!needsRegistry) return { codec };
  const { registeredId } = await import("./registration.js");
  const registered = yield* registeredId(file, options);
  // Message indexes count in the text that the registry holds, which may order the messages in another way.
  return {
    id: registered,
    codec: codec.format === "protobuf" ? await compiled((await byId(registered, source)).schema) : codec,
  };
}

function idOf(given: number | string): SchemaId {
  if (/^\d{1,10}$/.test(`${given}`)) return Number(given);
  if (fromUuid(`${given}`)) return `${given}`.toLowerCase();
  throw new SchemaproofError(`${given} is neither an id nor a GUID.`, { fix: "For a subject, use --subject." });
}

interface Found {
  readonly schema: BundledSchema;
  readonly id: SchemaId;
}

async function byId(id: SchemaId, source: SchemaSource): Promise<Found> {
  const schema = await source.definitionOf(id);
  if ("missing" in schema) throw new SchemaproofError(schema.missing);
  return { schema, id };
}

export async function bySubject(written: string, source: SchemaSource): Promise<Found> {
  const [, subject = written, version = "latest"] = /^(.+)@(\d{1,9}|latest)$/.exec(written) ?? [];
  const registry = await source.registry();
  const found = await registry.version(subject, version === "latest" ? version : Number(version));
  if (found) return { schema: await source.bundled(found, labelOf(found)), id: found.id };
  const subjects = await registry.subjects().catch(() => []);
  const hint = subjects.some((known) => known === `${subject}-value`)
    ? ` Did you mean ${subject}-value?`
    : didYouMean(subject, subjects);
  throw new SchemaproofError(
    `The registry ${registry.name} has no ${version === "latest" ? "subject" : "version"} ${written}.${hint}`,
    {
      fix: "See what it holds with schemas list.",
    },
  );
}
