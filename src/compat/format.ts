import type { Source, Span } from "../text/source.js";
import type { ConsumerContext, ConsumerProblem, ConsumerSchemas } from "./consumer-problem.js";
import type { Diagnostic, Mismatch, RuleInfo } from "./diagnostic.js";
import type { Dialect } from "./dialect.js";
import type { EditContext } from "./edit-risks.js";
import type { Linter } from "./lint-rule.js";
import type { Element } from "./outline.js";
import type { ReaderWriter, RuleContext } from "./rule.js";
import type { Table } from "./table.js";

/** Everything that the rest of the program knows about a schema format. No method does I/O. */
export interface Format<Doc extends Document = Document, Schema = unknown> {
  readonly rules: readonly RuleInfo[];
  /** Reads one file by itself. Throws a `TextError` where the text cannot be parsed, or has no such root. */
  parse(source: Source, options?: ReadOptions): Doc;
  /**
   * Makes a schema of a file and its imports. The schema is absent if it is invalid in the dialect, which is Confluent's
   * unless one is given, or if it hits a limit. Schemas are compared only in the dialect that they were built in.
   */
  build(unit: Unit<Doc>, validation: Validation, dialect?: Dialect): BuildResult<Schema>;
  /** The registry's question: can this reader read what that writer wrote? A breaking mismatch means no. */
  check(pair: ReaderWriter<Schema>, context: RuleContext): Mismatch[];
  /** Values that the reader loses or misreads although the registry accepts the change. No verdict depends on it. */
  risks(pair: ReaderWriter<Schema>, context: RuleContext): Mismatch[];
  /** Risks against versions before the last, such as a reused name. It iterates `older` only after such an edit. */
  risksInHistory(timeline: SchemaHistory<Schema>, context: RuleContext): HistoryRisk<Schema>[];
  /** Risks of the edit itself, such as other bytes for the same key. They are looked for whatever the level. */
  editRisks(pair: ReaderWriter<Schema>, context: EditContext): Mismatch[];
  /** What really happens to the writer's messages in one consumer, whose schema may have only the fields that it uses. */
  consumerProblems(schemas: ConsumerSchemas<Schema>, context: ConsumerContext): ConsumerProblem[];
  readonly linter: Linter<Schema>;
  /** The columns that a JDBC sink would create for the schema. */
  sinkTable(schema: Schema): Table;
  /** The schema as a tree of named elements, for `diff`. */
  outline(schema: Schema): Element;
  /** The fields whose names a registry checks against the reserved ones. */
  topLevelFields(schema: Schema): NamedField[];
  /** The file's text in one fixed layout and key order, for `diff --unified`. */
  normalise(document: Doc): string;
  /**
   * The text that is sent to a registry: the author's own, where a registry takes that. Throws a `TextError` if the
   * text has to be printed from the schema, and the schema is invalid.
   */
  print(unit: Unit<Doc>, options?: PrintOptions): string;
  /** The text that a registry stores for a valid schema, and compares to find duplicates. */
  reprint(schema: Schema, unit: Unit<Doc>, normalize: boolean, dialect?: Dialect): string;
  /** The text with references inlined, for a format in which a registry treats both forms as the same schema. */
  inlined?(schema: Schema): string;
  /** Where a registry's API also has a binary form of a schema: that form, in base64. Its code is loaded on first use. */
  serialize?(schema: Schema): Promise<string>;
  /** The schema text that `serialize` would turn into this, or `undefined` if this is not the binary form. */
  deserialize?(submitted: string): Promise<string | undefined>;
  /** A cheap text test that is true for every file that imports `target`, so that the other files need no parsing. */
  importerTest(target: { readonly source: Source }): (text: string) => boolean;
  /** For formats that import by name: finds the files that may define one, without parsing them. */
  readonly names?: NameScanner;
}

export interface NamedField {
  readonly name: string;
  /** As a finding gives it: `Order.email`. */
  readonly path: string;
  readonly span: Span;
}

/** Which schema of a file is meant, and how it is read. The options apply to that file, and not to its imports. */
export interface ReadOptions {
  /** Picks one schema of the file: a type's full name, or a JSON pointer, which starts with `/`. */
  readonly root?: string | undefined;
  /** Marks every string of an Avro schema with `avro.java.string`, as Java's code generator does with this setting. */
  readonly stringType?: "String" | undefined;
}

export interface PrintOptions {
  /** Defines imported types in place, so that the text needs no references. Only for a format that has `inlined`. */
  readonly standalone?: boolean | undefined;
  /** The registry that the text is for, which is Confluent's unless one is given. */
  readonly dialect?: Dialect | undefined;
}

export interface SchemaHistory<Schema> {
  readonly after: Schema;
  readonly before: Schema;
  /** The versions before `before`, newest first. Each step may cost a read from git. */
  readonly older: Iterable<Schema>;
}

/** A mismatch between the candidate and one version of its history. */
export interface HistoryRisk<Schema> extends Mismatch {
  readonly version: Schema;
}

export interface NameScanner {
  /** The index key for a name. Different names may share one. */
  keyOf(name: string): string;
  /** The keys of all names that `source` defines. It may include others. */
  keysIn(source: Source): Iterable<string>;
  /** A faster test for one key. It must be true wherever `keysIn` would return that key. */
  testFor?(key: string): (source: Source) => boolean;
}

/**
 * How strictly a schema is validated: as a registry does a `new` one, or one that it has `stored`, or just enough to
 * decode. `printing` is as `new`, but allows every name that the format's own tools do.
 */
export type Validation = "new" | "printing" | "stored" | "decoding";

export interface BuildResult<Schema> {
  readonly schema?: Schema;
  readonly diagnostics: readonly Diagnostic[];
}

/** One parsed file. Each format extends it with its syntax tree. */
export interface Document {
  readonly source: Source;
  readonly imports: readonly Import[];
  /** The names by which other files can import this one. */
  readonly defines: readonly string[];
  /** The full name of the root type. */
  readonly rootName: string | undefined;
  /** What identifies the schema after its file has moved: full names or an `$id`. */
  readonly identities: readonly string[];
  /** The options that the file was parsed with. `rootName` and `identities` describe the root that they pick. */
  readonly readOptions?: ReadOptions | undefined;
  /**
   * For a file that declares types and is not itself a schema, such as Avro IDL: the root of each schema that it holds.
   * `undefined` in the list stands for a main schema without a name.
   */
  readonly roots?: readonly (string | undefined)[];
  /** The text that `print` gives defines the imported types itself, so the schema is registered without references. */
  readonly isStandalone?: boolean;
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

/** A compilation unit: a parsed file with all that it imports, directly or not. */
export interface Unit<Doc extends Document = Document> {
  readonly root: Doc;
  /** Each file once, dependencies before their dependants; the root is last. */
  readonly documents: readonly Doc[];
  imported(from: Doc, name: string): Doc | undefined;
  /** Names defined anywhere in the project. Slow: only for suggesting one in an error. */
  namesNearby(): Iterable<string>;
}
