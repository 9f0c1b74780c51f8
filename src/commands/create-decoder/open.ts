import { toBundle } from "../../compat/bundle.js";
import { loadFormatForMessages } from "../../formats/codecs.js";
import type { FormatName } from "../../formats/index.js";
import { requireSchema } from "../../formats/shared/wire/codec.js";
import type { ContractSchema } from "../../messages/rules/contract-schema.js";
import { CodecCache } from "../../messages/schemas/codec-cache.js";
import { RegistrySchemas } from "../../messages/schemas/registry-schemas.js";
import { tryStat } from "../../project/files/disk.js";
import { absolutePath, displayPath, realPath } from "../../project/files/paths.js";
import { toPlace } from "../../project/files/place.js";
import { trustEverything } from "../../project/trust.js";
import type { Registry } from "../../registry/registry.js";
import { SchemaproofError } from "../../text/errors.js";
import { TextError } from "../../text/text-error.js";
import { linkTexts, type NamedText, TEXT_FOLDER, toSource } from "../arguments/schema-text.js";
import { MessageDecoder, withCode } from "./decoder.js";
import { type CheckedOptions, readOptions } from "./options.js";
import type { Decoder, DecoderOptions } from "./types.js";

export async function openDecoder(options: DecoderOptions): Promise<Decoder> {
  const checked = readOptions(options);
  const codecs = await compileLocalSchemas(checked);
  codecs.checkLocalSchemas(checked.settings.message);

  const registry = new RegistrySchemas(() => openRegistryWithoutProject(options));
  // Opening sends no request. It is done now so that a wrong URL or an unreadable certificate fails at start-up.
  if (!checked.writer) {
    await registry.open().catch((error: unknown) => {
      throw withCode(error, "invalid-options");
    });
  }
  const decoder = new MessageDecoder(codecs, registry, checked.settings, options.onNote);
  return { decode: (bytes, record) => decoder.decode(bytes, record), close: () => decoder.close() };
}

async function compileLocalSchemas({ writer, reader, settings }: CheckedOptions): Promise<CodecCache> {
  try {
    const local = {
      writer: writer && (await bundleSchema(writer.format, writer.schema)),
      reader: reader && (await bundleSchema("avro", reader)),
    };
    return await CodecCache.create(local, settings);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const place = toPlace(error.span, TEXT_FOLDER);
    const message = `createDecoder: line ${place.line} of ${place.file} cannot be read. ${error.message}`;
    throw new SchemaproofError(message, { code: "invalid-schema", fix: error.fix, place });
  }
}

/** Builds the schema only to find its errors, since the codec for JSON bodies would never look at it. */
async function bundleSchema(formatName: FormatName, { name, text, references }: NamedText): Promise<ContractSchema> {
  const format = await loadFormatForMessages(formatName);
  const unit = linkTexts(format, toSource(name, text), references);
  requireSchema(format.build(unit, "decoding"));
  return { format: formatName, bundle: toBundle(unit), label: name };
}

/** Credentials come from the options and from environment variables. No config file is looked for. */
async function openRegistryWithoutProject(options: DecoderOptions): Promise<Registry> {
  const { openRegistry } = await import("../../connect/open.js");
  const cwd = realPath(absolutePath(options.cwd ?? process.cwd()));
  const registry = await openRegistry({
    options: { ...options, onWarning: options.onNote },
    env: options.env ?? process.env,
    cwd,
    root: cwd,
    top: cwd,
    config: {},
    trust: () => trustEverything(undefined),
    rootFor: () => cwd,
    requireNoLinkOut: () => {},
    show: (path) => displayPath(path, cwd),
  });
  // A command takes a missing folder for a new, empty registry. Here it would only make every schema unknown.
  if (registry.isRemote || tryStat(absolutePath(cwd, options.registry ?? ""))) return registry;
  throw new SchemaproofError(`createDecoder: the registry ${registry.name} is neither a URL nor a folder.`, {
    fix: "Give a URL that starts with http:// or https://, the folder of an embedded registry, or a dump of the _schemas topic.",
  });
}
