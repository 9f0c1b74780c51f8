import { releasesFor } from "../compat/release.js";
import { SchemaproofError } from "../errors.js";
import { FolderStore } from "../registry/embedded/folder-store.js";
import { memoryStore, type Store } from "../registry/embedded/store.js";
import type { Credentials } from "../registry/server/guards.js";
import type { Overrides, ProjectOptions } from "./options.js";
import { absolutePath, realPath } from "./paths.js";
import { Project } from "./project.js";
import { isUrl } from "./registry/access/urls.js";
import { defaultFolder } from "./registry/locate.js";

export interface ServeOptions
  extends Pick<ProjectOptions, "cwd" | "config" | "env" | "user" | "password" | "token" | "trace">,
    Pick<Overrides, "registryVersion"> {
  /** The embedded registry's folder. The default is the config's, or `.schemas`. */
  readonly registry?: string;
  /** The default is 127.0.0.1. Any address beyond this machine's own needs credentials. */
  readonly host?: string;
  /** The default is 8081; 0 takes a free one. */
  readonly port?: number;
  /** Starts from the folder, and writes nothing back. */
  readonly memory?: boolean;
  readonly readOnly?: boolean;
}

export interface RunningRegistry {
  readonly url: string;
  /** From the working directory. */
  readonly folder: string;
  readonly subjects: number;
  readonly needsCredentials: boolean;
  /** Lets the writes under way finish, and ends every connection. */
  close(): Promise<void>;
}

/** Puts the embedded registry behind Confluent's REST API, for development and tests. */
export async function serve(options: ServeOptions = {}): Promise<RunningRegistry> {
  const [{ DEFAULT_HOST, listen }, { Service }] = await Promise.all([
    import("../registry/server/listen.js"),
    import("../registry/server/service.js"),
  ]);
  const project = Project.open(options);
  const { host = DEFAULT_HOST, port = 8081, registryVersion = project.config.registryVersion, trace } = options;
  const credentials = credentialsOf(options, project);
  const folder = folderOf(options, project);
  const onDisk = new FolderStore(folder, project.show(folder));
  const store = options.memory ? inMemory(onDisk) : onDisk;
  const service = new Service(store, releasesFor(registryVersion), options.readOnly ?? false);
  // A folder that is damaged is refused now, and not at each request.
  const subjects = (await service.registry.subjects()).length;
  const listening = await listen(service, { host, port, credentials, trace });
  return { ...listening, folder: store.name, subjects, needsCredentials: credentials !== undefined };
}

/** A URL in the config or the environment is for the clients, and may well be this server's own. */
function folderOf({ registry }: ServeOptions, project: Project): string {
  if (registry !== undefined && (isUrl(registry) || registry.trim() === "")) {
    throw new SchemaproofError("serve needs a folder as its --registry.", {
      fix: "Copy a server into one with schemas pull.",
    });
  }
  if (registry !== undefined) return realPath(absolutePath(project.cwd, registry));
  const configured = project.config.registry?.url;
  const isFolder = configured && !isUrl(configured) && !configured.includes("${");
  return isFolder ? realPath(absolutePath(project.root, configured)) : defaultFolder(project);
}

function inMemory(onDisk: Store): Store {
  const contents = onDisk.read();
  // The texts are read now, since a checkout may take their files away.
  for (const record of contents.ids()) contents.schemaOf(record);
  return memoryStore(onDisk.name, contents);
}

function credentialsOf(options: ServeOptions, { env }: Project): Credentials | undefined {
  const {
    user = env.SCHEMA_REGISTRY_USER || undefined,
    password = env.SCHEMA_REGISTRY_PASSWORD || undefined,
    token = env.SCHEMA_REGISTRY_TOKEN || undefined,
  } = options;
  const basic = user && password ? { user, password } : undefined;
  if (token === "" || (!basic && (user ?? password) !== undefined)) {
    throw new SchemaproofError("A user needs a password, and no credential may be empty.", {
      fix: "Give both --user and --password, or a --token.",
    });
  }
  return basic || token ? { basic, token } : undefined;
}
