import picomatch from "picomatch/posix.js";
import { type FormatName, formatByExtension, importsAnyFile, isDataFile, nameAllows } from "../formats/index.js";
import { declaresJsonSchema, formatByContent } from "../formats/sniff.js";
import { remember } from "../text/collections.js";
import type { Config, SchemaEntry } from "./config/config.js";
import { CONFIG_FILES } from "./config/find.js";
import type { ProjectFile, Snapshot } from "./files/snapshot.js";
import { absolutePath, baseName, displayPath, isWithin } from "./paths.js";

/** A file that is a schema, in one snapshot. */
export interface SchemaFile {
  readonly path: string;
  readonly file: ProjectFile;
  readonly format: FormatName;
  readonly entry: SchemaEntry | undefined;
}

const IN_TOOL_FOLDER = /(^|\/)(node_modules|\.schemas)\//;
const TOOL_FILE =
  /^(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|composer\.json|[tj]sconfig(\..+)?\.json)$/;

type Matcher = (relativePath: string) => boolean;

/** Knows which files are schemas, in which format, and under which entry of the config. */
export class Catalog {
  private readonly entries: readonly { readonly entry: SchemaEntry; readonly matches: Matcher }[];
  private readonly ignores: Matcher;
  private readonly entryByPath = new Map<string, SchemaEntry | undefined>();

  constructor(
    private readonly root: string,
    private readonly config: Config,
  ) {
    this.entries = (config.schemas ?? []).map((entry) => ({ entry, matches: matcherOf([entry.files].flat()) }));
    this.ignores = matcherOf((config.ignore ?? []).flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]));
  }

  /** The schema at a path, if the config or, where that lists none, the file's name or text says that it is one. */
  find(snapshot: Snapshot, path: string): SchemaFile | undefined {
    if (!this.config.schemas) return isWithin(path, this.root) ? this.recognise(snapshot, path) : undefined;
    return this.entryFor(path) && !this.isIgnored(path) ? this.take(snapshot, path) : undefined;
  }

  /** The schema at a path, if the file is plainly one. */
  recognise(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const named = formatByExtension(path) !== undefined || /\.schema\.ya?ml$/i.test(path);
    if (!(named || isDataFile(path)) || this.isIgnored(path) || this.isToolFile(path)) return undefined;
    const file = snapshot.file(path);
    return file && (named || declaresJsonSchema(file.source)) ? this.take(snapshot, path) : undefined;
  }

  /** The file at a path, taken as a schema whatever it looks like. */
  take(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const file = snapshot.file(path);
    return file && { path, file, format: this.formatOf(path, file), entry: this.entryFor(path) };
  }

  formatOf(path: string, file: ProjectFile): FormatName {
    return this.entryFor(path)?.format ?? formatByExtension(path) ?? formatByContent(file.source);
  }

  /** Whether a schema of this format can import the file. */
  isImportable(path: string, format: FormatName): boolean {
    return importsAnyFile(format) ? !TOOL_FILE.test(baseName(path)) : this.mayHold(path, format);
  }

  /** Whether the file's name or the config lets it be of this format. */
  mayHold(path: string, format: FormatName): boolean {
    if (nameAllows(path, format)) return !TOOL_FILE.test(baseName(path));
    const entry = this.entryFor(path);
    return entry !== undefined && (entry.format ?? formatByExtension(path) ?? format) === format;
  }

  /** Whether the path alone marks the file as a schema that the project cares for. */
  isDeclared(path: string): boolean {
    return (formatByExtension(path) !== undefined || this.entryFor(path) !== undefined) && !this.isIgnored(path);
  }

  isIgnored(path: string): boolean {
    const relative = displayPath(path, this.root);
    return this.ignores(relative) || IN_TOOL_FOLDER.test(relative);
  }

  /** The entries of the config that apply to none of these schemas. */
  unusedEntries(schemas: readonly SchemaFile[]): SchemaEntry[] {
    const used = new Set(schemas.map(({ entry }) => entry));
    return this.entries.map(({ entry }) => entry).filter((entry) => !used.has(entry));
  }

  /** The folders in which the config's globs start. */
  globFolders(): string[] {
    const globs = this.entries.flatMap(({ entry }) => entry.files).filter((glob) => !glob.startsWith("!"));
    return [...new Set(globs.map((glob) => absolutePath(this.root, picomatch.scan(glob).base)))];
  }

  entryFor(path: string): SchemaEntry | undefined {
    if (this.entries.length === 0) return undefined;
    return remember(this.entryByPath, path, () => {
      const relative = displayPath(path, this.root);
      const entry = this.entries.find(({ matches }) => matches(relative))?.entry;
      // `*.json` is not meant to make a schema of the config itself.
      return entry && this.isToolFile(path) && ![entry.files].flat().includes(relative) ? undefined : entry;
    });
  }

  private isToolFile(path: string): boolean {
    const name = baseName(path);
    return TOOL_FILE.test(name) || CONFIG_FILES.includes(name);
  }
}

/** A glob that starts with `!` takes files out again. Extensions match in any letter case. */
function matcherOf(globs: readonly string[]): Matcher {
  const compile = (glob: string): RegExp => picomatch.makeRe(glob.replace(/^!?(\.\/)?/, ""), { dot: true });
  const wanted = globs.filter((glob) => !glob.startsWith("!")).map(compile);
  const unwanted = globs.filter((glob) => glob.startsWith("!")).map(compile);
  const matches: Matcher = (path) =>
    (globs.includes(path) || wanted.some((pattern) => pattern.test(path))) &&
    !unwanted.some((pattern) => pattern.test(path));
  return (path) =>
    matches(path) ||
    (/[A-Z]\w*$/.test(path) && matches(path.replace(/(\.schema)?\.\w+$/i, (end) => end.toLowerCase())));
}
