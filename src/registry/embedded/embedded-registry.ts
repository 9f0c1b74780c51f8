import { isTransitive } from "../../compat/level.js";
import { RELEASES, type Release } from "../../compat/release.js";
import { isInGroup } from "../groups.js";
import type * as Api from "../registry.js";
import { labelOf, Resolver } from "../resolve.js";
import { requireValidSubject, seenFrom, splitSubject } from "../subject-names.js";
import { append, appendAt, type Place } from "./append.js";
import { Candidate, invalid, type Rejection } from "./candidate.js";
import { type Contents, GLOBAL, type VersionRecord } from "./contents.js";
import { requireMode, requireWritable } from "./modes.js";
import type { Store } from "./store.js";

const DEFAULT_RULES: Api.Rules = { level: "BACKWARD" };

/** What a server's requests can ask beyond the commands'. */
export interface Asking extends Api.Normalize, Api.Deleted {
  /** The schema came without its author's spelling, as a descriptor does, so spelling tells no two apart. */
  readonly loosely?: boolean;
  /** For a check: the one version to hold the schema against, whatever the level. */
  readonly against?: number;
  /** For a registration: it is an import. */
  readonly place?: Place | undefined;
  /** For a registration: no level applies. */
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

  async subjects(options?: Api.Deleted): Promise<string[]> {
    const contents = this.store.read();
    return contents.subjects().filter((subject) => recordsOf(contents, subject, options).length > 0);
  }

  async versions(subject: string, options?: Api.Deleted): Promise<number[]> {
    return recordsOf(this.store.read(), subject, options).map(({ version }) => version);
  }

  async version(
    subject: string,
    version: number | "latest",
    options?: Api.Deleted,
  ): Promise<Api.SubjectVersion | undefined> {
    const contents = this.store.read();
    const record =
      version === "latest"
        ? recordsOf(contents, subject).at(-1)
        : recordsOf(contents, subject, options).find((each) => each.version === version);
    return record && versionOf(contents, record);
  }

  async schemaById(id: number, context = ""): Promise<Api.SchemaText | undefined> {
    const contents = this.store.read();
    const record = contents.byId(context, id);
    return record && contents.isHeld(record) ? contents.schemaOf(record) : undefined;
  }

  async schemaByGuid(guid: string): Promise<Api.SchemaText | undefined> {
    const contents = this.store.read();
    const record = contents.byGuid(guid.toLowerCase()).find((each) => contents.isHeld(each));
    return record && contents.schemaOf(record);
  }

  async versionsWithId(id: number, context = ""): ReturnType<Api.Registry["versionsWithId"]> {
    const contents = this.store.read();
    const record = contents.byId(context, id);
    return record ? contents.holdersOf(record).filter(({ deleted }) => !deleted) : [];
  }

  async lookup(subject: string, schema: Api.SchemaText, options?: Asking): Promise<Api.SubjectVersion | undefined> {
    const candidate = await this.read(subject, schema, "stored", options);
    if (!(candidate instanceof Candidate)) return undefined;
    for (const stored of this.newestFirst(subject, options))
      if (await candidate.isSameAs(stored, options?.loosely)) return stored;
    return undefined;
  }

  async rules(subject: string | undefined): Promise<Api.RulesInForce> {
    return rulesInForce(this.store.read(), subject);
  }

  async check(subject: string, schema: Api.SchemaText, options?: Api.Normalize): Promise<Api.Answer> {
    const rejection = await this.examine(subject, schema, options);
    return rejection ? refusalOf(rejection) : { accepted: true };
  }

  async register(
    subject: string,
    schema: Api.SchemaText,
    options?: Api.Normalize,
  ): Promise<Api.Registered | Api.Refusal> {
    const outcome = await this.submit(subject, schema, options);
    return outcome.accepted ? outcome : refusalOf(outcome);
  }

  /** `check`, with the findings behind a refusal. */
  async examine(subject: string, schema: Api.SchemaText, options?: Asking): Promise<Rejection | undefined> {
    const admitted = await this.admit(subject, schema, options);
    return admitted instanceof Candidate ? undefined : admitted;
  }

