// The one interface to a schema registry, and its data types. embedded/ implements it in a folder and remote/ over
// HTTP; server/ serves an embedded registry through Confluent's REST API. The files beside this one hold what they
// share: subject names and contexts, following references (resolve.ts), when two schemas are the same (identity.ts),
// the JSON of settings (config-json.ts), reading versions (history.ts, preload.ts), the checks before and after a write
// (writable.ts, dropped.ts), a run of writes (writes.ts), and data contracts (contracts/).
// Nothing here knows of projects, config files or git.

import type { DialectName } from "../compat/dialect.js";
import type { Level, Policy } from "../compat/level.js";
import type { FormatName } from "../formats/index.js";
import { SchemaproofError } from "../text/errors.js";
import type { Contract, ContractConfig } from "./contracts/contract.js";

/** What a schema imports: `name` is the import string, the Avro full name or the `$ref`. */
export interface Reference {
  readonly name: string;
  readonly subject: string;
  readonly version: number;
}

/** A schema as it is sent to a registry. */
export interface SchemaText extends Contract {
  readonly format: FormatName;
  readonly text: string;
  /** A subject without a context is in the context of the schema that refers to it. */
  readonly references: readonly Reference[];
}

export interface SubjectVersion extends SchemaText {
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  /** Confluent has had these since 8.0; other servers have none. */
  readonly guid?: string;
}

/** A version in a listing of the whole registry. */
export interface ListedVersion extends SubjectVersion {
  readonly deleted: boolean;
  /** The aliases of its subject, where the registry tells them. */
  readonly aliases?: readonly string[];
}

/** The settings of a subject, of a context or of a whole registry: what Confluent has at `/config`. */
export interface CompatConfig extends ContractConfig {
  readonly level: Level;
  readonly policy?: Policy;
  /** Normalises every schema that is submitted. */
  readonly normalize?: boolean;
  /** The subject that this name stands for. */
  readonly alias?: string;
  /** The settings that schemaproof does not act on, as the server names them. They are kept and passed on. */
  readonly other?: Readonly<Record<string, unknown>>;
}

export interface EffectiveCompatConfig extends CompatConfig {
  /** True where the subject has no level of its own. */
  readonly inherited: boolean;
}

/** A member that is left out keeps its value, and `null` unsets it. */
export type CompatConfigChanges = { readonly [Key in keyof CompatConfig]?: CompatConfig[Key] | null };

export const MODES = ["READWRITE", "READONLY", "READONLY_OVERRIDE", "IMPORT"] as const;
export type Mode = (typeof MODES)[number];

/** Whether a registry would accept a schema. */
export type ServerVerdict = { readonly accepted: true } | Refusal;

export interface Refusal {
  readonly accepted: false;
  readonly because: "incompatible" | "invalid";
  /** In the registry's own words. Some servers give none. */
  readonly reasons: readonly string[];
}

export interface Registered {
  readonly accepted: true;
  readonly id: number;
  readonly version: number;
  /** True where the subject is known to have held the schema already. */
  readonly existed?: boolean;
}

export interface DeletedOption {
  /** Includes what was soft-deleted. */
  readonly deleted?: boolean;
}

export interface NormalizeOption {
  readonly normalize?: boolean;
}

/** The id and version number that a client chooses for a schema in IMPORT mode. */
export interface ImportedNumbers {
  readonly id: number;
  readonly version?: number | undefined;
}

export interface RegisterOptions extends NormalizeOption {
  /** For IMPORT mode, in which the schema is stored as it is sent: unchecked, and without inheriting anything. */
  readonly imported?: ImportedNumbers | undefined;
}

export interface VerdictOptions extends NormalizeOption {
  /** The subject's level, if the caller has read it. A second read could fail over to a weaker, inherited level. */
  readonly level?: Level;
  /** The latest version that the caller has read. A list of versions that lacks it is incomplete. */
  readonly latest?: number;
}

/**
 * A schema registry, in a folder or on a server. For something that it does not hold, a method returns `undefined` or
 * an empty list. If the registry cannot answer at all, the method throws a `SchemaproofError`. An alias stands for its
 * target, except in the methods that read and write a subject's own settings and mode.
 */
export interface Registry {
  /** Its folder or its URL, free of secrets. */
  readonly name: string;
  readonly isRemote: boolean;
  /** The context of the subjects that are named without one. Empty for the default context. */
  readonly context: string;

