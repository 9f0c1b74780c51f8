import type { Document, Format, Unit } from "../../compat/format.js";
import { decodeSource } from "../../text/decode.js";
import type { Source } from "../../text/source.js";

/** A schema's text, alone or with the texts that it imports. */
export type SchemaInput =
  | string
  | {
      readonly text: string;
      /** By the name that a registry reference has: the import path, the Avro full name or the `$ref`. */
      readonly references?: Readonly<Record<string, string>> | ReadonlyMap<string, string>;
    };

/** A schema, named as the caller passed it: "schema", "after" or "before[2]". */
export interface NamedText {
  readonly name: string;
  readonly text: string;
  readonly references: ReadonlyMap<string, string>;
}

/** The folder that the texts are taken to be in, so that a finding's `file` is the name of its text. */
export const TEXT_FOLDER = "/";

/** Parses the root and the references that it reaches. Throws a `TextError` where one cannot be parsed. */
export function linkTexts(format: Format, source: Source, references: ReadonlyMap<string, string>): Unit {
  const byName = new Map<string, Document>();
  const documents: Document[] = [];
  const addWithImports = (document: Document): Document => {
    for (const { name } of document.imports) {
      const text = references.get(name);
      if (text === undefined || byName.has(name)) continue;
      const imported = format.parse(toSource(name, text));
      byName.set(name, imported);
      addWithImports(imported);
    }
    documents.push(document);
    return document;
  };
  const root = addWithImports(format.parse({ ...source, isPathLabel: true }));
  return { root, documents, imported: (_, name) => byName.get(name), namesNearby: () => references.keys() };
}

export function toSource(name: string, text: string): Source {
  return decodeSource(`${TEXT_FOLDER}${name}`, Buffer.from(text));
}
