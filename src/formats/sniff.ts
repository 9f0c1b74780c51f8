import type { JsonNode } from "../text/json-tree.js";
import { parseData } from "../text/parse-data.js";
import type { Source } from "../text/source.js";
import { ignoreTextError } from "../text/text-error.js";
import { FORMAT_NAMES, type FormatName, formatBySchemaType, formatManifest } from "./index.js";
import type { Confidence } from "./shared/manifest.js";

const MOST_CONFIDENT_FIRST: readonly Confidence[] = ["certain", "likely", "fallback"];

/** Detects the format of a schema whose file name does not tell it. */
export function formatByContent(source: Source): FormatName {
  const declared = formatBySchemaType(source.reply?.schemaType?.toUpperCase());
  if (declared) return declared;
  for (const confidence of MOST_CONFIDENT_FIRST) {
    for (const name of FORMAT_NAMES) {
      const { sniffer } = formatManifest(name);
      if (sniffer.confidence === confidence && sniffer.matches(source, () => tryParse(source))) return name;
    }
  }
  throw new Error("No format is the fallback for an unrecognised text.");
}

/** Whether a JSON or YAML file declares itself to be a schema, as with a `$schema` keyword. */
export function declaresSchema(source: Source): boolean {
  return FORMAT_NAMES.some((name) => formatManifest(name).declaresSchema?.(source, () => tryParse(source)));
}

function tryParse(source: Source): JsonNode | undefined {
  return ignoreTextError(() => parseData(source, { comments: true, textAfterRoot: true }));
}
