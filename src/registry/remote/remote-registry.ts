import { isTransitive } from "../../compat/level.js";
import { once } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import type * as Api from "../registry.js";
import { StillReferenced } from "../registry.js";
import { qualifySubject, relativeSubject, splitSubject } from "../subject-names.js";
import { arrayOf, type Guard, isInteger, isString } from "../type-guards.js";
import { ApicurioProbe } from "./apicurio.js";
import { type Connection, displayUrl } from "./connection.js";
import { detectDialect } from "./dialect.js";
import { encodeSubject } from "./encode-subject.js";
import { fetchListing } from "./listing.js";
import { fetchAllPages } from "./paging.js";
import {
  extractReasons,
  type Guarded,
  ID_VERSIONS,
  REGISTERED,
  SCHEMA,
  schemaFrom,
  toPayload,
  VERDICT,
  VERSION,
  versionFrom,
} from "./payloads.js";
import { RemoteConfig } from "./remote-config.js";
import { type Query, type Reply, RestClient, withQuery } from "./rest-client.js";

/** No server truncates a list of numbers below this length, so a shorter list needs no request for a second page. */
const MIN_NUMBERS_PAGE = 100;

/** The error codes for a subject or a version that is absent or soft-deleted. */
const ALREADY_DELETED = [40401, 40402, 40404, 40406];
const STILL_REFERENCED = 42206;

/** A server with Confluent's REST API: Confluent Platform or Cloud, Karapace, Redpanda or Apicurio. */
export class RemoteRegistry implements Api.Registry {
  readonly name: string;
  readonly isRemote = true;
  /** A base URL may end in `/contexts/.name`. Replies then give subjects with that context in front. */
  readonly context: string;
  private readonly client: RestClient;
  private readonly apicurio: ApicurioProbe;
  private readonly config: RemoteConfig;
  private checksWholeHistory: boolean;

