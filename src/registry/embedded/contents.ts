import { createHash } from "node:crypto";
import type { FormatName } from "../../formats/index.js";
import { groupBy, remember } from "../../text/collections.js";
import type { Metadata, Reference, Rules, SchemaText } from "../registry.js";
import { seenFrom, splitSubject } from "../subject-names.js";

/** What an id means. Its text is kept apart, and is read when it is needed. */
export interface IdRecord {
  readonly id: number;
  /** Empty for the default context. */
  readonly context: string;
  readonly guid: string;
  readonly format: FormatName;
  readonly checksum: string;
  readonly references: readonly Reference[];
  readonly metadata?: Metadata;
}

export interface VersionRecord {
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  readonly deleted: boolean;
}

export const MODES = ["READWRITE", "READONLY", "READONLY_OVERRIDE", "IMPORT"] as const;
export type Mode = (typeof MODES)[number];

/** The key under which `rules` holds the global level. */
export const GLOBAL = "";

/** All that an embedded registry holds, in memory. It keeps records, and leaves the rules to `EmbeddedRegistry`. */
export class Contents {
  /** By subject; a context's own level is under `:.name:`. */
  readonly rules = new Map<string, Rules>();
  /** By the same keys as `rules`. */
  readonly modes = new Map<string, Mode>();
  /** The texts that no file holds yet. */
  readonly newTexts = new Map<IdRecord, string>();
  private readonly versionsBySubject = new Map<string, VersionRecord[]>();
  private readonly idsByContext = new Map<string, Map<number, IdRecord>>();
  private readonly idsByGuid = new Map<string, IdRecord[]>();
  private readonly highestIds = new Map<string, number>();
  private holders: Map<IdRecord | undefined, VersionRecord[]> | undefined;

  constructor(private readonly readText: (record: IdRecord) => string) {}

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

  /** In every context. */
  byGuid(guid: string): readonly IdRecord[] {
    return this.idsByGuid.get(guid) ?? [];
  }

  idOf({ subject, id }: VersionRecord): IdRecord | undefined {
    return this.byId(splitSubject(subject).context, id);
  }

  /** The versions that have an id, the soft-deleted ones included. An id outlives them, so that it is not used again. */
  holdersOf(record: IdRecord): readonly VersionRecord[] {
    this.holders ??= groupBy([...this.versionsBySubject.values()].flat(), (version) => this.idOf(version));
    return this.holders.get(record) ?? [];
  }

  isHeld(record: IdRecord): boolean {
    return this.holdersOf(record).length > 0;
  }

  /** The versions that refer to one directly. */
  referrersOf({ subject, version }: VersionRecord): VersionRecord[] {
    const refers = ({ context, references }: IdRecord): boolean =>
      references.some((each) => each.version === version && seenFrom(context, each.subject) === subject);
    return this.ids()
      .filter(refers)
      .flatMap((record) => this.holdersOf(record));
  }

  schemaOf(record: IdRecord): SchemaText {
    const { format, references, metadata } = record;
    return {
      format,
      text: this.newTexts.get(record) ?? this.readText(record),
      references,
      ...(metadata && { metadata }),
    };
  }

  nextId(context: string): number {
    return (this.highestIds.get(context) ?? 0) + 1;
  }

  addId(record: IdRecord): void {
    const { context, id, guid } = record;
    remember(this.idsByContext, context, () => new Map()).set(id, record);
    remember(this.idsByGuid, guid, () => []).push(record);
    this.highestIds.set(context, Math.max(id, this.highestIds.get(context) ?? 0));
  }

  addSchema(
    { format, text, references, metadata }: SchemaText,
    known: Pick<IdRecord, "context" | "id" | "guid">,
  ): IdRecord {
    const record = { ...known, format, checksum: checksumOf(text), references, ...(metadata && { metadata }) };
    this.addId(record);
    this.newTexts.set(record, text);
    return record;
  }

  /** Takes the place of a record with the same version. */
  setVersion(record: VersionRecord): void {
    const versions = remember(this.versionsBySubject, record.subject, () => []);
    const before = versions.findLastIndex(({ version }) => version <= record.version);
    if (versions[before]?.version === record.version) versions[before] = record;
    else versions.splice(before + 1, 0, record);
    this.holders = undefined;
  }

  removeVersion({ subject, version }: VersionRecord): void {
    const others = this.versionsOf(subject).filter((each) => each.version !== version);
    if (others.length > 0) this.versionsBySubject.set(subject, others);
    else this.versionsBySubject.delete(subject);
    this.holders = undefined;
  }
}

/** White space is left out, since git and formatting hooks change it in committed files. */
export function checksumOf(text: string): string {
  return createHash("sha256").update(text.replace(/\s+/g, "")).digest("hex").slice(0, 12);
}
