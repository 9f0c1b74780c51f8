import { isTransitive } from "../../compat/level.js";
import { SchemaproofError } from "../../errors.js";
import type * as Api from "../registry.js";
import { listOfShape, type Shape, text, whole } from "../shapes.js";
import { nameIn, seenFrom, splitSubject } from "../subject-names.js";
import { type Connection, shownUrl } from "./connection.js";
import {
  payloadOf,
  REGISTERED,
  reasonsAmong,
  SCHEMA,
  type Shaped,
  schemaFrom,
  USES,
  VERDICT,
  VERSION,
} from "./payloads.js";
import { RemoteRules } from "./remote-rules.js";
import { type Reply, RestClient } from "./rest-client.js";
import { segment } from "./segment.js";

type Query = Readonly<Record<string, string | number | boolean | undefined>>;

/** Few subjects have so many versions, and no server cuts a list shorter, so a shorter list of them is whole. */
const SHORTEST_CUT = 100;
const PAGE = 1000;

/** A server with Confluent's REST API: Confluent Platform or Cloud, Karapace, Redpanda or Apicurio. */
export class RemoteRegistry implements Api.Registry {
  readonly name: string;
  readonly isRemote = true;
  private readonly client: RestClient;
  private readonly levels: RemoteRules;
  /** A base URL may end in `/contexts/.name`. Replies then give subjects with that context in front. */
  private readonly context: string;
  private checksWholeHistory: boolean;