  constructor(connection: Connection) {
    this.name = connection.urls.map(displayUrl).join(",");
    this.context = /\/contexts\/:?\.?([^/:]*):?\/*$/.exec(connection.urls[0]?.pathname ?? "")?.[1] ?? "";
    this.client = new RestClient(connection);
    this.apicurio = new ApicurioProbe(this.client, connection.urls);
    this.config = new RemoteConfig(this.client, this.apicurio, this.context);
    this.checksWholeHistory = !this.apicurio.hasApicurioPath;
  }

  async subjects({ deleted }: Api.DeletedOption = {}): Promise<string[]> {
    const subjects = await this.getList("/subjects", { deleted }, isString, 1);
    return subjects.map((subject) => this.relativeName(subject)).sort();
  }

  async versions(subject: string, { deleted }: Api.DeletedOption = {}): Promise<number[]> {
    const path = `/subjects/${encodeSubject(subject)}/versions`;
    return (await this.getList(path, { deleted }, isInteger, MIN_NUMBERS_PAGE)).sort((a, b) => a - b);
  }

  async allVersions(options: Parameters<Api.Registry["allVersions"]>[0] = {}): ReturnType<Api.Registry["allVersions"]> {
    if (this.apicurio.hasApicurioPath) return undefined;
    const everywhere = this.context ? "" : ":*:";
    const prefix = options.context ? encodeSubject(qualifySubject(options.context, "")) : everywhere;
    return (await fetchListing(this.client, prefix, options))?.map(({ subject, aliases, ...version }) => ({
      ...version,
      // The listing of a context also has the targets of its aliases, which may be in the default context.
      subject: aliases?.some((alias) => splitSubject(alias).context)
        ? relativeSubject(this.context, subject)
        : this.relativeName(subject),
      ...(aliases && { aliases: aliases.map((alias) => this.relativeName(alias)) }),
    }));
  }

  async version(
    subject: string,
    version: number | "latest",
    { deleted }: Api.DeletedOption = {},
  ): Promise<Api.SubjectVersion | undefined> {
    const reply = await this.client.get(`/subjects/${encodeSubject(subject)}/versions/${version}`, { deleted });
    return this.ownVersionFrom(subject, reply.ifFound(VERSION));
  }

  async schemaById(id: number, context = ""): Promise<Api.SchemaText | undefined> {
    const subject = context && encodeSubject(qualifySubject(context, ""));
    const found = (await this.client.get(`/schemas/ids/${id}`, { subject })).ifFound(SCHEMA);
    return found && schemaFrom(found);
  }

  async schemaByGuid(guid: string): Promise<Api.SchemaText | undefined> {
    const found = (await this.client.get(`/schemas/guids/${encodeURIComponent(guid)}`)).ifFound(SCHEMA);
    return found && schemaFrom(found);
  }

  schemaByGlobalId(id: number): Promise<Api.SchemaText | undefined | "unsupported"> {
    return this.apicurio.schemaByGlobalId(id);
  }

  async versionsWithId(
    id: number,
    context = "",
    { deleted }: Api.DeletedOption = {},
  ): ReturnType<Api.Registry["versionsWithId"]> {
    const subject = context && encodeSubject(qualifySubject(context, ""));
    const found =
      (await this.client.get(`/schemas/ids/${id}/versions`, { subject, deleted })).ifFound(ID_VERSIONS) ?? [];
    return found.map(({ subject, version }) => ({ subject: this.relativeName(subject), version }));
  }

  async referrerIds(
    subject: string,
    version: number,
    { deleted }: Api.DeletedOption = {},
  ): Promise<number[] | undefined> {
    const path = `/subjects/${encodeSubject(subject)}/versions/${version}/referencedby`;
    const ids = (await this.client.get(path, { deleted })).ifFound(arrayOf(isInteger));
    return ids && ids.length >= MIN_NUMBERS_PAGE ? this.getList(path, { deleted }, isInteger, MIN_NUMBERS_PAGE) : ids;
  }

  async lookup(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.NormalizeOption,
  ): Promise<Api.SubjectVersion | undefined> {
    const reply = await this.post(`/subjects/${encodeSubject(subject)}`, schema, options);
    // A schema that the server cannot parse is not registered there.
    const found = reply.status === 422 && reply.code !== undefined ? undefined : reply.ifFound(VERSION);
    // Karapace leaves the references out of this reply.
    return this.ownVersionFrom(subject, found && { ...found, references: found.references ?? [...schema.references] });
  }

  compatConfig(subject: string | undefined): Promise<Api.EffectiveCompatConfig> {
    return this.config.get(subject);
  }

  async ownCompatConfig(subject: string): Promise<Api.CompatConfig | undefined> {
    const own = await this.config.own(subject);
    if (!own) return undefined;
    const { inherited, ...config } = own;
    return config;
  }

  inheritedCompatConfig(subject: string): Promise<Api.CompatConfig> {
    return this.config.inherited(subject);
  }

  mode(subject: string | undefined, options?: { readonly own?: boolean }): Promise<Api.Mode | undefined> {
    return this.config.mode(subject, options);
  }

  readonly knownDialect = once(() => detectDialect(this.client));

  canSoftDelete(): Promise<boolean> {
    return this.apicurio.canSoftDelete();
  }

  /**
   * Asks the endpoint that checks against all the versions that the level requires. Where a server lacks it, asks about
   * each such version in turn, since `latest` alone approves changes that a transitive level forbids. Acceptance
   * overrules the offline check, so it takes an explicit yes to every question.
   */
  async check(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.VerdictOptions,
  ): Promise<Api.ServerVerdict | undefined> {
    const path = `/compatibility/subjects/${encodeSubject(subject)}/versions`;
    const postCheck = (suffix: string): Promise<Reply> =>
      this.post(path + suffix, schema, { verbose: true, ...options });
    if (this.checksWholeHistory) {
      const reply = await postCheck("");
      const isAbsent = reply.status === 405 || (reply.status === 404 && String(reply.code).length !== 5);
      if (!isAbsent) return this.verdictFrom(reply);
      this.checksWholeHistory = false;
    }
    // Apicurio's checks ignore references, and so fail on the names that those define.
    if (schema.references.length > 0 && (await this.apicurio.isApicurio())) return undefined;
    const level = options?.level ?? (await this.compatConfig(subject)).level;
    if (level === "NONE") return undefined;
    const versions = isTransitive(level) ? (await this.versions(subject)).reverse() : ["latest"];
    const verdicts = await Promise.all(
      versions.map(async (version) => this.verdictFrom(await postCheck(`/${version}`))),
    );
    const refusal = verdicts.find((verdict) => verdict?.accepted === false);
    const hasLatest = versions.some((version) => version === "latest" || version === (options?.latest ?? version));
    return refusal ?? (hasLatest && !verdicts.includes(undefined) ? { accepted: true } : undefined);
  }

  async register(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.RegisterOptions,
  ): Promise<Api.Registered | Api.Refusal> {
    const reply = await this.post(`/subjects/${encodeSubject(subject)}/versions`, schema, options);
    const refusal = refusalFrom(reply);
    if (refusal) return refusal;
    const { id, version } = reply.as(REGISTERED);
    return { accepted: true, id, version: version ?? (await this.findVersionWithId(subject, id)) };
  }

  async delete(subject: string, version: number | undefined, { permanent = false } = {}): Promise<void> {
    const path = `/subjects/${encodeSubject(subject)}${version === undefined ? "" : `/versions/${version}`}`;
    const reply = await this.client.call("DELETE", withQuery(path, { permanent }));
    // A retry finds the work of its first attempt done, and Apicurio 2 removes for good at the first step.
    if (reply.status === 404 && ALREADY_DELETED.includes(reply.code ?? 0)) return;
    if (reply.code === STILL_REFERENCED)
      throw new StillReferenced(`${this.name} refuses to delete from ${subject}. It says: ${reply.message}`);
    reply.as((body) => isInteger(body) || arrayOf(isInteger)(body));
  }

  setCompatConfig(subject: string | undefined, changes: Api.CompatConfigChanges): Promise<void> {
    return this.config.set(subject, changes);
  }

  clearCompatConfig(subject: string | undefined): Promise<void> {
    return this.config.clear(subject);
  }

  setMode(subject: string, mode: Api.Mode | undefined, options?: { readonly force?: boolean }): Promise<void> {
    return this.config.setMode(subject, mode, options);
  }

  transaction<T>(work: (registry: Api.Registry) => Promise<T>): Promise<T> {
    return work(this);
  }

  close(): Promise<void> {
    return this.client.close();
  }

  /** Finds the version that has an id, since most servers reply to a registration with the id alone. */
  private async findVersionWithId(subject: string, id: number): Promise<number> {
    const latest = await this.version(subject, "latest");
    if (latest?.id === id) return latest.version;
    for (const version of (await this.versions(subject)).reverse()) {
      if ((await this.version(subject, version))?.id === id) return version;
    }
    throw new SchemaproofError(`${this.name} gave ${subject} the id ${id}, but lists no version with it.`, {
      fix: "A replica may lag behind. Run the command again.",
    });
  }

  private verdictFrom(reply: Reply): Api.ServerVerdict | undefined {
    const refusal = refusalFrom(reply);
    if (refusal) return refusal;
    // A 404 is no verdict. The subject may be new, but a lagging replica or a gateway also answers so for one that exists.
    const verdict = reply.ifFound(VERDICT);
    if (!verdict) return undefined;
    if (verdict.is_compatible) return { accepted: true };
    const reasons = extractReasons(verdict.messages ?? []).map((reason) => this.client.quote(reason));
    return { accepted: false, because: reasons[0]?.startsWith("Invalid schema") ? "invalid" : "incompatible", reasons };
  }

  /**
   * Converts a version reply. On a miss, Confluent may answer with a subject of the same name from another context,
   * which counts as not found.
   */
  private ownVersionFrom(subject: string, found: Guarded<typeof VERSION> | undefined): Api.SubjectVersion | undefined {
    if (!found) return undefined;
    const contextOf = (name: string): string => splitSubject(name).context;
    const answered = contextOf(this.relativeName(found.subject ?? subject));
    if (answered !== "" && answered !== contextOf(subject)) return undefined;
    return versionFrom(subject, found);
  }

  private relativeName(subject: string): string {
    return this.context && splitSubject(subject).context ? relativeSubject(this.context, subject) : subject;
  }

  private async getList<T>(path: string, query: Query, isItem: Guard<T>, minPageSize: number): Promise<T[]> {
    const { items } = await fetchAllPages({
      description: `${this.name} answers GET ${path}`,
      fetchPage: async (page) => (await this.client.get(path, { ...query, ...page })).ifFound(arrayOf(isItem)) ?? [],
      minPageSize,
    });
    return items;
  }

  private post(
    path: string,
    schema: Api.SchemaText,
    { verbose, normalize, imported }: Api.RegisterOptions & { verbose?: boolean } = {},
  ): Promise<Reply> {
    this.client.redactLater([schema.metadata]);
    return this.client.call("POST", withQuery(path, { verbose, normalize }), { ...toPayload(schema), ...imported });
  }
}

/** The refusal in an error reply. Other 409s and 422s, such as for read-only mode, say nothing about the schema. */
function refusalFrom({ status, code, message }: Reply): Api.Refusal | undefined {
  const reasons = message ? [message] : [];
  if (status === 409 && code !== undefined && [0, 409, 40901].includes(code))
    return { accepted: false, because: "incompatible", reasons };
  const isInvalid = status === 422 && code !== undefined && [0, 422, 42201, 42209, 44302].includes(code);
  return isInvalid ? { accepted: false, because: "invalid", reasons } : undefined;
}
