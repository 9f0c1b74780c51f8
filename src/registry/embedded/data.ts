import { createHash } from "node:crypto";
import type { DialectName } from "../../compat/dialect.js";
import type { FormatName } from "../../formats/index.js";
import { getOrCompute, groupBy } from "../../text/collections.js";
import { type Contract, pickContract } from "../contracts/contract.js";
import type { CompatConfig, Mode, Reference, SchemaText } from "../registry.js";
import { qualifySubject, splitSubject } from "../subject-names.js";

/** The schema that an id stands for. Its text is stored separately, and read on demand. */
export interface IdRecord extends Contract {
  readonly id: number;
  /** Empty for the default context. */
  readonly context: string;
  readonly guid: string;
  readonly format: FormatName;
  readonly checksum: string;
  readonly references: readonly Reference[];
}

export interface VersionRecord {
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  readonly deleted: boolean;
}

/** The settings that a subject or a context has of its own. configs.ts works out those in force. */
export interface ConfigRecord extends Partial<CompatConfig> {
  /** Set where a subject does not take the settings that it lacks from its context, as on a Confluent server. */
  readonly inheritsNothing?: true;
}

/** The key of the global entry in `configs` and `modes`. */
export const GLOBAL = "";

/**
 * All of an embedded registry's records, in memory. It only stores and indexes; `EmbeddedRegistry` enforces the rules.
 * A record is replaced, and never changed, so copies share their records and others may remember things by record.
 */
export class RegistryData {
  /** By subject. A context's own settings are under `:.name:`. */
  readonly configs = new Map<string, ConfigRecord>();
  /** By the same keys as `configs`. */
  readonly modes = new Map<string, Mode>();
  /** The schema texts that have not been written to files yet. */
  readonly newTexts = new Map<IdRecord, string>();
  private readonly versionsBySubject = new Map<string, readonly VersionRecord[]>();
  private readonly idsByContext = new Map<string, Map<number, IdRecord>>();
  private readonly idsByGuid = new Map<string, readonly IdRecord[]>();
  private readonly highestIds = new Map<string, number>();
  private versionsById: Map<IdRecord | undefined, VersionRecord[]> | undefined;

  /** Set where the subjects without a context are a copy of this context of another registry. */
  copiedContext: string | undefined;

  /** Set where the records are a copy of a registry with another dialect than Confluent's. */
  dialect: DialectName | undefined;

  constructor(private readonly readText: (record: IdRecord) => string) {}

  /** The same records, in indexes that can be changed without a reader of these seeing it. */
  copy(): RegistryData {
    const copy = new RegistryData(this.readText);
    copyEntries(this.configs, copy.configs);
    copyEntries(this.modes, copy.modes);
    copyEntries(this.newTexts, copy.newTexts);
    copyEntries(this.versionsBySubject, copy.versionsBySubject);
    copyEntries(this.idsByGuid, copy.idsByGuid);
    copyEntries(this.highestIds, copy.highestIds);
    for (const [context, ids] of this.idsByContext) copy.idsByContext.set(context, new Map(ids));
    copy.copiedContext = this.copiedContext;
    copy.dialect = this.dialect;
    return copy;
  }

  /** The context in which these records have the subjects of a context that the user names. */
  storedContext(context: string): string {
    return context === this.copiedContext ? "" : context;
  }

  /** Whether a context has any subject or setting. */
  hasContext(context: string): boolean {
    const scopes = [...this.versionsBySubject.keys(), ...this.configs.keys()];
    return scopes.some((scope) => splitSubject(scope).context === context);
  }

  /** The contexts that have an id. */
  contexts(): string[] {
    return [...this.idsByContext.keys()];
  }

  subjects(): string[] {
    return [...this.versionsBySubject.keys()].sort();
  }

  /** Ascending, the soft-deleted ones included. */
  versionsOf(subject: string): readonly VersionRecord[] {
    return this.versionsBySubject.get(subject) ?? [];
  }

  ids(): IdRecord[] {
    return [...this.idsByContext.values()].flatMap((ids) => [...ids.values()]);
  }

  byId(context: string, id: number): IdRecord | undefined {
    return this.idsByContext.get(context)?.get(id);
  }

  /** The ids of one schema, across all contexts. */
  byGuid(guid: string): readonly IdRecord[] {
    return this.idsByGuid.get(guid) ?? [];
  }

  idRecordFor({ subject, id }: VersionRecord): IdRecord | undefined {
    return this.byId(splitSubject(subject).context, id);
  }

