// Discovery decides which files are schemas, in which format, and under which entry of the config. With `schemas` in
// the config its globs decide; without, or under `discover`, a file's extension or its `$schema` does. schema-file.ts is
// what it finds, and consumer-files.ts what it leaves to named consumers.
// look-alikes.ts recognises the schemas that discovery passes over, and entry-advice.ts words the config
// that would take them in.

import picomatch from "picomatch/posix.js";
import { isCataloguePath } from "../../formats/catalogue.js";
import { formatAtPointer } from "../../formats/embedded.js";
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
import { type Buf, isProtoPath } from "../buf/index.js";
import type { Config, SchemaEntry } from "../config/config.js";
import { CONFIG_FILES } from "../config/find.js";
import { absolutePath, baseName, displayPath, isWithin } from "../files/paths.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";
import { majorVersion } from "../files/version-numbers.js";
import { consumerPaths } from "./consumer-files.js";
import type { SchemaFile } from "./schema-file.js";

const IN_TOOL_FOLDER = /(^|\/)(node_modules|\.schemas)\//;
/** A schema's text in an embedded registry, whose folder may have any name. */
const STORED_TEXT = /\/ids\/\d+-[\da-f]{12}\.[\w.]+$/;
const TOOL_FILE =
  /^(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|composer\.json|[tj]sconfig(\..+)?\.json)$/;

const NO_ENTRIES: readonly SchemaEntry[] = [];

type Matcher = (relativePath: string) => boolean;

/** Applies one config to the files of any snapshot. */
export class SchemaDiscovery {
  private readonly entries: readonly { readonly entry: SchemaEntry; readonly matches: Matcher }[];
  private readonly ignores: Matcher;
  private readonly consumerFiles: ReadonlySet<string>;
  private readonly entriesByPath = new Map<string, readonly SchemaEntry[]>();

