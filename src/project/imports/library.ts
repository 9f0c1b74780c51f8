import type { Problem } from "../../compat/finding.js";
import type { Document, Format } from "../../compat/format.js";
import { problemFrom, schemaRules } from "../../compat/schema-rules.js";
import { type FormatName, loadFormat } from "../../formats/index.js";
import { remember } from "../../text/collections.js";
import { startOf } from "../../text/source.js";
import { TextError } from "../../text/text-error.js";
import type { ProjectFile } from "../files/snapshot.js";

export type Parsed =
  | { readonly document: Document; readonly problem?: undefined }
  | { readonly document?: undefined; readonly problem: Problem };

/** The formats in use, and each file parsed once. */
export class Library {
  private readonly formats = new Map<FormatName, Format>();
  private readonly parsed = new Map<FormatName, Map<ProjectFile, Parsed>>();

  async load(names: Iterable<FormatName>): Promise<void> {
    for (const name of new Set(names)) this.formats.set(name, await loadFormat(name));
  }

  has(name: FormatName): boolean {
    return this.formats.has(name);
  }

  format(name: FormatName): Format {
    const format = this.formats.get(name);
    if (!format) throw new Error(`The ${name} format was used before it was loaded.`);
    return format;
  }

  parse(file: ProjectFile, name: FormatName): Parsed {
    const byFile = remember(this.parsed, name, () => new Map<ProjectFile, Parsed>());
    return remember(byFile, file, () => parseFile(file, this.format(name)));
  }
}

function parseFile({ source, failure }: ProjectFile, format: Format): Parsed {
  if (failure)
    return { problem: { rule: schemaRules.unjudgeable, span: startOf(source), message: `The file ${failure}.` } };
  try {
    return { document: format.parse(source) };
  } catch (error) {
    if (error instanceof TextError) return { problem: problemFrom(error) };
    throw error;
  }
}
