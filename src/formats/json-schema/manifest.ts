import type { FormatManifest } from "../shared/manifest.js";
import { describesItself, describesValues, mayBeJsonSchema, namesDraft } from "./recognise.js";

export const manifest: FormatManifest = {
  title: "JSON Schema",
  schemaType: "JSON",
  extension: ".schema.json",
  storedExtension: ".json",
  hasJsonSyntax: true,
  importsAnyFile: true,
  hasPolicy: true,
  sniffer: { confidence: "possible", matches: mayBeJsonSchema },
  resemblesSchema: describesValues,
  declaresSchema: (source, parse) => namesDraft(source, parse) || describesItself(source, parse),
  loadFormat: () => import("./index.js"),
  loadCodec: () => import("./codec/index.js"),
  loadExamples: () => import("./examples/index.js"),
  loadInference: () => import("./infer/index.js"),
  loadSampler: () => import("./sample/index.js"),
};