  constructor(
    private readonly root: string,
    private readonly config: Config,
    private readonly buf?: Buf,
    private readonly isParent?: (path: string) => boolean,
  ) {
    this.entries = (config.schemas ?? []).map((entry) => ({ entry, matches: compileGlobs([entry.files].flat()) }));
    this.consumerFiles = new Set(consumerPaths(root, config.schemas ?? []));
    this.ignores = compileGlobs((config.ignore ?? []).flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]));
  }

  /** Whether files that no entry matches are schemas too, if they are plainly so. */
  get discovers(): boolean {
    return this.config.discover === true || !this.config.schemas;
  }

  get hasConsumers(): boolean {
    return this.consumerFiles.size > 0;
  }

  /** Whether the file is a named consumer's copy, and no entry makes it a schema of the project too. */
  isConsumerFile(path: string): boolean {
    return this.consumerFiles.has(path) && !this.entryFor(path);
  }

  /** The files of the named consumers that read the schemas at a path. */
  consumerPathsOf(path: string): string[] {
    return this.hasConsumers ? consumerPaths(this.root, this.entriesFor(path)) : [];
  }

  /** The schema at a path, if a config entry matches it or it is discovered. */
  findSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const entry = this.entryFor(path);
    if (!entry) return this.discovers && isWithin(path, this.root) ? this.detectSchema(snapshot, path) : undefined;
    const file = this.isLeftOut(snapshot, path) ? undefined : snapshot.file(path);
    return file && this.describe({ path, file }, entry);
  }

  findAll(snapshot: Snapshot): SchemaFile[] {
    return [...snapshot.paths()].flatMap((path) => this.findSchema(snapshot, path) ?? []);
  }

  /** The schema at a path, if the file's extension or its `$schema` marks it as one. It needs no config entry. */
  detectSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const hasExtension = hasSchemaExtension(path);
    if (!(hasExtension || isDataFile(path) || isCataloguePath(path)) || this.isToolFile(path)) return undefined;
    if (this.isLeftOut(snapshot, path) || this.isConsumerFile(path)) return undefined;
    const file = snapshot.file(path);
    return file && (hasExtension || declaresSchema(file.source)) ? this.assumeSchema(snapshot, path) : undefined;
  }

  /** The file at a path, taken as a schema whatever it looks like. Of several roots or subjects, it has the first. */
  assumeSchema(snapshot: Snapshot, path: string): SchemaFile | undefined {
    const file = snapshot.file(path);
    return file && this.describe({ path, file }, this.entryFor(path));
  }

  /** One root of a file, under an entry. */
  describe(
    { path, file }: Pick<SchemaFile, "path" | "file">,
    entry: SchemaEntry | undefined,
    root = entry?.root,
  ): SchemaFile {
    const format = this.detectFormat(path, file, entry, root);
    const isCatalogued = entry?.subject === undefined && isCataloguePath(path);
    const configured = typeof entry?.subject === "string" ? entry.subject : entry?.subject?.[0];
    const subjectTemplate = isCatalogued ? catalogueSubject(displayPath(path, this.root)) : configured;
    const versions = entry?.versions ?? (isCatalogued ? "major" : undefined);
    return format
      ? { path, file, format, entry, root, subjectTemplate, versions }
      : { path, file, format: "json", entry, root, subjectTemplate, versions, unrecognised: true };
  }

  detectFormat(
    path: string,
    file: ProjectFile,
    entry = this.entryFor(path),
    root = entry?.root,
  ): FormatName | undefined {
    const declared = entry?.format ?? formatByExtension(path);
    if (declared) return declared;
    return (root !== undefined && formatAtPointer(file.source, root)) || formatByContent(file.source);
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
    return this.ignores(relative) || IN_TOOL_FOLDER.test(relative) || STORED_TEXT.test(relative);
  }

  /** Whether the config ignores the file, or the snapshot's `buf.yaml` excludes it. */
  isLeftOut(snapshot: Snapshot, path: string): boolean {
    return this.isIgnored(path) || this.excludedBy(snapshot, path) !== undefined;
  }

  /** The `buf.yaml` that excludes a file. A glob of the config that starts inside the excluded folder overrules it. */
  excludedBy(snapshot: Snapshot, path: string): string | undefined {
    const configPath = isProtoPath(path) ? this.buf?.excludedBy(path, snapshot) : undefined;
    if (configPath === undefined) return undefined;
    const starts = this.listGlobStarts(this.entriesFor(path)).filter((start) => isWithin(path, start));
    return starts.some((start) => this.buf?.excludedBy(start, snapshot) === configPath) ? undefined : configPath;
  }

  /** Whether the file is in a folder that is ignored whatever the config says. */
  isInToolFolder(path: string): boolean {
    return IN_TOOL_FOLDER.test(displayPath(path, this.root));
  }

  /** The entries that apply to none of these schemas, each with the earlier entry that took a file from it, if any. */
  unusedEntries(schemas: readonly SchemaFile[]): { entry: SchemaEntry; shadowedBy: SchemaEntry | undefined }[] {
    const used = new Set(schemas.map(({ entry }) => entry));
    return this.entries
      .filter(({ entry }) => !used.has(entry))
      .map(({ entry, matches }) => ({
        entry,
        shadowedBy: schemas.find(({ path }) => matches(displayPath(path, this.root)))?.entry,
      }));
  }

  /** The folders in which the config's globs start. */
  globFolders(): string[] {
    return this.listGlobStarts(this.config.schemas ?? []);
  }

  entryFor(path: string): SchemaEntry | undefined {
    return this.entriesFor(path)[0];
  }

  /** The entries that have a say in a file: those that pick a root of it, up to the first one that picks none. */
  entriesFor(path: string): readonly SchemaEntry[] {
    if (this.entries.length === 0) return NO_ENTRIES;
    return getOrCompute(this.entriesByPath, path, () => {
      const relative = displayPath(path, this.root);
      const found: SchemaEntry[] = [];
      for (const { entry, matches } of this.entries) {
        if (!matches(relative)) continue;
        // A glob such as `*.json` does not match package.json or the config itself; only its exact path does.
        if (!this.isToolFile(path) || [entry.files].flat().includes(relative)) found.push(entry);
        if (entry.root === undefined) break;
      }
      return found;
    });
  }

  /** Whether the file belongs to a package manager, a compiler or this program, whatever it looks like. */
  isToolFile(path: string): boolean {
    const name = baseName(path);
    return TOOL_FILE.test(name) || CONFIG_FILES.includes(name) || this.isParent?.(path) === true;
  }

  private listGlobStarts(entries: readonly SchemaEntry[]): string[] {
    const globs = entries.flatMap(({ files }) => files).filter((glob) => !glob.startsWith("!"));
    return [...new Set(globs.map((glob) => absolutePath(this.root, picomatch.scan(glob).base)))];
  }
}

/**
 * The subject of a catalogue's file is `vendor.name`. A registry would compare a later major version with the first, so
 * each of those has a subject of its own, such as `vendor.name.v2`.
 */
function catalogueSubject(relativePath: string): string {
  const depth = relativePath.split("/").length - 1;
  const name = depth >= 3 ? "{dir3}.{dir2}" : depth === 2 ? "{dir2}" : "{dir}";
  return majorVersion(relativePath) === "1" ? name : `${name}.v{major}`;
}

/** Compiles globs into one test. A glob that starts with `!` excludes files. Extensions match in any letter case. */
function compileGlobs(globs: readonly string[]): Matcher {
  if (globs.length === 0) return () => false;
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
