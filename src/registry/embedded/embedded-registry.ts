import type { Dialect, DialectName } from "../../compat/dialect.js";
import { findDialect } from "../../formats/dialects/index.js";
import { applyConfigChanges } from "../config-json.js";
import type * as Api from "../registry.js";
import { qualifySubject, requireValidSubject, splitSubject } from "../subject-names.js";
import type { DetailedRefusal } from "./candidate.js";
import { aliasesByTarget, effectiveCompatConfig, followAlias, inheritedCompatConfig } from "./configs.js";
import { GLOBAL, type RegistryData } from "./data.js";
import { deleteSubject, deleteVersion } from "./deletes.js";
import { effectiveMode, requireWritable, setMode } from "./modes.js";
import { SchemaRequest, type SubmitOptions } from "./schema-request.js";
import type { Store } from "./store.js";
import { StoredSchemas } from "./stored-schemas.js";
import { findStoredVersion, toSubjectVersion, versionRecords } from "./versions.js";

/** A registry without a server, which gives out versions and ids as Confluent does. */
export class EmbeddedRegistry implements Api.Registry {
  readonly name: string;
  readonly isRemote = false;
  readonly context = "";

  constructor(
    private readonly store: Store,
    readonly dialect: Dialect = findDialect(),
    private readonly schemas = new StoredSchemas(dialect),
  ) {
    this.name = store.name;
  }

  async subjects(options?: Api.DeletedOption): Promise<string[]> {
    const data = this.store.read();
    return data.subjects().filter((subject) => versionRecords(data, subject, options).length > 0);
  }

  async versions(subject: string, options?: Api.DeletedOption): Promise<number[]> {
    const data = this.store.read();
    return versionRecords(data, followAlias(data, subject), options).map(({ version }) => version);
  }

  async version(
    subject: string,
    version: number | "latest",
    options?: Api.DeletedOption,
  ): Promise<Api.SubjectVersion | undefined> {
    const data = this.store.read();
    const found = findStoredVersion(data, followAlias(data, subject), version, options);
    return found && { ...found, subject: toScope(subject) };
  }

