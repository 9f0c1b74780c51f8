// What happens to a schema that is sent to the embedded registry: it is looked up, checked or registered as a server of its dialect would.

import { type Dialect, registryQuirks } from "../../compat/dialect.js";
import { isTransitive } from "../../compat/level.js";
import { isSameContract } from "../contracts/changes.js";
import type { Contract } from "../contracts/contract.js";
import { contractMatcher, isSameGroup, resolveContract, withVersionProperty } from "../contracts/inheritance.js";
import { findReservations } from "../contracts/reserved-fields.js";
import type * as Api from "../registry.js";
import { ReferenceResolver, versionLabel } from "../resolve.js";
import { qualifySubject, splitSubject } from "../subject-names.js";
import { append, appendImported, nextVersion } from "./append.js";
import { Candidate, type DetailedRefusal, invalid } from "./candidate.js";
import { effectiveCompatConfig } from "./configs.js";
import type { RegistryData, VersionRecord } from "./data.js";
import { CODES, Fault } from "./faults.js";
import { requireMode } from "./modes.js";
import type { Store } from "./store.js";
import type { StoredSchemas } from "./stored-schemas.js";
import { findStoredVersion, toSubjectVersion, versionRecords } from "./versions.js";

/** The options that only the REST server uses, on top of those of the `Registry` interface. */
export interface SubmitOptions extends Api.RegisterOptions, Api.DeletedOption {
  /** Compare normalised forms, since the schema came as a descriptor and has lost its original spelling. */
  readonly ignoreSpelling?: boolean;
  /** For a check: the one version to compare with, even under a transitive level if the dialect has it so. */
  readonly against?: number;
  /** For a registration: skip the compatibility check. */
  readonly force?: boolean;
  /** For a registration: the number that the version must get. With "latest", an older version is no match. */
  readonly version?: number | "latest" | undefined;
}

/** One schema on its way into one subject, which is qualified and is no alias. */
export class SchemaRequest {
  private readonly data: RegistryData;
  private readonly config: Api.CompatConfig;
  private readonly latest: Api.SubjectVersion | undefined;
  /** References never go through an alias. */
  private readonly resolver: ReferenceResolver;

  constructor(
    private readonly store: Store,
    private readonly schemas: StoredSchemas,
    private readonly dialect: Dialect,
    private readonly subject: string,
    private readonly schema: Api.SchemaText,
    private readonly options: SubmitOptions = {},
  ) {
    this.data = store.read();
    this.config = effectiveCompatConfig(this.data, subject);
    this.latest = findStoredVersion(this.data, subject, "latest");
    this.resolver = new ReferenceResolver({
      name: store.name,
      version: async (...args) => findStoredVersion(store.read(), ...args),
    });
  }

  /** The version with the contract as it was sent, or else with the one that a new version would get. */
  async lookUp(): Promise<Api.SubjectVersion | undefined> {
    const resolved = resolveContract(this.schema, this.latest, this.config);
    const asSent = await this.findVersion((stored) => isSameContract(this.schema, stored));
    if (asSent || isSameContract(this.schema, resolved)) return asSent;
    return this.findVersion((stored) => isSameContract(resolved, stored));
  }

  /** The version that a registration would return without writing anything. */
  findRegistered(): Promise<Api.SubjectVersion | undefined> {
    const { imported, version = imported?.version } = this.options;
    const wanted = version === "latest" ? this.latest?.version : version;
    const hasContract = imported
      ? (stored: Contract): boolean => isSameContract(this.schema, stored)
      : contractMatcher(this.schema, this.latest, this.config);
    return this.findVersion(
      (stored) =>
        stored.id === (imported?.id ?? stored.id) &&
        stored.version === (wanted ?? stored.version) &&
        hasContract(stored),
    );
  }

  /** The verdict on the schema with the contract that it was sent with. */
  async check(): Promise<DetailedRefusal | undefined> {
    const checked = await this.checkCandidate(this.schema);
    return checked instanceof Candidate ? undefined : checked;
  }

