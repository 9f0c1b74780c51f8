import type { Environment } from "../config/environment.js";
import { tryLstat } from "../files/disk.js";
import { absolutePath, childPath, realPath } from "../files/paths.js";
import { runInBackground } from "./background.js";
import { LIST_INDEX } from "./listings.js";
import { Repository, toGitEnvironment } from "./repository.js";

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
  // A hook runs in the top folder, where the list need not wait until git has confirmed that.
  const seemsTop = !env.GIT_DIR && tryLstat(childPath(folder, ".git")) !== undefined;
  const listing = seemsTop ? runInBackground(LIST_INDEX, folder, toGitEnvironment(env)) : undefined;
  const repository = Repository.discover(folder, env);
  if (!(repository instanceof Repository)) return { folder, repository, listed: undefined };
  return {
    folder,
    repository,
    listed: repository.runAhead(LIST_INDEX, repository.top === folder ? listing : undefined),
  };
}
