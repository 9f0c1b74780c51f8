import { SchemaproofError } from "../../errors.js";
import type { Registry, SubjectVersion } from "../../registry/registry.js";
import { labelOf, Resolver } from "../../registry/resolve.js";
import { remember } from "../../text/collections.js";
import { didYouMean } from "../../text/suggest.js";
import { listOf } from "../../text/wording.js";
import { ProjectFile, snapshotOf } from "../files/snapshot.js";
import { childOf } from "../paths.js";
import type { Project } from "../project.js";
import { Version } from "../version.js";
import { withRegistry } from "./open.js";

const NO_FILES = snapshotOf([]);

/** A registry's versions in the form that files have, so that the same code judges and diffs both. */
export class StoredVersions {
  readonly resolver: Resolver;
  private readonly versions = new Map<string, Promise<Version>>();
  private readonly leaves = new Map<string, ProjectFile>();

  constructor(
    private readonly project: Project,
    registry: Pick<Registry, "name" | "version">,
  ) {
    this.resolver = new Resolver(registry);
  }

  versionOf(stored: SubjectVersion): Promise<Version> {
    const { project } = this;
    const { subject, format } = stored;
    const label = labelOf(stored);
    return remember(this.versions, label, async () => {
      await project.library.load([format]);
      const files: ProjectFile[] = [];
      for (const { source, imports } of await this.resolver.bundle(stored, label)) {
        // Under the working directory, a label is shown as it is.
        const path = childOf(project.cwd, source.path);
        const references = [...imports].flatMap(([name, index]) =>
          files.slice(index, index + 1).map((file) => [name, file] as const),
        );
        const make = (): ProjectFile => ProjectFile.stored({ ...source, path }, new Map(references));
        files.push(references.length === 0 ? remember(this.leaves, path, make) : make());
      }
      const [file] = files.slice(-1) as [ProjectFile];
      return new Version(project, NO_FILES, { path: file.path, file, format, entry: { files: [], subject } }, label);
    });
  }
}

export function versionInRegistry(project: Project, subject: string, version: number | "latest"): Promise<Version> {
  return withRegistry(project, async (registry) => {
    const isPossible = version === "latest" || (version > 0 && version < 2 ** 31);
    const found = isPossible && (await registry.version(subject, version, { deleted: true }));
    if (found) {
      const { snapshot, schema, label } = await new StoredVersions(project, registry).versionOf(found);
      // The level only marks the changes, so a diff does without one that may not be read.
      const rules = await registry.rules(subject).catch(() => undefined);
      const entry = { files: [], subject, compatibility: rules?.level, policy: rules?.policy };
      return new Version(project, snapshot, { ...schema, entry }, label);
    }
    const versions = await registry.versions(subject);
    if (versions.length === 0) throw await noSuchSubject(registry, subject);
    throw new SchemaproofError(`${subject} has no version ${version} in ${registry.name}.`, {
      fix: `It has ${listOf(versions.map(String))}.`,
    });
  });
}

export async function noSuchSubject(
  registry: Registry,
  subject: string,
  fix = "See its subjects with schemas list.",
): Promise<SchemaproofError> {
  const subjects = await registry.subjects().catch((): string[] => []);
  const hint = subjects.includes(`${subject}-value`)
    ? ` Did you mean ${subject}-value?`
    : didYouMean(subject, subjects);
  return new SchemaproofError(`${registry.name} has no subject ${subject}.${hint}`, { fix });
}