  /** Sorted. */
  subjects(options?: DeletedOption): Promise<string[]>;
  /** Ascending. */
  versions(subject: string, options?: DeletedOption): Promise<number[]>;
  version(subject: string, version: number | "latest", options?: DeletedOption): Promise<SubjectVersion | undefined>;
  /**
   * The versions of all subjects, or of one context's and its aliases' targets, in a few requests. A subject is there whole or
   * not at all. The result is `undefined` if the registry has no such listing.
   */
  allVersions(options?: DeletedOption & { readonly context?: string }): Promise<ListedVersion[] | undefined>;
  /** Each context numbers its ids separately. */
  schemaById(id: number, context?: string): Promise<SchemaText | undefined>;
  schemaByGuid(guid: string): Promise<SchemaText | undefined>;
  /** Looks up Apicurio's other kind of id. The result is `unsupported` unless Apicurio's own API can be reached. */
  schemaByGlobalId?(id: number): Promise<SchemaText | undefined | "unsupported">;
  /** The versions that use this schema id. */
  versionsWithId(
    id: number,
    context?: string,
    options?: DeletedOption,
  ): Promise<Pick<SubjectVersion, "subject" | "version">[]>;
  /**
   * The ids of the schemas that refer directly to a version. A server does not say which context each id is of. The result is
   * `undefined` if the server does not find the version, as Karapace does not for a soft-deleted one.
   */
  referrerIds(subject: string, version: number, options?: DeletedOption): Promise<number[] | undefined>;
  /** The subject's live version that the registry considers to be the same schema. */
  lookup(subject: string, schema: SchemaText, options?: NormalizeOption): Promise<SubjectVersion | undefined>;
  /**
   * The settings in force for a subject, or the global ones if `subject` is `undefined`. For an alias they are its target's,
   * and `alias` names the target.
   */
  compatConfig(subject: string | undefined): Promise<EffectiveCompatConfig>;
  /** The settings in force for a subject that has any of its own. For an alias, its own and not its target's. */
  ownCompatConfig(subject: string): Promise<CompatConfig | undefined>;
  /** The settings that a subject would have if it had none of its own. */
  inheritedCompatConfig(subject: string): Promise<CompatConfig>;
  /** The mode in force, or `undefined` if the server does not tell. With `own`, only a mode of the subject's own. */
  mode(subject: string | undefined, options?: { readonly own?: boolean }): Promise<Mode | undefined>;
  /** The dialect that a server is detected to have, or that a folder has recorded. `undefined` if that is not known. */
  knownDialect(): Promise<DialectName | undefined>;
  /** False where the first step of a deletion already removes for good. */
  canSoftDelete(): Promise<boolean>;
  /**
   * Whether `register` would accept a schema that the subject does not hold yet. It writes nothing. The result is
   * `undefined` if the server offers no reliable way to ask, or gives no verdict. A check inherits nothing, so the schema
   * must come with the contract that it would get (`resolveContract`).
   */
  check(subject: string, schema: SchemaText, options?: VerdictOptions): Promise<ServerVerdict | undefined>;

  register(subject: string, schema: SchemaText, options?: RegisterOptions): Promise<Registered | Refusal>;
  /** One step of a deletion: a permanent one must follow a soft one. Without a version, it deletes the whole subject. */
  delete(subject: string, version: number | undefined, options?: { readonly permanent?: boolean }): Promise<void>;
  /** On a server, a subject's first setting of its own may cut it off from all the inherited ones. */
  setCompatConfig(subject: string | undefined, changes: CompatConfigChanges): Promise<void>;
  /** Removes all the subject's own settings. */
  clearCompatConfig(subject: string | undefined): Promise<void>;
  /** `undefined` removes the subject's own mode. Without `force`, IMPORT needs an empty subject and erases deleted versions. */
  setMode(subject: string, mode: Mode | undefined, options?: { readonly force?: boolean }): Promise<void>;
  /** Runs `work`. In a folder its writes are atomic; a server keeps the writes made before a failure. */
  transaction<T>(work: (registry: Registry) => Promise<T>): Promise<T>;

  /** Closes any open connections. */
  close(): Promise<void>;
}

/** HTTP 403: the credentials are valid, but do not allow this request. */
export class Forbidden extends SchemaproofError {}

/** A server refuses a deletion, since a schema refers to what would be deleted. */
export class StillReferenced extends SchemaproofError {}

/** HTTP 5xx: the server is there, but fails on this request. It may well answer others. */
export class ServerFailure extends SchemaproofError {}

/** A stored schema refers to a version that the registry does not hold. */
export class MissingReference extends SchemaproofError {}

/** Whether an error is about one subject, so that a command can go on with the others. */
export function isSubjectFailure(error: unknown): error is SchemaproofError {
  return error instanceof Forbidden || error instanceof ServerFailure || error instanceof MissingReference;
}

/** The result of a request, or `undefined` if it ends in a failure that is about one subject. */
export function unlessSubjectFails<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (isSubjectFailure(error) ? undefined : Promise.reject(error)));
}

/** The result of a request, or `undefined` if the credentials may not make it. */
export function unlessForbidden<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (error instanceof Forbidden ? undefined : Promise.reject(error)));
}