  constructor(connection: Connection) {
    const path = connection.urls[0]?.pathname ?? "";
    const isApicurio = path.includes("/apis/ccompat/");
    this.name = connection.urls.map(shownUrl).join(",");
    this.client = new RestClient(connection);
    this.levels = new RemoteRules(this.client, isApicurio);
    this.context = /\/contexts\/:?\.?([^/:]*):?\/*$/.exec(path)?.[1] ?? "";
    this.checksWholeHistory = !isApicurio;
  }

  async subjects({ deleted }: Api.Deleted = {}): Promise<string[]> {
    const subjects = await this.everyPage(text, 1, (page) => this.get("/subjects", { deleted, ...page }));
    return subjects.map((subject) => this.ownName(subject)).sort();
  }

  async versions(subject: string, { deleted }: Api.Deleted = {}): Promise<number[]> {
    const path = `/subjects/${segment(subject)}/versions`;
    const versions = await this.everyPage(whole, SHORTEST_CUT, (page) => this.get(path, { deleted, ...page }));
    return versions.sort((a, b) => a - b);
  }

  async version(
    subject: string,
    version: number | "latest",
    { deleted }: Api.Deleted = {},
  ): Promise<Api.SubjectVersion | undefined> {
    const reply = await this.get(`/subjects/${segment(subject)}/versions/${version}`, { deleted });
    return this.versionFrom(subject, reply.ifFound(VERSION));
  }

  async schemaById(id: number, context = ""): Promise<Api.SchemaText | undefined> {
    const subject = context && segment(seenFrom(context, ""));
    const found = (await this.get(`/schemas/ids/${id}`, { subject })).ifFound(SCHEMA);
    return found && schemaFrom(found);
  }

  async schemaByGuid(guid: string): Promise<Api.SchemaText | undefined> {
    const found = (await this.get(`/schemas/guids/${encodeURIComponent(guid)}`)).ifFound(SCHEMA);
    return found && schemaFrom(found);
  }

  async versionsWithId(id: number, context = ""): ReturnType<Api.Registry["versionsWithId"]> {
    const subject = context && segment(seenFrom(context, ""));
    return (await this.get(`/schemas/ids/${id}/versions`, { subject })).ifFound(USES) ?? [];
  }

  async lookup(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.Normalize,
  ): Promise<Api.SubjectVersion | undefined> {
    const reply = await this.post(`/subjects/${segment(subject)}`, schema, options);
    // What the server cannot parse, it does not hold.
    const found = reply.status === 422 && reply.code !== undefined ? undefined : reply.ifFound(VERSION);
    // Karapace leaves the references out of this reply.
    return this.versionFrom(subject, found && { ...found, references: found.references ?? [...schema.references] });
  }

  rules(subject: string | undefined): Promise<Api.RulesInForce> {
    return this.levels.inForce(subject);
  }

  /** The endpoint for `latest` is never enough: it approves changes that a transitive level forbids. */
  async check(subject: string, schema: Api.SchemaText, options?: Api.Normalize): Promise<Api.Answer | undefined> {
    const path = `/compatibility/subjects/${segment(subject)}/versions`;
    const ask = (suffix: string): Promise<Reply> => this.post(path + suffix, schema, { verbose: true, ...options });
    if (this.checksWholeHistory) {
      const reply = await ask("");
      const isAbsent = reply.status === 405 || (reply.status === 404 && String(reply.code).length !== 5);
      if (!isAbsent) return this.answerFrom(reply);
      this.checksWholeHistory = false;
    }
    // Apicurio's checks ignore references, and so fail on the names that those define.
    if (schema.references.length > 0 && (await this.levels.isApicurio())) return undefined;
    const { level } = await this.rules(subject);
    if (level === "NONE") return undefined;
    const versions = isTransitive(level) ? (await this.versions(subject)).reverse() : ["latest"];
    const answers = await Promise.all(versions.map(async (version) => this.answerFrom(await ask(`/${version}`))));
    return answers.find(({ accepted }) => !accepted) ?? { accepted: true };
  }

  async register(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.Normalize,
  ): Promise<Api.Registered | Api.Refusal> {
    const reply = await this.post(`/subjects/${segment(subject)}/versions`, schema, options);
    const refusal = refusalFrom(reply);
    if (refusal) return refusal;
    const { id, version } = reply.as(REGISTERED);
    return { accepted: true, id, version: version ?? (await this.versionWithId(subject, id)) };
  }

  setRules(subject: string | undefined, rules: Pick<Api.Rules, "level" | "policy">): Promise<void> {
    return this.levels.set(subject, rules);
  }

  clearRules(subject: string | undefined): Promise<void> {
    return this.levels.clear(subject);
  }

  transaction<T>(work: (registry: Api.Registry) => Promise<T>): Promise<T> {
    return work(this);
  }

  close(): Promise<void> {
    return this.client.close();
  }

  /** Most servers reply to a registration with the id alone. */
  private async versionWithId(subject: string, id: number): Promise<number> {
    const latest = await this.version(subject, "latest");
    if (latest?.id === id) return latest.version;
    for (const version of (await this.versions(subject)).reverse()) {
      if ((await this.version(subject, version))?.id === id) return version;
    }
    throw new SchemaproofError(`${this.name} gave ${subject} the id ${id}, but lists no version with it.`, {
      fix: "A replica may lag behind. Run the command again.",
    });
  }

  private answerFrom(reply: Reply): Api.Answer {
    const refusal = refusalFrom(reply);
    if (refusal) return refusal;
    // A subject without versions takes anything.
    const verdict = reply.ifFound(VERDICT);
    if (!verdict || verdict.is_compatible) return { accepted: true };
    const reasons = reasonsAmong(verdict.messages ?? []).map((reason) => this.client.quote(reason));
    return { accepted: false, because: reasons[0]?.startsWith("Invalid schema") ? "invalid" : "incompatible", reasons };
  }

  /** On a miss, Confluent answers with a subject of the same name from another context. */
  private versionFrom(subject: string, found: Shaped<typeof VERSION> | undefined): Api.SubjectVersion | undefined {
    if (!found) return undefined;
    const contextOf = (name: string): string => splitSubject(name).context;
    const answered = contextOf(this.ownName(found.subject ?? subject));
    if (answered !== "" && answered !== contextOf(subject)) return undefined;
    return {
      subject,
      version: found.version,
      id: found.id,
      ...(found.guid && { guid: found.guid }),
      ...schemaFrom(found),
    };
  }

  private ownName(subject: string): string {
    return this.context && splitSubject(subject).context ? nameIn(this.context, subject) : subject;
  }

  /** No reply says that it was cut, and some servers ignore the offset, so this goes on until a page adds nothing. */
  private async everyPage<T>(
    isItem: Shape<T>,
    shortestCut: number,
    ask: (page: Query) => Promise<Reply>,
  ): Promise<T[]> {
    const items = new Set<T>();
    for (let offset = 0; ; ) {
      const page = (await ask(offset > 0 ? { offset, limit: PAGE } : {})).ifFound(listOfShape(isItem)) ?? [];
      const known = items.size;
      for (const item of page) items.add(item);
      if (items.size === known || page.length < shortestCut) return [...items];
      offset += page.length;
    }
  }

  private get(path: string, query: Query = {}): Promise<Reply> {
    return this.client.call("GET", path + queryOf(query));
  }

  private post(
    path: string,
    schema: Api.SchemaText,
    { verbose, normalize }: Api.Normalize & { verbose?: boolean } = {},
  ): Promise<Reply> {
    return this.client.call("POST", path + queryOf({ verbose, normalize }), payloadOf(schema));
  }
}

function queryOf(query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

/** Other 409s and 422s, such as that of a read-only mode, say nothing about the schema. */
function refusalFrom({ status, code, message }: Reply): Api.Refusal | undefined {
  const reasons = message ? [message] : [];
  if (status === 409 && code !== undefined && [0, 409, 40901].includes(code))
    return { accepted: false, because: "incompatible", reasons };
  const isInvalid = status === 422 && code !== undefined && [0, 422, 42201, 42209, 44302].includes(code);
  return isInvalid ? { accepted: false, because: "invalid", reasons } : undefined;
}
