import type { Level } from "../../compat/level.js";
import type { FormatName } from "../../formats/index.js";
import { Forbidden, type Reference, type Registry, type SubjectVersion } from "../../registry/registry.js";
import { subjectMatcher } from "../../registry/subject-names.js";
import { listOf } from "../../text/wording.js";
import type { ProjectOptions } from "../options.js";
import { Project } from "../project.js";
import { withRegistry } from "./open.js";
import { noSuchSubject } from "./stored-versions.js";

export interface ListOptions extends ProjectOptions {
  /** Includes what was soft-deleted. */
  readonly deleted?: boolean;
}

export interface Listing<Row> {
  readonly registry: string;
  readonly rows: readonly Row[];
  /** The subjects that the credentials may not read. They have no row. */
  readonly forbidden: readonly string[];
}

export interface SubjectRow {
  readonly subject: string;
  /** Of the latest version. */
  readonly format: FormatName;
  readonly versions: readonly number[];
  readonly latestId: number;
  readonly level: Level;
  readonly levelInherited: boolean;
  /** With `deleted`: which of the versions are soft-deleted, and whether all are. */
  readonly deletedVersions?: readonly number[];
  readonly deleted?: boolean;
}

export interface VersionRow {
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  readonly guid?: string;
  readonly format: FormatName;
  readonly references: readonly Reference[];
  /** With `deleted`. */
  readonly deleted?: boolean;
}

/** A registry's subjects, sorted. In `glob`, `*` stands for any text and `?` for one character. */
export function listSubjects(options: ListOptions & { readonly glob?: string } = {}): Promise<Listing<SubjectRow>> {
  return withRegistry(Project.open(options), async (registry) => {
    const subjects = (await registry.subjects(options)).filter(subjectMatcher(options.glob ?? "*"));
    const forbidden: string[] = [];
    let done = 0;
    const rows = subjects.map(async (subject) => {
      try {
        return await rowOf(registry, subject, options.deleted ?? false);
      } catch (error) {
        if (!(error instanceof Forbidden)) throw error;
        return void forbidden.push(subject);
      } finally {
        options.progress?.(`Reading ${++done} of ${subjects.length} subjects`);
      }
    });
    return {
      registry: registry.name,
      rows: (await Promise.all(rows)).filter((row) => row !== undefined),
      forbidden: forbidden.sort(),
    };
  });
}

/** A subject's versions, oldest first. */
export function listVersions(subject: string, options: ListOptions = {}): Promise<Listing<VersionRow>> {
  return withRegistry(Project.open(options), async (registry) => {
    const history = await historyOf(registry, subject, options.deleted ?? false);
    if (history.length === 0) {
      const gone = await registry.versions(subject, { deleted: true });
      const fix =
        gone.length > 0 ? `Its versions ${listOf(gone.map(String))} are soft-deleted; add --deleted.` : undefined;
      throw await noSuchSubject(registry, subject, fix);
    }
    const rows = history.map(({ version, id, guid, format, references, deleted }) => ({
      ...{ subject, version, id, ...(guid && { guid }), format, references },
      ...(options.deleted && { deleted }),
    }));
    return { registry: registry.name, rows, forbidden: [] };
  });
}

export interface HistoricVersion extends SubjectVersion {
  readonly deleted: boolean;
}

export async function historyOf(registry: Registry, subject: string, deleted: boolean): Promise<HistoricVersion[]> {
  const [live, all] = await versionNumbers(registry, subject, deleted);
  const versions = await Promise.all(all.map((version) => registry.version(subject, version, { deleted })));
  return versions.flatMap((found) => (found ? { ...found, deleted: !live.includes(found.version) } : []));
}

async function versionNumbers(
  registry: Registry,
  subject: string,
  deleted: boolean,
): Promise<[live: number[], all: number[]]> {
  const live = registry.versions(subject);
  return Promise.all([live, deleted ? registry.versions(subject, { deleted }) : live]);
}

/** `undefined` for a subject that was deleted since it was listed. */
async function rowOf(registry: Registry, subject: string, deleted: boolean): Promise<SubjectRow | undefined> {
  const [[live, versions], rules] = await Promise.all([
    versionNumbers(registry, subject, deleted),
    registry.rules(subject),
  ]);
  const newest = live.at(-1) ?? versions.at(-1);
  const latest = newest === undefined ? undefined : await registry.version(subject, newest, { deleted });
  if (!latest) return undefined;
  return {
    ...{
      subject,
      format: latest.format,
      versions,
      latestId: latest.id,
      level: rules.level,
      levelInherited: rules.inherited,
    },
    ...(deleted && {
      deletedVersions: versions.filter((version) => !live.includes(version)),
      deleted: live.length === 0,
    }),
  };
}
