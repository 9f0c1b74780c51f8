// Discovery decides which files are schemas, in which format, and under which entry of the config. With `schemas` in
// the config its globs decide; without, a file's extension or its `$schema` does.

import picomatch from "picomatch/posix.js";
import {
  extensionAllows,
  type FormatName,
  formatByExtension,
  formatManifest,
  hasSchemaExtension,
  isDataFile,
} from "../../formats/index.js";
import { declaresSchema, formatByContent } from "../../formats/sniff.js";
import { getOrCompute } from "../../text/collections.js";
import type { Config, SchemaEntry } from "../config/config.js";
import { CONFIG_FILES } from "../config/find.js";
import { absolutePath, baseName, displayPath, isWithin } from "../files/paths.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";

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

/** Applies one config to the files of any snapshot. */
export class SchemaDiscovery {
  private readonly entries: readonly { readonly entry: SchemaEntry; readonly matches: Matcher }[];
  private readonly ignores: Matcher;
  private readonly entryByPath = new Map<string, SchemaEntry | undefined>();

  constructor(
    private readonly root: string,
    private readonly config: Config,
  ) {
    this.entries = (config.schemas ?? []).map((entry) => ({ entry, matches: compileGlobs([entry.files].flat()) }));
    this.ignores = compileGlobs((config.ignore ?? []).flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]));
  }

  /**
   * The schema at a path, if a config entry matches it. If the config has no `schemas`, falls back on `detectSchema`.
   */
  findSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    if (!this.config.schemas) return isWithin(path, this.root) ? this.detectSchema(snapshot, path) : undefined;
    return this.entryFor(path) && !this.isIgnored(path) ? this.assumeSchema(snapshot, path) : undefined;
  }

  /** The schema at a path, if the file's extension or its `$schema` marks it as one. It needs no config entry. */
  detectSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const hasExtension = hasSchemaExtension(path);
    if (!(hasExtension || isDataFile(path)) || this.isIgnored(path) || this.isToolFile(path)) return undefined;
    const file = snapshot.file(path);
    return file && (hasExtension || declaresSchema(file.source)) ? this.assumeSchema(snapshot, path) : undefined;
  }

  /** The file at a path, taken as a schema whatever it looks like. */
  assumeSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const file = snapshot.file(path);
    return file && { path, file, format: this.detectFormat(path, file), entry: this.entryFor(path) };
  }

  detectFormat(path: string, file: ProjectFile): FormatName {
    return this.entryFor(path)?.format ?? formatByExtension(path) ?? formatByContent(file.source);
  }

  /** Whether a schema of this format can import the file. */
  isImportable(path: string, format: FormatName): boolean {
    return formatManifest(format).importsAnyFile ? !TOOL_FILE.test(baseName(path)) : this.mayHold(path, format);
  }

  /** Whether the file's extension or its config entry allows it to be a schema of this format. */
  mayHold(path: string, format: FormatName): boolean {
    if (extensionAllows(path, format)) return !TOOL_FILE.test(baseName(path));
    const entry = this.entryFor(path);
    return entry !== undefined && (entry.format ?? formatByExtension(path) ?? format) === format;
  }

  /** Whether the file's extension or a config entry marks it as a schema, and it is not ignored. Reads no file. */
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
    return getOrCompute(this.entryByPath, path, () => {
      const relative = displayPath(path, this.root);
      const entry = this.entries.find(({ matches }) => matches(relative))?.entry;
      // A glob such as `*.json` does not match package.json or the config itself; only its exact path does.
      return entry && this.isToolFile(path) && ![entry.files].flat().includes(relative) ? undefined : entry;
    });
  }

  private isToolFile(path: string): boolean {
    const name = baseName(path);
    return TOOL_FILE.test(name) || CONFIG_FILES.includes(name);
  }
}

/** Compiles globs into one test. A glob that starts with `!` excludes files. Extensions match in any letter case. */
function compileGlobs(globs: readonly string[]): Matcher {
  const compile = (glob: string): RegExp => picomatch.makeRe(glob.replace(/^!?(\.\/)?/, ""), { dot: true });
  const included = globs.filter((glob) => !glob.startsWith("!")).map(compile);
  const excluded = globs.filter((glob) => glob.startsWith("!")).map(compile);
  const matches: Matcher = (path) =>
    (globs.includes(path) || included.some((pattern) => pattern.test(path))) &&
    !excluded.some((pattern) => pattern.test(path));
  return (path) =>
    matches(path) ||
    (/[A-Z]\w*$/.test(path) && matches(path.replace(/(\.schema)?\.\w+$/i, (end) => end.toLowerCase())));
}
