import { parseSubjectVersion, versionInSnapshot, versionOnDisk } from "../../connect/named-version.js";
import { formatTitle } from "../../formats/index.js";
import type { NamedConsumer } from "../../project/config/config.js";
import { consumerPaths } from "../../project/discovery/consumer-files.js";
import { operandText, type SchemaFile } from "../../project/discovery/schema-file.js";
import { tryStat } from "../../project/files/disk.js";
import { absolutePath } from "../../project/files/paths.js";
import type { ProjectFile, Snapshot } from "../../project/files/snapshot.js";
import { splitRootAmong } from "../../project/files/split-root.js";
import type { Project } from "../../project/project.js";
import { withVariables } from "../../project/subjects.js";
import type { SchemaVersion } from "../../project/version.js";
import { getOrCompute } from "../../text/collections.js";
import { type Attempt, attempt, SchemaproofError } from "../../text/errors.js";
import { pickCounterpart } from "../baseline/counterpart.js";
import type { RegisteredReaders } from "./registered.js";
import { requireValid } from "./require-valid.js";

/** One consumer of one schema, as the config of one snapshot declares it. */
export interface ConsumerSite {
  readonly project: Project;
  readonly snapshot: Snapshot;
  readonly consumer: NamedConsumer;
  readonly producer: SchemaFile;
}

type ConsumerPlace =
  | { readonly kind: "listed"; readonly file: ProjectFile; readonly root: string | undefined }
  /** A file that git ignores, or one outside the repository. Every snapshot sees it as it is on disk. */
  | { readonly kind: "unversioned"; readonly path: string; readonly root: string | undefined }
  | { readonly kind: "registered"; readonly subject: string; readonly version: number | "latest" }
  | { readonly kind: "missing" };

/** Reads the schemas of named consumers. It opens a registry only for a consumer that names a version. */
export class ConsumerLoader {
  private registered: Promise<RegisteredReaders> | undefined;
  private readonly onDisk = new Map<string, Promise<SchemaVersion>>();

  constructor(private readonly project: Project) {}

  locate({ project, snapshot, consumer }: ConsumerSite): ConsumerPlace {
    const isUnversioned = (path: string): boolean =>
      !(project.workspace.snapshots()?.isVersioned(path) ?? false) && tryStat(path)?.isFile() === true;
    const exists = (path: string): boolean => snapshot.has(path) || isUnversioned(path);
    const { path: given, root } = splitRootAmong(consumer.schema, (each) => exists(absolutePath(project.root, each)));
    const path = absolutePath(project.root, given);
    const file = snapshot.file(path);
    if (file) return { kind: "listed", file, root };
    if (isUnversioned(path)) return { kind: "unversioned", path, root };
    const stored = parseSubjectVersion(consumer.schema);
    return stored ? { kind: "registered", ...stored } : { kind: "missing" };
  }

  /** The consumer's schema, which is valid and in the producer's format, or an error that names the consumer. */
  async load(site: ConsumerSite): Promise<Attempt<SchemaVersion>> {
    const { project, consumer, producer } = site;
    try {
      return { value: requireValid(pickReader(await this.read(site), producer)) };
    } catch (error) {
      if (!(error instanceof SchemaproofError)) throw error;
      const message = `The consumer ${consumer.name} of ${project.show(producer.path)} cannot be checked. ${error.message}`;
      return { error: new SchemaproofError(message, error) };
    }
  }

  async close(): Promise<void> {
    await (await this.registered?.catch(() => undefined))?.close();
  }

  private async read(site: ConsumerSite): Promise<SchemaVersion> {
    const { project, snapshot, consumer, producer } = site;
    const place = this.locate(site);
    switch (place.kind) {
      case "listed": {
        requireReadable(project, place.file);
        const label = operandText(project.show(place.file.path), place.root);
        return versionInSnapshot(project, snapshot, place, label, producer.format);
      }
      case "unversioned": {
        requireVouchedFor(project, place.path);
        project.requireNoLinkOut(place.path);
        // A file that git does not track may be a secret, and an error would quote it.
        requireReadable(project, project.ignoredFiles.read(place.path));
        const label = operandText(project.show(place.path), place.root);
        return getOrCompute(this.onDisk, label, () => versionOnDisk(this.project, label, producer.format));
      }
      case "registered":
        this.registered ??= import("./registered.js").then(({ RegisteredReaders }) =>
          RegisteredReaders.open(this.project),
        );
        return (await this.registered).load(withVariables(project, place.subject), place.version);
      case "missing": {
        const state = project.workspace.options.staged ? "in git's index" : "on disk";
        throw new SchemaproofError(`There is no file ${consumer.schema} ${state}.`, { fix: adviseSchema(project) });
      }
    }
  }
}

function requireReadable(project: Project, { path, failure }: ProjectFile): void {
  if (failure) throw new SchemaproofError(`${project.show(path)} ${failure}.`, { fix: adviseSchema(project) });
}

function adviseSchema({ show, configPath = "" }: Project): string {
  return `Correct its "schema" in ${show(configPath)}: a path from that file's folder, or a registered version such as orders-value@3.`;
}

/** Findings quote a consumer's schema, so a pull request must not choose which of the runner's files is one. */
function requireVouchedFor(project: Project, path: string): void {
  const { isUntrusted, found } = project.trust();
  if (!isUntrusted) return;
  const commit = attempt(project.baseCommit).value?.commit;
  // For a config in a subfolder, `found` is the config of the project around it.
  const trusted = [found, commit ? project.configIn(project.git("CI").commit(commit)).value : undefined];
  if (trusted.some((each) => consumerPaths(project.rootFor(each), each?.config.schemas ?? []).includes(path))) return;
  throw new SchemaproofError(
    `Git does not track ${project.show(path)}. In CI, an unmerged change may name such a file only if the base commit's config does.`,
    {
      fix: "Commit a copy of the consumer's schema, name its registered version, or merge this edit of the config first.",
    },
  );
}

/** Of a file with several schemas, the one that has the producer's name. */
function pickReader(version: SchemaVersion, producer: SchemaFile): SchemaVersion {
  const reader = pickCounterpart(version, producer, [producer]);
  if (reader?.format === producer.format || reader?.schema.unrecognised) return reader;
  if (version.format === producer.format) {
    const fix = `Name the one that it reads with, as in ${version.label}#shop.Order.`;
    throw new SchemaproofError(`${version.label} holds several schemas, and none has this one's name.`, { fix });
  }
  throw new SchemaproofError(
    `${version.label} is ${formatTitle(version.format)}, not ${formatTitle(producer.format)}.`,
    {
      fix: "Name the schema that it reads this topic with.",
    },
  );
}
