import { isTransitive } from "../../compat/level.js";
import { RELEASES, type Release } from "../../compat/release.js";
import { isInGroup } from "../groups.js";
import type * as Api from "../registry.js";
import { ReferenceResolver, versionLabel } from "../resolve.js";
import { qualifySubject, requireValidSubject, splitSubject } from "../subject-names.js";
import { append, appendImported, type ImportedNumbers } from "./append.js";
import { Candidate, type DetailedRefusal, invalid } from "./candidate.js";
import { GLOBAL, type RegistryData, type VersionRecord } from "./data.js";
import { requireMode, requireWritable } from "./modes.js";
import type { Store } from "./store.js";

const DEFAULT_CONFIG: Api.CompatConfig = { level: "BACKWARD" };

/** The options that only the REST server uses, on top of those of the `Registry` interface. */
export interface SubmitOptions extends Api.NormalizeOption, Api.DeletedOption {
  /** Compare normalised forms, since the schema came as a descriptor and has lost its original spelling. */
  readonly ignoreSpelling?: boolean;
  /** For a check: the one version to compare with, even under a transitive level. */
  readonly against?: number;
  /** For a registration in IMPORT mode: the id and version to use. */
  readonly imported?: ImportedNumbers | undefined;
  /** For a registration: skip the compatibility check. */
  readonly force?: boolean;
}

/** A registry without a server, which gives out versions and ids as Confluent does. */
export class EmbeddedRegistry implements Api.Registry {
  readonly name: string;
  readonly isRemote = false;

  constructor(
    private readonly store: Store,
    private readonly releases: readonly Release[] = RELEASES,
  ) {
    this.name = store.name;
  }

  async subjects(options?: Api.DeletedOption): Promise<string[]> {
    const data = this.store.read();
    return data.subjects().filter((subject) => versionRecords(data, subject, options).length > 0);
  }

  async versions(subject: string, options?: Api.DeletedOption): Promise<number[]> {
    return versionRecords(this.store.read(), subject, options).map(({ version }) => version);
  }

  async version(
    subject: string,
    version: number | "latest",
    options?: Api.DeletedOption,
  ): Promise<Api.SubjectVersion | undefined> {
    const data = this.store.read();
    const record =
      version === "latest"
        ? versionRecords(data, subject).at(-1)
        : versionRecords(data, subject, options).find((each) => each.version === version);
    return record && toSubjectVersion(data, record);
  }

  async schemaById(id: number, context = ""): Promise<Api.SchemaText | undefined> {
    const data = this.store.read();
    const record = data.byId(context, id);
    return record && data.isInUse(record) ? data.readSchema(record) : undefined;
  }

  async schemaByGuid(guid: string): Promise<Api.SchemaText | undefined> {
    const data = this.store.read();
    const record = data.byGuid(guid.toLowerCase()).find((each) => data.isInUse(each));
    return record && data.readSchema(record);
  }

  async versionsWithId(id: number, context = ""): ReturnType<Api.Registry["versionsWithId"]> {
    const data = this.store.read();
    const record = data.byId(context, id);
    return record ? data.versionsUsing(record).filter(({ deleted }) => !deleted) : [];
  }

  async lookup(
    subject: string,
    schema: Api.SchemaText,
    options?: SubmitOptions,
  ): Promise<Api.SubjectVersion | undefined> {
    const candidate = await this.buildCandidate(subject, schema, "stored", options);
    if (!(candidate instanceof Candidate)) return undefined;
    for (const stored of this.newestFirst(subject, options))
      if (await candidate.isSameAs(stored, options?.ignoreSpelling)) return stored;
    return undefined;
  }

  async compatConfig(subject: string | undefined): Promise<Api.EffectiveCompatConfig> {
    return effectiveCompatConfig(this.store.read(), subject);
  }

  async check(subject: string, schema: Api.SchemaText, options?: Api.NormalizeOption): Promise<Api.ServerVerdict> {
    const refusal = await this.checkInDetail(subject, schema, options);
    return refusal ? toRefusal(refusal) : { accepted: true };
  }

  async register(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.NormalizeOption,
  ): Promise<Api.Registered | Api.Refusal> {
    const outcome = await this.registerInDetail(subject, schema, options);
    return outcome.accepted ? outcome : toRefusal(outcome);
  }

  /** `check`, with the findings behind a refusal. */
  async checkInDetail(
    subject: string,
    schema: Api.SchemaText,
    options?: SubmitOptions,
  ): Promise<DetailedRefusal | undefined> {
    const checked = await this.checkCandidate(subject, schema, options);
    return checked instanceof Candidate ? undefined : checked;
  }

