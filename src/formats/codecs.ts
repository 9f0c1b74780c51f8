import type { Bundle } from "../compat/bundle.js";
import { type FormatName, formatManifest } from "./index.js";
import type { Codec, CodecOptions } from "./shared/wire/codec.js";

/** A schema with its imports, as plain data that can be sent to another thread. */
export interface BundledSchema {
  readonly format: FormatName;
  readonly bundle: Bundle;
}

/** Compiles a schema, as leniently as a registry that already holds it. Throws a `TextError` if even that fails. */
export async function loadCodec({ format, bundle }: BundledSchema, options: CodecOptions = {}): Promise<Codec> {
  return (await formatManifest(format).loadCodec()).createCodec(bundle, options);
}
