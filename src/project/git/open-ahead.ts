import type { Environment } from "../config/environment.js";
import { absolutePath, realPath } from "../files/paths.js";
import { prefetchIndex } from "./listings.js";
import { Repository } from "./repository.js";

export interface OpenedRepository {
  readonly folder: string;
  /** The repository around the folder, or the reason why there is none. */
  readonly repository: ReturnType<typeof Repository.discover>;
  /** Resolves once git has listed the files. */
  readonly listed: Promise<void> | undefined;
}

/** Finds the repository and has git list its files. This module is small, so git can work while a command's code loads. */
export function openAhead(cwd = process.cwd(), env: Environment = process.env): OpenedRepository {
  const folder = realPath(absolutePath(cwd));
  const repository = Repository.discover(folder, env);
  return { folder, repository, listed: repository instanceof Repository ? prefetchIndex(repository) : undefined };
}
