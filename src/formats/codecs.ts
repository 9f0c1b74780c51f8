import type { Bundle } from "../compat/bundle.js";
import type { Format } from "../compat/format.js";
import { type FormatName, formatManifest, loadFormat } from "./index.js";
import type { Codec, CodecFactory, CodecOptions } from "./shared/wire/codec.js";

/** A schema with its imports, as plain data that can be sent to another thread. */
export interface BundledSchema {
  readonly format: FormatName;
  readonly bundle: Bundle;
}

/** Compiles a schema, as leniently as a registry that already holds it. Throws a `TextError` if even that fails. */
export async function loadCodec({ format, bundle }: BundledSchema, options: CodecOptions = {}): Promise<Codec> {
  return (await formatManifest(format).loadCodec()).createCodec(bundle, options);
}

/** A format's `codec/index.ts`. It exports a parser if its codec reads schemas that no registry would take. */
interface CodecModule {
  readonly createCodec: CodecFactory;
  readonly parse?: Format["parse"];
}

/** A format whose parser is that of its codec, for linking a schema that will only read or write messages. */
export async function loadFormatForMessages(name: FormatName): Promise<Format> {
  const format = await loadFormat(name);
  const { parse = format.parse }: CodecModule = await formatManifest(name).loadCodec();
  return { ...format, parse };
}
