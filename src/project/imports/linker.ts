import type { Problem } from "../../compat/finding.js";
import type { Document, Import, Unit } from "../../compat/format.js";
import { schemaRules } from "../../compat/schema-rules.js";
import type { FormatName } from "../../formats/index.js";
import { allBest, once, remember } from "../../text/collections.js";
import { startOf } from "../../text/source.js";
import { LimitError } from "../../text/text-error.js";
import { grouped, listOf } from "../../text/wording.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import { displayPath } from "../paths.js";
import type { Finder } from "./finder.js";
import type { Library } from "./library.js";
import type { Pins } from "./pins.js";

/** A file with everything that it imports. */
export interface Linked {
  /** Dependencies first and the file itself last; also those that cannot be parsed, or that tie. */
  readonly files: readonly ProjectFile[];
  /** Absent where there are `problems`. */
  readonly unit: Unit | undefined;
  readonly problems: readonly Problem[];
  /** Whether these matter is for the format to say. */
  readonly unresolved: readonly Import[];
}

/** An import and the files that it can mean. */
export interface Link {
  readonly wanted: Import;
  readonly files: readonly ProjectFile[];
}

const MOST_FILES = 10_000;

/** Joins the files of one snapshot by their imports. */
export class Linker {
  private readonly links = new Map<Document, readonly Link[]>();
  private readonly names = new Map<FormatName, readonly string[]>();

  constructor(
    readonly snapshot: Snapshot,
    private readonly finder: Finder,
    private readonly library: Library,
    private readonly pins: Pins,
    private readonly cwd: string,
  ) {}

  link(root: ProjectFile, format: FormatName): Linked {
    const files: ProjectFile[] = [];
    const documents = new Map<Document, readonly Link[]>();
    const [problems, unresolved]: [Problem[], Import[]] = [[], []];
    const seen = new Set<string>();

    const visit = (file: ProjectFile): void => {
      if (seen.has(file.path)) return;
      if (seen.add(file.path).size > MOST_FILES) {
        const message = `The schema and its imports are more than ${grouped(MOST_FILES)} files, which is the limit.`;
        throw new LimitError(message, startOf(root.source));
      }
      const { document, problem } = this.library.parse(file, format);
      const links = this.linksOf(file, format);
      for (const reference of file.references?.values() ?? []) visit(reference);
      for (const { wanted, files: candidates } of links) {
        if (candidates.length === 0 && !wanted.builtIn) unresolved.push(wanted);
        if (candidates.length > 1) problems.push(this.tie(wanted, candidates));
        for (const candidate of candidates) visit(candidate);
      }
      files.push(file);
      if (document) documents.set(document, links);
      else problems.push(problem);
    };
    visit(root);

    const rootDocument = problems.length === 0 ? this.library.parse(root, format).document : undefined;
    return { files, problems, unresolved, unit: rootDocument && this.unit(rootDocument, documents, format) };
  }

  /** A file's own imports. */
  linksOf(file: ProjectFile, format: FormatName): readonly Link[] {
    const { document } = this.library.parse(file, format);
    if (!document || document.imports.length === 0) return [];
    const found = file.references
      ? document.imports.map((wanted) => ({ wanted, files: [] }))
      : this.search(document, file, format);
    const given = file.references ?? this.pins.of(file, this.snapshot);
    if (given.size === 0) return found;
    return found.map((link) => {
      const { name } = link.wanted;
      const defines = (each: ProjectFile): boolean | undefined =>
        this.library.parse(each, format).document?.defines.includes(name);
      const target = given.get(name) ?? [...given.values()].find(defines);
      return target ? { ...link, files: [target] } : link;
    });
  }

  private search(document: Document, file: ProjectFile, format: FormatName): readonly Link[] {
    return remember(this.links, document, () => {
      const links = document.imports.map((wanted) => ({ wanted, files: this.candidates(wanted, file, format) }));
      const certain = once(() => new Set(links.flatMap(({ files }) => (files.length === 1 ? files : []))));
      // Equally near files that all define a name: one that is imported anyway, or else the one made for it.
      const rank = (candidate: ProjectFile, name: string): number =>
        certain().has(candidate)
          ? 2
          : +(this.library.parse(candidate, format).document?.identities.includes(name) ?? 0);
      return links.map((link) =>
        link.files.length > 1 ? { ...link, files: allBest(link.files, (each) => rank(each, link.wanted.name)) } : link,
      );
    });
  }

  private candidates({ lookups }: Import, importer: ProjectFile, format: FormatName): ProjectFile[] {
    const { finder, snapshot } = this;
    for (const lookup of lookups) {
      const found = finder.find(lookup, importer, format, snapshot);
      if (found.length > 0) return found;
    }
    const [first] = lookups;
    return first?.by === "name" ? finder.findBroken(first.name, importer, format, snapshot) : [];
  }

  private unit(root: Document, linksByDocument: ReadonlyMap<Document, readonly Link[]>, format: FormatName): Unit {
    return {
      root,
      documents: [...linksByDocument.keys()],
      imported: (from, name) => {
        const file = linksByDocument.get(from)?.find(({ wanted }) => wanted.name === name)?.files[0];
        return file && this.library.parse(file, format).document;
      },
      namesNearby: () => remember(this.names, format, () => this.finder.allNames(format, this.snapshot)),
    };
  }

  private tie({ name, span }: Import, files: readonly ProjectFile[]): Problem {
    const paths = files.map(({ path }) => displayPath(path, this.cwd)).sort();
    return {
      rule: schemaRules.unjudgeable,
      span,
      message: `${name} is defined in ${listOf(paths)}, which are equally near.`,
      fix: 'Keep one definition, or list the others under "ignore" in the config.',
    };
  }
}

export function haveSameTexts(first: Linked, second: Linked): boolean {
  const others = second.files;
  return first.files.length === others.length && first.files.every((file, index) => others[index]?.hasSameText(file));
}
