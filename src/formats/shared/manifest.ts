import type { ExampleFinder } from "../../compat/example.js";
import type { Format } from "../../compat/format.js";
import type { JsonNode } from "../../text/json-tree.js";
import type { Source } from "../../text/source.js";
import type { Inference } from "./infer/inference.js";
import type { SamplerFactory } from "./sample/sampler.js";
import type { CodecFactory } from "./wire/codec.js";

/**
 * What the program knows about a format before it loads the format's code. Every manifest is loaded at start-up, so
 * a manifest reaches all but its tests of a text only through `import()`.
 */
export interface FormatManifest {
  /** The format's name in messages. */
  readonly title: string;
  /** The `schemaType` of Confluent's REST API. */
  readonly schemaType: string;
  /** A file with this extension is a schema of this format, whatever it holds. */
  readonly extension: string;
  /** The extensions of files that declare types, and so may hold several schemas of this format. */
  readonly declarationExtensions?: readonly string[];
  /** The extension of a schema in an embedded registry's folder, if it differs from `extension`. */
  readonly storedExtension?: string;

  /** A schema is a JSON document, so it may also be saved as plain `.json` or `.yaml`. */
  readonly hasJsonSyntax?: boolean;
  /** An import names a type rather than a file, so a reference's name is not a path. */
  readonly importsByTypeName?: boolean;
  /** An import may lead to a file of any name. */
  readonly importsAnyFile?: boolean;
  /** A registry's compatibility policy affects the verdict. */
  readonly hasPolicy?: boolean;
  /** Values of the REST API's `format` parameter that Confluent has for this format, and that our server refuses. */
  readonly unsupportedForms?: readonly string[];

  /** Recognises the format in a file that is known to be a schema, but whose name does not say of which format. */
  readonly sniffer: { readonly confidence: Confidence; readonly matches: TextTest };
  /** Whether a JSON or YAML file declares itself to be a schema, so that it is found without any config. */
  readonly declaresSchema?: TextTest;
  /** Whether a file that nobody has called a schema looks like one, so that a check names it if it skips it. */
  readonly resemblesSchema?: TextTest;

  loadFormat(): Promise<{ readonly format: Format }>;
  /** The search for examples brings a large library, so it is loaded only when a finding needs an example. */
  loadExamples(): Promise<{ readonly findExamples: ExampleFinder<never> }>;
  loadInference(): Promise<{ readonly inference: Inference<never> }>;
  loadCodec(): Promise<{ readonly createCodec: CodecFactory }>;
  /** @internal Left out of the published types, since a sampler's types are those of faker, which users do not have. */
  loadSampler(): Promise<{ readonly createSampler: SamplerFactory }>;
}

/** How much a sniffer's match proves. Where several sniffers match, the most confident wins. */
export type Confidence = "certain" | "likely" | "possible";

/** `parse` reads the file as JSON or YAML, and gives `undefined` for a syntax error. It is slow: test the text first. */
export type TextTest = (source: Source, parse: () => JsonNode | undefined) => boolean;
