import { statOf } from "../files/disk.js";
import type { SurveyOptions } from "../options.js";
import { childOf, foldersUpTo, isWithin } from "../paths.js";
import type { Project } from "../project.js";

const FOLDER = ".schemas";

/** The nearest `.schemas` up to the repository's top, or else the place for one in the project's root. */
export function defaultFolder({ cwd, root, top }: Project): string {
  const around = foldersUpTo(isWithin(cwd, root) ? cwd : root, top).map((folder) => childOf(folder, FOLDER));
  return around.find((folder) => statOf(folder)?.isDirectory()) ?? childOf(root, FOLDER);
}

/** Whether the baseline is to be a registry. It is decided without loading the code that talks to one. */
export function mayBeRegistry(project: Project, { against = [], staged }: SurveyOptions): boolean {
  if (against.length > 0) return against.length === 1 && against[0] === "registry";
  return !staged && (namesRegistry(project) || statOf(defaultFolder(project)) !== undefined);
}

export function namesRegistry({ options, env, config }: Project): boolean {
  const { registry, environment, clientConfig } = options;
  const names = [
    registry,
    environment,
    clientConfig,
    env.SCHEMA_REGISTRY_URL,
    config.registry?.url,
    config.registry?.clientConfig,
  ];
  return names.some((name) => name !== undefined);
}
