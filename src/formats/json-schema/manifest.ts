import { asString, getMember, type JsonNode } from "../../text/json-tree.js";
import type { Source } from "../../text/source.js";
import type { FormatManifest } from "../shared/manifest.js";

export const manifest: FormatManifest = {
  title: "JSON Schema",
  schemaType: "JSON",
  extension: ".schema.json",
  storedExtension: ".json",
  hasJsonSyntax: true,
  importsAnyFile: true,
  hasPolicy: true,
  // No keyword is required of a JSON Schema, so any text that no other format claims may be one.
  sniffer: { confidence: "fallback", matches: () => true },
  declaresSchema: namesDraft,
  loadFormat: () => import("./index.js"),
  loadCodec: () => import("./codec/index.js"),
  loadExamples: () => import("./examples/index.js"),
  loadInference: () => import("./infer/index.js"),
};

const DRAFT = /json-schema\.org\\?\/(draft|schema)/;

/** Whether the root's `$schema` names a JSON Schema draft. */
function namesDraft({ text }: Source, parse: () => JsonNode | undefined): boolean {
  if (!DRAFT.test(text)) return false;
  const root = parse();
  if (root) return DRAFT.test(asString(getMember(root, "$schema")) ?? "");
  // A syntax error must not hide a schema. Without a tree, a `$schema` with little indentation counts as the root's.
  return /(?:^\{\s*|^ {0,4}|^\t)["']?\$schema["']?\s*:\s*["']?https?:[\\/]+json-schema\.org/m.test(text);
}