  /**
   * The versions that use an id, soft-deleted ones included. An id outlives its versions, so that it is never reused.
   */
  versionsUsing(record: IdRecord): readonly VersionRecord[] {
    this.versionsById ??= groupBy([...this.versionsBySubject.values()].flat(), (version) => this.idRecordFor(version));
    return this.versionsById.get(record) ?? [];
  }

  isInUse(record: IdRecord): boolean {
    return this.versionsUsing(record).length > 0;
  }

  /** The versions that refer directly to this version. */
  findReferrers({ subject, version }: Pick<VersionRecord, "subject" | "version">): VersionRecord[] {
    const refers = ({ context, references }: IdRecord): boolean =>
      references.some((each) => each.version === version && qualifySubject(context, each.subject) === subject);
    return this.ids()
      .filter(refers)
      .flatMap((record) => this.versionsUsing(record));
  }

  readSchema(record: IdRecord): SchemaText {
    const { format, references } = record;
    return { format, text: this.newTexts.get(record) ?? this.readText(record), references, ...pickContract(record) };
  }

  nextId(context: string): number {
    return (this.highestIds.get(context) ?? 0) + 1;
  }

  addId(record: IdRecord): void {
    const { context, id, guid } = record;
    getOrCompute(this.idsByContext, context, () => new Map()).set(id, record);
    this.idsByGuid.set(guid, [...this.byGuid(guid), record]);
    this.highestIds.set(context, Math.max(id, this.highestIds.get(context) ?? 0));
  }

  addSchema(
    { format, text, references, ...contract }: SchemaText,
    known: Pick<IdRecord, "context" | "id" | "guid">,
  ): IdRecord {
    const record = { ...known, format, checksum: computeChecksum(text), references, ...pickContract(contract) };
    this.addId(record);
    this.newTexts.set(record, text);
    return record;
  }

  /** Replaces the contract of an id, for a copy that was made without all of it. */
  setContract(record: IdRecord, contract: Contract): void {
    this.replaceId(record, { ...record, metadata: contract.metadata, ruleSet: contract.ruleSet });
  }

  /** Adds a version, or replaces the record with the same subject and version number. */
  setVersion(record: VersionRecord): void {
    const versions = this.versionsOf(record.subject);
    const before = versions.findLastIndex(({ version }) => version <= record.version);
    const isNew = versions[before]?.version !== record.version;
    this.versionsBySubject.set(
      record.subject,
      isNew ? versions.toSpliced(before + 1, 0, record) : versions.with(before, record),
    );
    if (isNew && this.versionsById) getOrCompute(this.versionsById, this.idRecordFor(record), () => []).push(record);
    else this.versionsById = undefined;
  }

  removeVersion({ subject, version }: VersionRecord): void {
    const others = this.versionsOf(subject).filter((each) => each.version !== version);
    if (others.length > 0) this.versionsBySubject.set(subject, others);
    else this.versionsBySubject.delete(subject);
    this.versionsById = undefined;
  }

  /** Moves all that the default context has into a context that has no ids. */
  moveDefaultContext(context: string): void {
    const isMoved = (scope: string): boolean => splitSubject(scope).context === "";
    for (const record of this.subjects()
      .filter(isMoved)
      .flatMap((subject) => this.versionsOf(subject))) {
      this.removeVersion(record);
      this.setVersion({ ...record, subject: qualifySubject(context, record.subject) });
    }
    for (const settings of [this.configs, this.modes] as Map<string, unknown>[]) {
      for (const scope of [...settings.keys()].filter(isMoved)) {
        settings.set(qualifySubject(context, scope), settings.get(scope));
        settings.delete(scope);
      }
    }
    for (const record of this.idsByContext.get("")?.values() ?? []) this.replaceId(record, { ...record, context });
    this.idsByContext.delete("");
    this.highestIds.set(context, this.highestIds.get("") ?? 0).delete("");
  }

  private replaceId(old: IdRecord, record: IdRecord): void {
    getOrCompute(this.idsByContext, record.context, () => new Map()).set(record.id, record);
    this.idsByGuid.set(
      old.guid,
      this.byGuid(old.guid).map((each) => (each === old ? record : each)),
    );
    const text = this.newTexts.get(old);
    if (text !== undefined) this.newTexts.set(record, text).delete(old);
    this.versionsById = undefined;
  }
}

function copyEntries<K, V>(from: ReadonlyMap<K, V>, to: Map<K, V>): void {
  for (const [key, value] of from) to.set(key, value);
}

/** The checksum of a schema's text. It ignores white space, which git and formatters may change in committed files. */
export function computeChecksum(text: string): string {
  return createHash("sha256").update(text.replace(/\s+/g, "")).digest("hex").slice(0, 12);
}
