import { loadFormat } from "../../formats/index.js";
import { guidOf, readBundle } from "../identity.js";
import type { Rules, RulesInForce, SubjectVersion } from "../registry.js";
import { labelOf, MissingReference, Resolver } from "../resolve.js";
import { splitSubject } from "../subject-names.js";
import { type Contents, checksumOf, GLOBAL, type IdRecord } from "./contents.js";
import { EmbeddedRegistry, rulesInForce } from "./embedded-registry.js";
import type { Store } from "./store.js";

/** Some or all of another registry, with every version that its schemas refer to. */
export interface Copy {
  readonly name: string;
  readonly isWhole: boolean;
  readonly globalRules: Rules;
  readonly subjects: readonly CopiedSubject[];
}

export interface CopiedSubject {
  readonly subject: string;
  readonly rules: RulesInForce;
  /** Ascending. */
  readonly versions: readonly (SubjectVersion & { readonly deleted: boolean })[];
}

export interface Mirrored {
  /** By subject: the versions that the store lacked. */
  readonly added: ReadonlyMap<string, readonly number[]>;
  /** Ids and versions that mean something else in the store. Where there are any, nothing was written. */
  readonly conflicts: readonly string[];
  /** Live versions of the copied subjects that only the store has. They stay. */
  readonly onlyHere: readonly string[];
}

/** Writes a copy into a store under its own ids and version numbers, all of it or none. */
export function mirror(copy: Copy, store: Store): Promise<Mirrored> {
  const versions = new Map(copy.subjects.flatMap((each) => each.versions).map((each) => [labelOf(each), each]));
  const theirs = new Resolver({
    name: copy.name,
    version: async (subject, version) => versions.get(`${subject}@${version}`),
  });

  return store.update(async (draft) => {
    const conflicts: string[] = [];
    for (const version of versions.values()) conflicts.push(...(await conflictsOf(version, draft, theirs)));
    const added = new Map<string, number[]>();
    if (conflicts.length > 0) return { added, conflicts: [...new Set(conflicts)], onlyHere: [] };

    const contents = draft.read();
    const hasOthers = contents
      .subjects()
      .some((subject) => !versions.has(`${subject}@${contents.versionsOf(subject)[0]?.version}`));
    if (copy.isWhole || !hasOthers) contents.rules.set(GLOBAL, plainRules(copy.globalRules));
    for (const { subject, rules, versions: history } of copy.subjects) {
      const known = new Set(contents.versionsOf(subject).map(({ version }) => version));
      for (const version of history) await add(version, draft.read(), theirs);
      added.set(
        subject,
        history.map(({ version }) => version).filter((version) => !known.has(version)),
      );
      setRules(contents, subject, rules);
    }
    const here = copy.subjects.flatMap(({ subject }) => contents.versionsOf(subject)).filter(({ deleted }) => !deleted);
    return { added, conflicts, onlyHere: here.map(labelOf).filter((label) => !versions.has(label)) };
  });
}

async function conflictsOf(theirVersion: SubjectVersion, store: Store, theirs: Resolver): Promise<string[]> {
  const { subject, version, id } = theirVersion;
  const contents = store.read();
  const label = labelOf(theirVersion);
  const own = contents.versionsOf(subject).find((each) => each.version === version);
  const record = contents.byId(splitSubject(subject).context, id);
  if (record && !(await meansTheSame(record, theirVersion, store, theirs))) {
    return [`The id ${id} is ${label} there, and another schema here.`];
  }
  return own && own.id !== id ? [`${label} has the id ${id} there, and ${own.id} here.`] : [];
}

/** The store may hold the author's text, and the server its own print of it. */
async function meansTheSame(
  record: IdRecord,
  theirVersion: SubjectVersion,
  store: Store,
  theirs: Resolver,
): Promise<boolean> {
  const { format, references, subject } = theirVersion;
  const pointsAt = (each: Pick<IdRecord, "references">): string => each.references.map(labelOf).sort().join("\n");
  if (record.format !== format || pointsAt(record) !== pointsAt({ references })) return false;
  if (record.guid === theirVersion.guid || record.checksum === checksumOf(theirVersion.text)) return true;
  const own = { ...theirVersion, ...store.read().schemaOf(record), subject };
  const ours = new Resolver(new EmbeddedRegistry(store));
  return (await reprinted(own, ours, true)) === (await reprinted(theirVersion, theirs, true));
}

async function add(copied: CopiedSubject["versions"][number], contents: Contents, theirs: Resolver): Promise<void> {
  const { subject, version, id, deleted } = copied;
  const { context } = splitSubject(subject);
  if (!contents.byId(context, id)) {
    const guid = copied.guid ?? guidOf({ ...copied, text: await reprinted(copied, theirs, false) });
    contents.addSchema(copied, { context, id, guid });
  }
  contents.setVersion({ subject, version, id, deleted });
}

/** A schema that cannot be read is still copied, and is known by its text. */
async function reprinted(version: SubjectVersion, resolver: Resolver, normalize: boolean): Promise<string> {
  try {
    const reading = readBundle(
      await loadFormat(version.format),
      await resolver.bundle(version, labelOf(version)),
      "stored",
    );
    return "problems" in reading ? version.text : reading.reprint(normalize);
  } catch (error) {
    if (error instanceof MissingReference) return version.text;
    throw error;
  }
}

/** A level that is inherited there is written down only where the subject would inherit another one here. */
function setRules(contents: Contents, subject: string, rules: RulesInForce): void {
  contents.rules.delete(subject);
  const isInherited = JSON.stringify(plainRules(rulesInForce(contents, subject))) === JSON.stringify(plainRules(rules));
  if (!rules.inherited || !isInherited) contents.rules.set(subject, plainRules(rules));
}

function plainRules({ level, policy, normalize, group }: Rules): Rules {
  return { level, ...(policy && { policy }), ...(normalize && { normalize }), ...(group && { group }) };
}
