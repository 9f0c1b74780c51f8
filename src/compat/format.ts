import type { Source, Span } from "../text/source.js";
import type { Mismatch, Problem, RuleInfo } from "./finding.js";
import type { Element } from "./outline.js";
import type { RuleContext, Sides } from "./rule.js";
import type { Table } from "./table.js";

/** Everything that the rest of the program knows about a schema format. No method does I/O. */
export interface Format<Doc extends Document = Document, Schema = unknown> {
  readonly rules: readonly RuleInfo[];
  /** Reads one file by itself. Throws a `TextError` where the text cannot be parsed. */
  parse(source: Source): Doc;
  /** Makes a schema of a file and its imports. The schema is absent when a problem prevents it. */
  build(unit: Unit<Doc>, validation: Validation): Built<Schema>;
  /** The one question: can this reader read what that writer wrote? */
  check(pair: Sides<Schema>, context: RuleContext): Mismatch[];
  /** What happens to the values where the registry does not look. No verdict depends on it. */
  risks(pair: Sides<Schema>, context: RuleContext): Mismatch[];
  /** What an edit does to versions before the last. It touches `older` only if the edit is of a kind that can. */
  risksInHistory(timeline: Timeline<Schema>, context: RuleContext): Recollection<Schema>[];
  /** The columns that a sink makes of the schema. */
  table(schema: Schema): Table;
  outline(schema: Schema): Element;
  /** The file's text, free of layout and of the order of keys. */
  normalise(document: Doc): string;
  /** The text that a registry stores for a valid schema, and by which it tells one from another. */
  reprint(schema: Schema, unit: Unit<Doc>, normalize: boolean): string;
  /** Where a registry takes a schema with references for the same as one that spells them out: a text that both share. */
  inlined?(schema: Schema): string;
  /** A quick test that holds for every text which imports `target`. It spares parsing the others. */
  importerTest(target: { readonly source: Source }): (text: string) => boolean;
  /** For formats that import by name: finds the files that may define one, without parsing them. */
  readonly names?: NameScanner;
}

export interface Timeline<Schema> {
  readonly after: Schema;
  readonly before: Schema;
  /** The versions before `before`, newest first. Each step may cost a read from git. */
  readonly older: Iterable<Schema>;
}

/** A mismatch between the candidate and one version of its history. */
export interface Recollection<Schema> extends Mismatch {
  readonly version: Schema;
}

export interface NameScanner {
  keyOf(name: string): string;
  /** At least the keys of the names that `source` defines. */
  keysIn(source: Source): Iterable<string>;
  /** A quicker test for one key, which is true at least where `keysIn` has it. */
  testFor?(key: string): (source: Source) => boolean;
}

/** A registry holds new schemas to stricter rules than those that it has stored. Other tools' data needs laxer ones yet. */
export type Validation = "new" | "stored" | "decoding";

export interface Built<Schema> {
  readonly schema?: Schema;
  readonly problems: readonly Problem[];
}

export interface Document {
  readonly source: Source;
  readonly imports: readonly Import[];
  /** The names by which other files can import this one. */
  readonly defines: readonly string[];
  /** The full name of the root type. */
  readonly rootName: string | undefined;
  /** What stays the same when the file moves: full names or an `$id`. */
  readonly identities: readonly string[];
}

export interface Import {
  /** The name of the reference in a registry: the import string, the Avro full name, the `$ref`. */
  readonly name: string;
  readonly span: Span;
  /** Tried in order, until one finds a file. */
  readonly lookups: readonly Lookup[];
  /** The registry supplies this import itself, so a project needs no file for it. */
  readonly builtIn?: boolean;
}

export type Lookup =
  | { readonly by: "name"; readonly name: string }
  | { readonly by: "relative-path" | "search-path"; readonly path: string };

/** A file with all that it imports, directly or not. */
export interface Unit<Doc extends Document = Document> {
  readonly root: Doc;
  /** Each file once, dependencies before their dependants; the root is last. */
  readonly documents: readonly Doc[];
  imported(from: Doc, name: string): Doc | undefined;
  /** Names defined anywhere in the project. Slow: only for suggesting one in an error. */
  namesNearby(): Iterable<string>;
}
