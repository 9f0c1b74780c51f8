import { SchemaproofError } from "../../../errors.js";
import type { FormatName } from "../../../formats/index.js";
import { FolderStore } from "../../../registry/embedded/folder-store.js";
import { type Copy, mirror } from "../../../registry/embedded/mirror.js";
import { listOf } from "../../../text/wording.js";
import { PLACEHOLDER } from "../../config/config.js";
import type { ProjectOptions } from "../../options.js";
import { absolutePath, childOf, realPath } from "../../paths.js";
import { Project } from "../../project.js";
import { defaultFolder, namesRegistry } from "../locate.js";
import { withRegistry } from "../open.js";
import { fetchCopy } from "./fetch-copy.js";
import { writeOut } from "./write-out.js";

export interface PullOptions extends ProjectOptions {
  /** Names or globs. The default is every subject. */
  readonly subjects?: readonly string[];
  /** The embedded registry to copy into, in place of `.schemas`. */
  readonly into?: string;
  /** A folder for schema files, which are written in place of an embedded registry. */
  readonly out?: string;
  /** With `out`: replaces files that have been edited. */
  readonly force?: boolean;
  /** Is told the source and the target before either is touched. */
  readonly announce?: (registry: string, target: string) => void;
}

export interface PullReport {
  readonly registry: string;
  readonly target: string;
  readonly results: readonly PullResult[];
  /** What the target holds that the pull would have to overwrite. Where there is any, nothing was written. */
  readonly conflicts: readonly string[];
  readonly warnings: readonly string[];
}

export interface PullResult {
  readonly subject: string;
  readonly format: FormatName;
  /** The versions that the target now has from the registry, and those of them that this run wrote. */
  readonly versions: readonly number[];
  readonly added: readonly number[];
  /** With `out`. */
  readonly file?: string;
}

type Pulled = Pick<PullReport, "results" | "conflicts" | "warnings">;

/** Copies a registry into the embedded one, with its ids, history and levels; or writes its schemas as files. */
export async function pull(options: PullOptions = {}): Promise<PullReport> {
  const { subjects = [], into, out, force = false } = options;
  const project = Project.open(options);
  const given = out ?? into;
  if (given === "" || (out !== undefined && into !== undefined)) {
    throw new SchemaproofError("pull takes one folder to write to.", { fix: "Name it with either --out or --into." });
  }
  if (given === undefined && !namesRegistry(project)) {
    throw new SchemaproofError("There is no registry to pull from.", {
      fix: "Name it with --registry or --env, or in SCHEMA_REGISTRY_URL.",
    });
  }
  const folder = given === undefined ? defaultFolder(project) : realPath(absolutePath(project.cwd, given));
  const target = project.show(folder);
  const store = out === undefined ? new FolderStore(folder, target) : undefined;
  // A store that would be refused is refused before the download.
  store?.read();

  return withRegistry(project, async (registry) => {
    if (store && registry.name === target) {
      throw new SchemaproofError(`${target} is both the registry to pull from and the one to pull into.`, {
        fix: "Name a server with --registry.",
      });
    }
    options.announce?.(registry.name, target);
    const copy = await fetchCopy(registry, subjects, options.progress);
    return {
      registry: registry.name,
      target,
      ...(await (store ? intoStore(copy, store) : intoFiles(project, copy, folder, force))),
    };
  });
}

async function intoStore(copy: Copy, store: FolderStore): Promise<Pulled> {
  const { added, conflicts, onlyHere } = await mirror(copy, store);
  const results = copy.subjects.flatMap(({ subject, versions }) =>
    versions.slice(-1).map(({ format }) => ({
      subject,
      format,
      versions: versions.map(({ version }) => version),
      added: added.get(subject) ?? [],
    })),
  );
  const warnings =
    onlyHere.length > 0 ? [`${store.name} keeps versions that the registry does not have: ${listOf(onlyHere)}.`] : [];
  return { results: conflicts.length > 0 ? [] : results, conflicts, warnings };
}

async function intoFiles(project: Project, copy: Copy, folder: string, force: boolean): Promise<Pulled> {
  const unnameable = copy.subjects.map(({ subject }) => subject).filter((subject) => subject.match(PLACEHOLDER));
  const subjects = copy.subjects.filter(({ subject }) => !unnameable.includes(subject));
  const { files, written, conflicts } = await writeOut(project, { ...copy, subjects }, folder, force);
  const results = files.map(({ path, latest: { subject, format, version } }) => ({
    ...{ subject, format, versions: [version], added: written.has(path) ? [version] : [] },
    file: project.show(childOf(folder, path)),
  }));
  const warnings =
    unnameable.length > 0
      ? [`Left out, since a config would read their braces as placeholders: ${listOf(unnameable)}.`]
      : [];
  return { results: conflicts.length > 0 ? [] : results, conflicts, warnings };
}