  /** `register`, with the findings behind a refusal. */
  async registerInDetail(
    subject: string,
    schema: Api.SchemaText,
    options: SubmitOptions = {},
  ): Promise<Api.Registered | DetailedRefusal> {
    requireValidSubject(subject);
    const [name, { imported }] = [qualifySubject("", subject), options];
    return this.transaction(async (draft) => {
      const known = await draft.lookup(subject, schema, options);
      if (known && hasNumbers(known, imported))
        return { accepted: true, id: known.id, version: known.version, existed: true };
      const data = draft.store.read();
      requireMode(data, name, imported ? "IMPORT" : "READWRITE");
      const checked = await (imported
        ? Candidate.read({ ...schema, subject }, new ReferenceResolver(draft), {
            validation: "stored",
            normalize: false,
          })
        : draft.checkCandidate(subject, schema, options));
      if (!(checked instanceof Candidate)) return checked;
      return imported ? appendImported(data, name, checked, imported) : append(data, name, checked);
    });
  }

  setCompatConfig(
    subject: string | undefined,
    { level, policy }: Pick<Api.CompatConfig, "level" | "policy">,
  ): Promise<void> {
    return this.store.update(async (draft) => {
      requireWritable(draft.read(), configKey(subject));
      const { configs } = draft.read();
      configs.set(configKey(subject), { ...configs.get(configKey(subject)), level, ...(policy && { policy }) });
    });
  }

  clearCompatConfig(subject: string | undefined): Promise<void> {
    return this.store.update(async (draft) => {
      requireWritable(draft.read(), configKey(subject));
      draft.read().configs.delete(configKey(subject));
    });
  }

  transaction<T>(work: (registry: EmbeddedRegistry) => Promise<T>): Promise<T> {
    return this.store.update((draft) => work(new EmbeddedRegistry(draft, this.releases)));
  }

  async close(): Promise<void> {}

  private async buildCandidate(
    subject: string,
    schema: Api.SchemaText,
    validation: "new" | "stored",
    options?: Api.NormalizeOption,
  ): Promise<Candidate | DetailedRefusal> {
    const normalize = options?.normalize || (await this.compatConfig(subject)).normalize || false;
    return Candidate.read({ ...schema, subject }, new ReferenceResolver(this), { validation, normalize });
  }

  /** Validates a new schema, and checks it against the versions that the subject's level requires. */
  private async checkCandidate(
    subject: string,
    schema: Api.SchemaText,
    options?: SubmitOptions,
  ): Promise<Candidate | DetailedRefusal> {
    const metadata = schema.metadata ?? (await this.version(subject, "latest"))?.metadata;
    const candidate = await this.buildCandidate(subject, { ...schema, metadata }, "new", options);
    if (!(candidate instanceof Candidate)) return candidate;
    for (const reference of candidate.schema.references) {
      const isLive = await this.version(
        qualifySubject(splitSubject(subject).context, reference.subject),
        reference.version,
      );
      if (!isLive) return invalid([`The schema refers to ${versionLabel(reference)}, which is deleted.`]);
    }
    if (options?.force) return candidate;

    const config = await this.compatConfig(subject);
    for (const stored of this.newestFirst(subject)) {
      if (!isInGroup(config, metadata, stored) || stored.version !== (options?.against ?? stored.version)) continue;
      const refusal = await candidate.checkAgainst(stored, config, this.releases);
      if (refusal) return refusal;
      if (!isTransitive(config.level)) break;
    }
    return candidate;
  }

  private *newestFirst(subject: string, options?: Api.DeletedOption): Iterable<Api.SubjectVersion> {
    const data = this.store.read();
    for (const record of versionRecords(data, subject, options).reverse()) yield toSubjectVersion(data, record);
  }
}

/**
 * A subject's own settings, over its context's, over the defaults. A named context does not inherit the global ones.
 */
export function effectiveCompatConfig(
  { configs }: RegistryData,
  subject: string | undefined,
): Api.EffectiveCompatConfig {
  const own = configs.get(configKey(subject));
  const ofContext = configs.get(qualifySubject(splitSubject(subject ?? "").context, ""));
  return { ...DEFAULT_CONFIG, ...ofContext, ...own, inherited: own === undefined };
}

/** Whether a version has the id and the version number that are asked for, where they are given. */
export function hasNumbers(
  { id, version }: Api.SubjectVersion,
  imported: Partial<ImportedNumbers> | undefined,
): boolean {
  return id === (imported?.id ?? id) && version === (imported?.version ?? version);
}

function toRefusal({ because, reasons }: DetailedRefusal): Api.Refusal {
  return { accepted: false, because, reasons };
}

function configKey(subject: string | undefined): string {
  return subject === undefined ? GLOBAL : qualifySubject("", subject);
}

function versionRecords(data: RegistryData, subject: string, options?: Api.DeletedOption): VersionRecord[] {
  return data.versionsOf(qualifySubject("", subject)).filter(({ deleted }) => !deleted || options?.deleted);
}

export function toSubjectVersion(data: RegistryData, { subject, version, id }: VersionRecord): Api.SubjectVersion {
  const record = data.byId(splitSubject(subject).context, id);
  if (!record) throw new Error(`${subject}@${version} has an id that the registry lacks.`);
  return { subject, version, id, guid: record.guid, ...data.readSchema(record) };
}