  async allVersions(options: Parameters<Api.Registry["allVersions"]>[0] = {}): Promise<Api.ListedVersion[]> {
    const data = this.store.read();
    const aliases = aliasesByTarget(data);
    const isInContext = (subject: string): boolean => splitSubject(subject).context === options.context;
    return data
      .subjects()
      .filter((subject) => !options.context || isInContext(subject) || aliases.get(subject)?.some(isInContext))
      .flatMap((subject) => versionRecords(data, subject, options))
      .map((record) => ({
        ...toSubjectVersion(data, record),
        deleted: record.deleted,
        ...(aliases.has(record.subject) && { aliases: aliases.get(record.subject) }),
      }));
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

  async versionsWithId(
    id: number,
    context = "",
    options?: Api.DeletedOption,
  ): ReturnType<Api.Registry["versionsWithId"]> {
    const data = this.store.read();
    const record = data.byId(context, id);
    return record ? data.versionsUsing(record).filter(({ deleted }) => !deleted || options?.deleted) : [];
  }

  async referrerIds(subject: string, version: number, options?: Api.DeletedOption): Promise<number[]> {
    const data = this.store.read();
    const referrers = data.findReferrers({ subject: followAlias(data, subject), version });
    return [...new Set(referrers.flatMap(({ id, deleted }) => (!deleted || options?.deleted ? id : [])))];
  }

  lookup(subject: string, schema: Api.SchemaText, options?: SubmitOptions): Promise<Api.SubjectVersion | undefined> {
    return this.request(subject, schema, options).lookUp();
  }

  async compatConfig(subject: string | undefined): Promise<Api.EffectiveCompatConfig> {
    const data = this.store.read();
    const target = followAlias(data, toScope(subject));
    const { alias, ...config } = effectiveCompatConfig(data, target);
    return target === toScope(subject) ? config : { ...config, alias: target };
  }

  async ownCompatConfig(subject: string): Promise<Api.CompatConfig | undefined> {
    const { inherited, ...config } = effectiveCompatConfig(this.store.read(), toScope(subject));
    return inherited ? undefined : config;
  }

  async inheritedCompatConfig(subject: string): Promise<Api.CompatConfig> {
    return inheritedCompatConfig(this.store.read(), toScope(subject));
  }

  async mode(subject: string | undefined, { own = false } = {}): Promise<Api.Mode | undefined> {
    const data = this.store.read();
    return own ? data.modes.get(toScope(subject)) : effectiveMode(data, toScope(subject));
  }

  async knownDialect(): Promise<DialectName | undefined> {
    return this.store.read().dialect;
  }

  async canSoftDelete(): Promise<boolean> {
    return true;
  }

  async check(subject: string, schema: Api.SchemaText, options?: Api.NormalizeOption): Promise<Api.ServerVerdict> {
    const refusal = await this.request(subject, schema, options).check();
    return refusal ? toRefusal(refusal) : { accepted: true };
  }

  async register(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.RegisterOptions,
  ): Promise<Api.Registered | Api.Refusal> {
    const outcome = await this.registerInDetail(subject, schema, options);
    return outcome.accepted ? outcome : toRefusal(outcome);
  }

  /** `register`, with the findings behind a refusal. */
  async registerInDetail(
    subject: string,
    schema: Api.SchemaText,
    options?: SubmitOptions,
  ): Promise<Api.Registered | DetailedRefusal> {
    requireValidSubject(subject);
    return this.transaction((draft) => draft.request(subject, schema, options).register());
  }

  /** For the REST server, which needs more of a lookup or a check than the `Registry` interface gives. */
  request(subject: string, schema: Api.SchemaText, options?: SubmitOptions): SchemaRequest {
    const { store, schemas, dialect } = this;
    return new SchemaRequest(store, schemas, dialect, followAlias(store.read(), subject), schema, options);
  }

  delete(subject: string, version: number | undefined, { permanent = false } = {}): Promise<void> {
    return this.edit((data) => {
      if (version === undefined) deleteSubject(data, followAlias(data, subject), permanent);
      else deleteVersion(data, followAlias(data, subject), version, permanent);
    });
  }

  setCompatConfig(subject: string | undefined, changes: Api.CompatConfigChanges): Promise<void> {
    const scope = toScope(subject);
    return this.edit((data) => {
      requireWritable(data, scope);
      data.configs.set(scope, applyConfigChanges(data.configs.get(scope) ?? {}, changes));
    });
  }

  clearCompatConfig(subject: string | undefined): Promise<void> {
    return this.edit((data) => {
      requireWritable(data, toScope(subject));
      data.configs.delete(toScope(subject));
    });
  }

  setMode(subject: string, mode: Api.Mode | undefined, { force = false } = {}): Promise<void> {
    return this.edit((data) => {
      if (mode) setMode(data, toScope(subject), mode, force);
      else data.modes.delete(toScope(subject));
    });
  }

  transaction<T>(work: (registry: EmbeddedRegistry) => Promise<T>): Promise<T> {
    return this.store.update((draft) => work(this.onDraft(draft)));
  }

  /** This registry, as it is in a draft of its store. */
  onDraft(draft: Store): EmbeddedRegistry {
    return new EmbeddedRegistry(draft, this.dialect, this.schemas);
  }

  async close(): Promise<void> {}

  private edit(change: (data: RegistryData) => void): Promise<void> {
    return this.store.update(async (draft) => change(draft.read()));
  }
}

function toRefusal({ because, reasons }: DetailedRefusal): Api.Refusal {
  return { accepted: false, because, reasons };
}

function toScope(subject: string | undefined): string {
  return subject === undefined ? GLOBAL : qualifySubject("", subject);
}