  /** It changes the data, so the store must be a draft. */
  async register(): Promise<Api.Registered | DetailedRefusal> {
    const { data, subject, schema } = this;
    const { imported, version } = this.options;
    const known = await this.findRegistered();
    if (known) return { accepted: true, id: known.id, version: known.version, existed: true };
    requireMode(data, subject, imported ? "IMPORT" : "READWRITE");
    if (imported) {
      const read = await Candidate.read({ ...schema, subject }, this.resolver, {
        validation: "stored",
        normalize: false,
        dialect: this.dialect,
      });
      return read instanceof Candidate ? appendImported(data, subject, read, imported) : read;
    }
    const next = nextVersion(data, subject);
    if (typeof version === "number" && version !== next)
      throw new Fault(CODES.invalidSchema, `The next version is ${next}, not ${version}.`);
    const contract = withVersionProperty(
      resolveContract(schema, this.latest, this.config),
      next,
      version !== undefined,
    );
    const checked = await this.checkCandidate({ ...schema, ...contract });
    return checked instanceof Candidate ? append(data, subject, checked) : checked;
  }

  /**
   * The newest of the versions that pass a test and have the schema's text and references. Different GUIDs do not settle
   * this: they cover the contract, and a pulled version has its server's GUID, which need not be the one that it gets here.
   */
  private async findVersion(test: (stored: Api.SubjectVersion) => boolean): Promise<Api.SubjectVersion | undefined> {
    const { data, schemas } = this;
    const records = this.newestFirst(this.options);
    const candidate = await this.read(this.schema, "stored");
    if (!(candidate instanceof Candidate) || records.length === 0) return undefined;
    const { ignoreSpelling = false } = this.options;
    const key = candidate.textKey(ignoreSpelling);
    const idsWithGuid = data.byGuid(candidate.guid).map(({ id }) => id);
    const mayMatch = (record: VersionRecord): boolean =>
      idsWithGuid.includes(record.id) || (schemas.knownTextKey(record, ignoreSpelling) ?? key) === key;

    for (const record of records.filter(mayMatch)) {
      const stored = toSubjectVersion(data, record);
      if (stored.format !== this.schema.format || !test(stored)) continue;
      if (stored.guid === candidate.guid) return stored;
      const hasSameText = (await schemas.textKey(this.store, record, ignoreSpelling)) === key;
      if (hasSameText && !candidate.isRepointedFrom(stored)) return stored;
    }
    return undefined;
  }

  /** Validates a new schema, and checks it against the versions that the subject's level requires. */
  private async checkCandidate(schema: Api.SchemaText): Promise<Candidate | DetailedRefusal> {
    const { config, options } = this;
    const candidate = await this.read(schema, "new");
    if (!(candidate instanceof Candidate)) return candidate;
    const { context } = splitSubject(this.subject);
    const deleted = candidate.schema.references.find(
      ({ subject, version }) => !findStoredVersion(this.data, qualifySubject(context, subject), version),
    );
    if (deleted) return invalid([`The schema refers to ${versionLabel(deleted)}, which is deleted.`]);
    if (options.force) return candidate;

    const previous = options.against ? findStoredVersion(this.data, this.subject, options.against) : this.latest;
    const reservations = findReservations(config, previous, schema);
    const reserved = reservations && candidate.checkReservations(reservations);
    if (reserved) return reserved;
    const coversAll = isTransitive(config.level) && this.dialect.has(registryQuirks.checksWholeHistory);
    const only = coversAll ? undefined : options.against;
    for (const record of this.newestFirst()) {
      const stored = toSubjectVersion(this.data, record);
      if (!isSameGroup(config, schema, stored) || stored.version !== (only ?? stored.version)) continue;
      const refusal = await candidate.checkAgainst(stored, () => this.schemas.model(this.store, record), config);
      if (refusal) return refusal;
      if (!isTransitive(config.level)) break;
    }
    return candidate;
  }

  private read(schema: Api.SchemaText, validation: "new" | "stored"): Promise<Candidate | DetailedRefusal> {
    const { imported, normalize: isAskedFor } = this.options;
    const normalize = !imported && Boolean(isAskedFor || this.config.normalize);
    return Candidate.read({ ...schema, subject: this.subject }, this.resolver, {
      validation,
      normalize,
      dialect: this.dialect,
    });
  }

  private newestFirst(options?: Api.DeletedOption): VersionRecord[] {
    return versionRecords(this.data, this.subject, options).reverse();
  }
}
