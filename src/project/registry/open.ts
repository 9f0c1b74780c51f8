import { releasesFor } from "../../compat/release.js";
import { SchemaproofError } from "../../errors.js";
import { EmbeddedRegistry } from "../../registry/embedded/embedded-registry.js";
import { FolderStore } from "../../registry/embedded/folder-store.js";
import type { Store } from "../../registry/embedded/store.js";
import { inContext } from "../../registry/in-context.js";
import type { Registry } from "../../registry/registry.js";
import { contextNamed } from "../../registry/subject-names.js";
import { statOf } from "../files/disk.js";
import type { Overrides, ProjectOptions } from "../options.js";
import { absolutePath, realPath } from "../paths.js";
import type { Project } from "../project.js";
import type { Access } from "./access/access.js";
import { connectionTo, speaksOf } from "./access/connect.js";
import { servesBrokers, sourcesOf } from "./access/sources.js";
import { isUrl, looksLikeHost } from "./access/urls.js";
import { defaultFolder } from "./locate.js";

/** Gives the store for an embedded registry's folder. */
export type StoreOf = (folder: string, name: string) => Store;

const onDisk: StoreOf = (folder, name) => new FolderStore(folder, name);

/** The registry that the project's options, the environment or the config name, and else the embedded one. */
export async function openRegistry(project: Project, storeOf = onDisk): Promise<Registry> {
  const sources = sourcesOf(project);
  const chosen = chosenAmong(sources);
  const within = (registry: Registry, relevant: readonly Access[]): Registry => {
    const context = contextNamed(relevant.find((source) => source.context)?.context?.() ?? "");
    return context ? inContext(registry, context) : registry;
  };
  if (chosen && isUrl(chosen.url?.() ?? "")) {
    const connection = connectionTo(chosen, sources, project.env, project.options);
    const { RemoteRegistry } = await import("../../registry/remote/remote-registry.js");
    return within(
      new RemoteRegistry(connection),
      sources.filter((source) => speaksOf(source, connection.urls)),
    );
  }
  const folder = chosen ? folderNamedBy(chosen) : unnamedFolder(project);
  const { registryVersion = project.config.registryVersion }: ProjectOptions & Overrides = project.options;
  const embedded = new EmbeddedRegistry(storeOf(folder, project.show(folder)), releasesFor(registryVersion));
  return within(
    embedded,
    sources.filter((source) => source === chosen || !source.url),
  );
}

/** Opens the registry for one piece of work, and closes it after. */
export async function withRegistry<T>(
  project: Project,
  work: (registry: Registry) => Promise<T>,
  storeOf?: StoreOf,
): Promise<T> {
  const registry = await openRegistry(project, storeOf);
  try {
    return await work(registry);
  } finally {
    await registry.close();
  }
}

/** An empty value is most often a secret that CI did not pass on, so it never means the embedded registry. */
function chosenAmong(sources: readonly Access[]): Access | undefined {
  const naming = sources.filter(({ url }) => url);
  const chosen = naming.find(({ url, origin }) => origin !== "SCHEMA_REGISTRY_URL" || url?.()) ?? naming[0];
  if (!chosen || chosen.url?.().trim()) return chosen;
  throw new SchemaproofError(`${chosen.origin} is empty.`, {
    fix: "Give it the registry's URL, or use --registry .schemas for the embedded one.",
  });
}

function folderNamedBy({ url, folder, origin }: Access): string {
  const given = url?.() ?? "";
  const path = realPath(absolutePath(folder, given));
  if (!looksLikeHost(given) || statOf(path)?.isDirectory()) return path;
  throw new SchemaproofError(`${origin} looks like a server's address, but has no scheme.`, {
    fix: "Start it with http:// or https://. For a new folder of that name, start it with ./ instead.",
  });
}

/** Flags for a server, with no server named, are a sign that a URL was meant to come from somewhere. */
function unnamedFolder(project: Project): string {
  const { user, token, clientCert } = project.options;
  const clientConfig = servesBrokers(project.options) ? undefined : project.options.clientConfig;
  if ([user, token, clientConfig, clientCert].every((value) => value === undefined)) return defaultFolder(project);
  throw new SchemaproofError("There are credentials for a registry, but no URL.", {
    fix: "Give it with --registry, in SCHEMA_REGISTRY_URL, or as schema.registry.url in the client config.",
  });
}
