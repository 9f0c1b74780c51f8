import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Document, Format, ReadOptions } from "../../compat/format.js";
import { diagnoseTextError, schemaRules } from "../../compat/schema-rules.js";
import { type FormatName, loadFormat as loadRegistryFormat } from "../../formats/index.js";
import { getOrCompute } from "../../text/collections.js";
import { fileStart } from "../../text/source.js";
import { TextError } from "../../text/text-error.js";
import type { ProjectFile } from "../files/snapshot.js";

export type Parsed =
  | { readonly document: Document; readonly diagnostic?: undefined }
  | { readonly document?: undefined; readonly diagnostic: Diagnostic };

/** Holds the loaded formats, and parses each file once. `load` must come first, so that parsing can be synchronous. */
export class ParseCache {
  private readonly formats = new Map<FormatName, Format>();
  private readonly parsed = new Map<string, Map<ProjectFile, Parsed>>();

  constructor(private readonly loadFormat = loadRegistryFormat) {}

  async load(names: Iterable<FormatName>): Promise<void> {
    for (const name of new Set(names)) this.formats.set(name, await this.loadFormat(name));
  }

  has(name: FormatName): boolean {
    return this.formats.has(name);
  }

  format(name: FormatName): Format {
    const format = this.formats.get(name);
    if (!format) throw new Error(`The ${name} format was used before it was loaded.`);
    return format;
  }

  parse(file: ProjectFile, name: FormatName, options?: ReadOptions): Parsed {
    // Fast path: an import has no options, and is asked for by each schema that leads to it.
    return (options ? undefined : this.parsed.get(name)?.get(file)) ?? this.findOrParse(file, name, options);
  }

  private findOrParse(file: ProjectFile, name: FormatName, { root, stringType }: ReadOptions = {}): Parsed {
    const options = root === undefined && stringType === undefined ? undefined : { root, stringType };
    const key = options ? JSON.stringify([name, options]) : name;
    const byFile = getOrCompute(this.parsed, key, () => new Map<ProjectFile, Parsed>());
    return getOrCompute(byFile, file, () => parseFile(file, this.format(name), options));
  }
}

function parseFile({ source, failure }: ProjectFile, format: Format, options: ReadOptions | undefined): Parsed {
  if (failure)
    return { diagnostic: { rule: schemaRules.unjudgeable, span: fileStart(source), message: `The file ${failure}.` } };
  try {
    const document = format.parse(source, options);
    if (options?.root === undefined || document.readOptions) return { document };
    const message = `${options.root} is given as the root, but a file of this format is one schema, and has no roots.`;
    return { diagnostic: diagnoseTextError(new TextError(message, fileStart(source), "Leave out the root.")) };
  } catch (error) {
    if (error instanceof TextError) return { diagnostic: diagnoseTextError(error) };
    throw error;
  }
}
