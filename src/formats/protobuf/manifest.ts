import type { FormatManifest } from "../shared/manifest.js";

export const manifest: FormatManifest = {
  title: "Protobuf",
  schemaType: "PROTOBUF",
  extension: ".proto",
  unsupportedForms: ["ignore_extensions"],
  sniffer: { confidence: "certain", matches: ({ text }) => /^\s*syntax\s*=\s*["']proto/m.test(text) },
  // A YAML file may quote a whole schema, so here the line must come first, comments aside.
  resemblesSchema: ({ text }) =>
    /^(\s|\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/){0,1000}syntax\s*=\s*["']proto/.test(text.slice(0, 10_000)),
  loadFormat: () => import("./index.js"),
  loadCodec: () => import("./codec/index.js"),
  loadExamples: () => import("./examples/index.js"),
  loadInference: () => import("./infer/index.js"),
  loadSampler: () => import("./sample/index.js"),
};
