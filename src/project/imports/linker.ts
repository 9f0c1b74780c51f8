import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Document, Import, ReadOptions, Unit } from "../../compat/format.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { type FormatName, formatManifest } from "../../formats/index.js";
import { getOrCompute, highestScoring } from "../../text/collections.js";
import { fileStart } from "../../text/source.js";
import { LimitError } from "../../text/text-error.js";
import { formatCount, joinList } from "../../text/wording.js";
import { displayPath } from "../files/paths.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import { inNaturalOrder } from "../files/version-numbers.js";
import { areCopies } from "./copies.js";
import type { ImportResolver } from "./import-resolver.js";
import type { ParseCache } from "./parse-cache.js";
import type { Pins } from "./pins.js";

/** A file with everything that it imports. */
export interface Linked {
  /**
   * Dependencies first and the file itself last. Includes unparsable files and each candidate of an ambiguous import.
   */
  readonly files: readonly ProjectFile[];
  /** Absent if there are any `diagnostics`. */
  readonly unit: Unit | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** The imports for which no file was found. The format decides whether that is an error. */
  readonly unresolved: readonly Import[];
}

/** An import, and the files that it may refer to: none if it is unresolved, several if it is ambiguous. */
export interface Link {
  readonly dependency: Import;
  readonly files: readonly ProjectFile[];
}

const MAX_FILES = 10_000;

/** Follows the imports between the files of one snapshot. */
export class Linker {
  private readonly links = new Map<Document, readonly Link[]>();
  private readonly names = new Map<FormatName, readonly string[]>();

  constructor(
    readonly snapshot: Snapshot,
    private readonly importResolver: ImportResolver,
    private readonly parseCache: ParseCache,
    private readonly pins: Pins,
    private readonly cwd: string,
  ) {}

  /** `options` say how the file itself is read. Its imports are read whole. */
  link(root: ProjectFile, format: FormatName, options?: ReadOptions): Linked {
    const files: ProjectFile[] = [];
    const documents = new Map<Document, readonly Link[]>();
    const diagnostics: Diagnostic[] = [];
    const unresolved: Import[] = [];
    const seen = new Set<string>();

    const visit = (file: ProjectFile, own?: ReadOptions): Document | undefined => {
      if (seen.add(file.path).size > MAX_FILES) {
        const message = `The schema and its imports are more than ${formatCount(MAX_FILES)} files, which is the limit.`;
        throw new LimitError(message, fileStart(root.source));
      }
      const { document, diagnostic } = this.parseCache.parse(file, format, own);
      const links = this.linkDocument(document, file, format);
      if (file.references) for (const each of file.references.values()) if (!seen.has(each.path)) visit(each);
      for (const { dependency, files: candidates } of links) {
        if (candidates.length === 0 && !dependency.builtIn) unresolved.push(dependency);
        if (candidates.length > 1) diagnostics.push(this.ambiguousImport(dependency, candidates));
        for (const each of candidates) if (!seen.has(each.path)) visit(each);
      }
      files.push(file);
      if (document) documents.set(document, links);
      else diagnostics.push(diagnostic);
      return document;
    };
    const document = visit(root, options);
    const unit = document && diagnostics.length === 0 ? this.unit(document, documents, format) : undefined;
    return { files, diagnostics, unresolved, unit };
  }

  /** A file's direct imports. A pin, or a stored schema's reference, takes precedence over the project's files. */
  linksOf(file: ProjectFile, format: FormatName, options?: ReadOptions): readonly Link[] {
    return this.linkDocument(this.parseCache.parse(file, format, options).document, file, format);
  }

  private linkDocument(document: Document | undefined, file: ProjectFile, format: FormatName): readonly Link[] {
    if (!document || document.imports.length === 0) return [];
    const found = file.references
      ? document.imports.map((dependency) => ({ dependency, files: [] }))
      : getOrCompute(this.links, document, () => this.resolveImports(document, file, format));
    const references = file.references ?? this.pins.filesFor(file);
    if (references.size === 0) return found;
    return found.map((link) => {
      const { name } = link.dependency;
      const defines = (each: ProjectFile): boolean | undefined =>
        this.parseCache.parse(each, format).document?.defines.includes(name);
      const target = references.get(name) ?? [...references.values()].find(defines);
      return target ? { ...link, files: [target] } : link;
    });
  }

  private resolveImports(document: Document, file: ProjectFile, format: FormatName): readonly Link[] {
    const links = document.imports.map((dependency) => ({
      dependency,
      files: this.findCandidates(dependency, file, format),
    }));
    if (links.every(({ files }) => files.length <= 1)) return links;
    const unambiguous = new Set(links.flatMap(({ files }) => (files.length === 1 ? files : [])));
    // Among equally near files that define a name, prefer one that is imported anyway, then one that defines it at
    // its top level.
    const rank = (candidate: ProjectFile, name: string): number =>
      unambiguous.has(candidate)
        ? 2
        : +(this.parseCache.parse(candidate, format).document?.identities.includes(name) ?? 0);
    return links.map((link) => {
      if (link.files.length <= 1) return link;
      const best = highestScoring(link.files, (each) => rank(each, link.dependency.name));
      return { ...link, files: this.withoutCopies(best, format) };
    });
  }

  /** One of the files, if all are copies. Two definitions of a named type stay a tie, since a compiler refuses them too. */
  private withoutCopies(files: readonly ProjectFile[], format: FormatName): readonly ProjectFile[] {
    const [first, ...others] = files.toSorted(inNaturalOrder);
    if (!first || formatManifest(format).importsByTypeName) return files;
    const isCopy = (other: ProjectFile): boolean =>
      areCopies([first, other], format, this.parseCache, (each, from) => this.findCandidates(each, from, format));
    return others.every(isCopy) ? [first] : files;
  }

  private findCandidates({ lookups }: Import, importer: ProjectFile, format: FormatName): ProjectFile[] {
    const { importResolver, snapshot } = this;
    for (const lookup of lookups) {
      const found = importResolver.find(lookup, importer, format, snapshot);
      if (found.length > 0) return found;
    }
    const [first] = lookups;
    return first?.by === "name" ? importResolver.findBroken(first.name, importer, format, snapshot) : [];
  }

  private unit(root: Document, linksByDocument: ReadonlyMap<Document, readonly Link[]>, format: FormatName): Unit {
    return {
      root,
      documents: [...linksByDocument.keys()],
      imported: (from, name) => {
        const file = linksByDocument.get(from)?.find(({ dependency }) => dependency.name === name)?.files[0];
        if (file?.source === root.source) return root;
        return file && this.parseCache.parse(file, format).document;
      },
      namesNearby: () => getOrCompute(this.names, format, () => this.importResolver.allNames(format, this.snapshot)),
    };
  }

  private ambiguousImport({ name, span }: Import, files: readonly ProjectFile[]): Diagnostic {
    const paths = files.map(({ path }) => displayPath(path, this.cwd)).sort();
    return {
      rule: schemaRules.unjudgeable,
      span,
      message: `${name} is defined in ${joinList(paths)}, which are equally near.`,
      fix: 'Keep one definition, or list the others under "ignore" in the config.',
    };
  }
}

export function haveSameTexts(first: Linked, second: Linked): boolean {
  const others = second.files;
  return first.files.length === others.length && first.files.every((file, index) => others[index]?.hasSameText(file));
}
