import { asString, getMember, type JsonNode } from "../../text/json-tree.js";
import type { Source } from "../../text/source.js";
import { dataSyntax } from "../../text/syntax.js";
import type { FormatManifest } from "../shared/manifest.js";
import { isProtocol } from "./schema/protocol.js";

export const manifest: FormatManifest = {
  title: "Avro",
  schemaType: "AVRO",
  extension: ".avsc",
  declarationExtensions: [".avdl", ".avpr"],
  hasJsonSyntax: true,
  importsByTypeName: true,
  sniffer: { confidence: "likely", matches: looksLikeAvro },
  resemblesSchema: definesNamedType,
  loadFormat: () => import("./index.js"),
  loadCodec: () => import("./codec/index.js"),
  loadExamples: () => import("./examples/index.js"),
  loadInference: () => import("./infer/index.js"),
  loadSampler: () => import("./sample/index.js"),
};

/** The text starts with a list or a comment, or has a named type or a protocol somewhere. */
const MAY_BE_AVRO = /^\s*[[/]|["']type["']\s*:\s*["'](record|enum|fixed)["']|"protocol"\s*:/;
const RECORD = /["']type["']\s*:\s*["']record["']/;

/** Whether the root is a union, a named type or a protocol. In a registry's reply it may also be the name of a primitive. */
function looksLikeAvro(source: Source, parse: () => JsonNode | undefined): boolean {
  if (!MAY_BE_AVRO.test(source.text) && dataSyntax(source).quotesNames && !source.reply) return false;
  const root = parse();
  // A broken file must keep its format, or the schemas that import it would miss the syntax error.
  if (!root) return RECORD.test(source.text);
  if (root.kind === "array" || (source.reply && root.kind === "string")) return true;
  return isNamedType(root) || isProtocol(root);
}

/** Whether the root is a named type, a protocol or a list with a named type. Other lists are far more often data than unions. */
function definesNamedType({ text }: Source, parse: () => JsonNode | undefined): boolean {
  if (!/\btype["']?\s*:\s*["']?(record|error|enum|fixed)\b/.test(text)) return false;
  const root = parse();
  if (!root) return RECORD.test(text) && /["']fields["']/.test(text);
  if (isProtocol(root)) return true;
  const hasBody = (node: JsonNode): boolean => ["fields", "symbols", "size"].some((key) => getMember(node, key));
  return (root.kind === "array" ? root.items : [root]).some((node) => isNamedType(node) && hasBody(node));
}

function isNamedType(node: JsonNode): boolean {
  return (
    ["record", "enum", "fixed"].includes(asString(getMember(node, "type")) ?? "") &&
    getMember(node, "name") !== undefined
  );
}