  /** `register`, with the findings behind a refusal. */
  async submit(subject: string, schema: Api.SchemaText, options: Asking = {}): Promise<Api.Registered | Rejection> {
    requireValidSubject(subject);
    const [name, { place }] = [seenFrom("", subject), options];
    return this.transaction(async (draft) => {
      const known = await draft.lookup(subject, schema, options);
      if (known && isAt(known, place)) return { accepted: true, id: known.id, version: known.version, existed: true };
      const contents = draft.store.read();
      requireMode(contents, name, place ? "IMPORT" : "READWRITE");
      const admitted = await (place
        ? Candidate.read({ ...schema, subject }, new Resolver(draft), { validation: "stored", normalize: false })
        : draft.admit(subject, schema, options));
      if (!(admitted instanceof Candidate)) return admitted;
      return place ? appendAt(contents, name, admitted, place) : append(contents, name, admitted);
    });
  }

  setRules(subject: string | undefined, { level, policy }: Pick<Api.Rules, "level" | "policy">): Promise<void> {
    return this.store.update(async (draft) => {
      requireWritable(draft.read(), keyOf(subject));
      const { rules } = draft.read();
      rules.set(keyOf(subject), { ...rules.get(keyOf(subject)), level, ...(policy && { policy }) });
    });
  }

  clearRules(subject: string | undefined): Promise<void> {
    return this.store.update(async (draft) => {
      requireWritable(draft.read(), keyOf(subject));
      draft.read().rules.delete(keyOf(subject));
    });
  }

  transaction<T>(work: (registry: EmbeddedRegistry) => Promise<T>): Promise<T> {
    return this.store.update((draft) => work(new EmbeddedRegistry(draft, this.releases)));
  }

  async close(): Promise<void> {}

  private async read(
    subject: string,
    schema: Api.SchemaText,
    validation: "new" | "stored",
    options?: Api.Normalize,
  ): Promise<Candidate | Rejection> {
    const normalize = options?.normalize || (await this.rules(subject)).normalize || false;
    return Candidate.read({ ...schema, subject }, new Resolver(this), { validation, normalize });
  }

  private async admit(subject: string, schema: Api.SchemaText, options?: Asking): Promise<Candidate | Rejection> {
    const metadata = schema.metadata ?? (await this.version(subject, "latest"))?.metadata;
    const candidate = await this.read(subject, { ...schema, metadata }, "new", options);
    if (!(candidate instanceof Candidate)) return candidate;
    for (const reference of candidate.schema.references) {
      const isLive = await this.version(seenFrom(splitSubject(subject).context, reference.subject), reference.version);
      if (!isLive) return invalid([`The schema refers to ${labelOf(reference)}, which is deleted.`]);
    }
    if (options?.force) return candidate;

    const rules = await this.rules(subject);
    for (const stored of this.newestFirst(subject)) {
      if (!isInGroup(rules, metadata, stored) || stored.version !== (options?.against ?? stored.version)) continue;
      const rejection = await candidate.rejectionBy(stored, rules, this.releases);
      if (rejection) return rejection;
      if (!isTransitive(rules.level)) break;
    }
    return candidate;
  }

  private *newestFirst(subject: string, options?: Api.Deleted): Iterable<Api.SubjectVersion> {
    const contents = this.store.read();
    for (const record of recordsOf(contents, subject, options).reverse()) yield versionOf(contents, record);
  }
}

/** The first that is set of a subject's rules and its context's. A named context does not inherit the global level. */
export function rulesInForce({ rules }: Contents, subject: string | undefined): Api.RulesInForce {
  const own = rules.get(keyOf(subject));
  const around = rules.get(seenFrom(splitSubject(subject ?? "").context, ""));
  return { ...DEFAULT_RULES, ...around, ...own, inherited: own === undefined };
}

export function isAt({ id, version }: Api.SubjectVersion, place: Partial<Place> | undefined): boolean {
  return id === (place?.id ?? id) && version === (place?.version ?? version);
}

function refusalOf({ because, reasons }: Rejection): Api.Refusal {
  return { accepted: false, because, reasons };
}

function keyOf(subject: string | undefined): string {
  return subject === undefined ? GLOBAL : seenFrom("", subject);
}

function recordsOf(contents: Contents, subject: string, options?: Api.Deleted): VersionRecord[] {
  return contents.versionsOf(seenFrom("", subject)).filter(({ deleted }) => !deleted || options?.deleted);
}

export function versionOf(contents: Contents, { subject, version, id }: VersionRecord): Api.SubjectVersion {
  const record = contents.byId(splitSubject(subject).context, id);
  if (!record) throw new Error(`${subject}@${version} has an id that the registry lacks.`);
  return { subject, version, id, guid: record.guid, ...contents.schemaOf(record) };
}
