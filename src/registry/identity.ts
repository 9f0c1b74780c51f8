import { createHash } from "node:crypto";
import { type Bundle, unitOf } from "../compat/bundle.js";
import { isBreaking, type Problem } from "../compat/finding.js";
import type { Format, Validation } from "../compat/format.js";
import { problemFrom } from "../compat/schema-rules.js";
import { TextError } from "../text/text-error.js";
import { compareText } from "../text/wording.js";
import type { Metadata, Reference, SchemaText } from "./registry.js";

/* When two schemas are the same, by Confluent's rules. */

export type Reading = Readable | { readonly problems: readonly Problem[] };

export interface Readable {
  readonly model: unknown;
  reprint(normalize?: boolean): string;
}

export function readBundle(format: Format, bundle: Bundle, validation: Validation): Reading {
  try {
    const unit = unitOf(format, bundle);
    const { schema: model, problems } = format.build(unit, validation);
    if (model) return { model, reprint: (normalize = false) => format.reprint(model, unit, normalize) };
    return { problems: problems.some(isBreaking) ? problems.filter(isBreaking) : problems };
  } catch (error) {
    if (error instanceof TextError) return { problems: [problemFrom(error)] };
    throw error;
  }
}

/** The MD5 by which Confluent knows a schema. `text` must be the reprinted one. */
export function guidOf({ text, references, metadata }: Omit<SchemaText, "format">): string {
  const hash = createHash("md5").update(text);
  for (const { name, subject, version } of references) {
    const number = Buffer.alloc(4);
    number.writeInt32BE(version);
    hash.update(name).update(subject).update(number);
  }
  for (const word of wordsOf(metadata)) hash.update(word);
  return hash.digest("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function wordsOf(metadata: Metadata = {}): string[] {
  const flatten = (value: unknown): string[] => {
    if (typeof value !== "object" || value === null) return value === undefined ? [] : [String(value)];
    if (Array.isArray(value)) return value.map(String).sort();
    return Object.entries(value)
      .sort(([a], [b]) => compareText(a, b))
      .flatMap(([key, inner]) => [key, ...flatten(inner)]);
  };
  return [metadata.tags, metadata.properties, metadata.sensitive].flatMap(flatten);
}

export function normalizedReferences(references: readonly Reference[]): Reference[] {
  const distinct = new Map(references.map((each) => [JSON.stringify([each.name, each.subject, each.version]), each]));
  return [...distinct.values()].sort((a, b) => compareText(a.subject, b.subject) || a.version - b.version);
}
