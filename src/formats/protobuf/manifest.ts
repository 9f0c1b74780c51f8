import type { FormatManifest } from "../shared/manifest.js";

export const manifest: FormatManifest = {
  title: "Protobuf",
  schemaType: "PROTOBUF",
  extension: ".proto",
  unsupportedForms: ["ignore_extensions"],
  sniffer: { confidence: "certain", matches: ({ text }) => /^\s*syntax\s*=\s*["']proto/m.test(text) },
  loadFormat: () => import("./index.js"),
  loadCodec: () => import("./codec/index.js"),
  loadExamples: () => import("./examples/index.js"),
  loadInference: () => import("./infer/index.js"),
};
