import type { Level, Policy } from "../compat/level.js";
import { SchemaproofError } from "../errors.js";
import type { FormatName } from "../formats/index.js";

/** What a schema imports: `name` is the import string, the Avro full name or the `$ref`. */
export interface Reference {
  readonly name: string;
  readonly subject: string;
  readonly version: number;
}

/** A schema as it is sent to a registry. */
export interface SchemaText {
  readonly format: FormatName;
  readonly text: string;
  /** A subject without a context is in the context of the schema that refers to it. */
  readonly references: readonly Reference[];
  /** Confluent's `metadata`. It is part of a schema's identity, and a new version inherits it. */
  readonly metadata?: Metadata;
}

export interface SubjectVersion extends SchemaText {
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  /** Confluent has had these since 8.0; other servers have none. */
  readonly guid?: string;
}

export interface Metadata {
  readonly properties?: Readonly<Record<string, string>>;
  readonly [member: string]: unknown;
}

/** What a subject or a whole registry demands of a new version. */
export interface Rules {
  readonly level: Level;
  readonly policy?: Policy;
  /** Every schema is normalised on its way in. */
  readonly normalize?: boolean;
  /** A key of `metadata.properties`. Only versions that agree on it are compared. */
  readonly group?: string;
}

export interface RulesInForce extends Rules {
  /** True where the subject has no level of its own. */
  readonly inherited: boolean;
}

/** Whether a registry would take a schema. */
export type Answer = { readonly accepted: true } | Refusal;

export interface Refusal {
  readonly accepted: false;
  readonly because: "incompatible" | "invalid";
  /** In the registry's words. Some give none. */
  readonly reasons: readonly string[];
}

export interface Registered {
  readonly accepted: true;
  readonly id: number;
  readonly version: number;
  /** True where the subject is known to have held the schema already. */
  readonly existed?: boolean;
}

export interface Deleted {
  /** Includes what was soft-deleted. */
  readonly deleted?: boolean;
}

export interface Normalize {
  readonly normalize?: boolean;
}

/**
 * A schema registry, in a folder or on a server. What it does not hold is `undefined` or an empty list; where it
 * gives no answer at all, a method throws a `SchemaproofError`.
 */
export interface Registry {
  /** Its folder or its URL, free of secrets. */
  readonly name: string;
  readonly isRemote: boolean;

  /** Sorted. */
  subjects(options?: Deleted): Promise<string[]>;
  /** Ascending. */
  versions(subject: string, options?: Deleted): Promise<number[]>;
  version(subject: string, version: number | "latest", options?: Deleted): Promise<SubjectVersion | undefined>;
  /** Ids count per context. */
  schemaById(id: number, context?: string): Promise<SchemaText | undefined>;
  schemaByGuid(guid: string): Promise<SchemaText | undefined>;
  /** The live versions that have an id. */
  versionsWithId(id: number, context?: string): Promise<Pick<SubjectVersion, "subject" | "version">[]>;
  /** The live version that the registry takes for the same schema. */
  lookup(subject: string, schema: SchemaText, options?: Normalize): Promise<SubjectVersion | undefined>;
  /** Of the whole registry where `subject` is `undefined`. */
  rules(subject: string | undefined): Promise<RulesInForce>;
  /**
   * What `register` would say of a schema that the subject does not hold yet. It writes nothing, and is `undefined`
   * where a server has no way to be asked.
   */
  check(subject: string, schema: SchemaText, options?: Normalize): Promise<Answer | undefined>;

  register(subject: string, schema: SchemaText, options?: Normalize): Promise<Registered | Refusal>;
  setRules(subject: string | undefined, rules: Pick<Rules, "level" | "policy">): Promise<void>;
  clearRules(subject: string | undefined): Promise<void>;
  /** In a folder, all of the work's writes happen or none. A server keeps those that came before a failure. */
  transaction<T>(work: (registry: Registry) => Promise<T>): Promise<T>;

  /** Ends its connections. */
  close(): Promise<void>;
}

/** The credentials are good, but not for this subject. */
export class Forbidden extends SchemaproofError {}
