import type { Level, Policy } from "../compat/level.js";
import type { DialectOptions } from "../formats/dialects/index.js";
import type { RegistryOptions } from "../registry/options.js";
import type { Environment } from "./config/environment.js";

export interface ProjectOptions extends RegistryOptions {
  /** Where paths start from. The default is the process's working directory. */
  readonly cwd?: string;
  /** A config file to use in place of the one that would be found. */
  readonly config?: string;
  /** Parents for every config, before those that it names itself. They apply where there is no config too. */
  readonly extends?: string | readonly string[];
  /** Read for the variables of git, of CI systems and of registries. The default is `process.env`. */
  readonly env?: Environment;
  /** Called with a warning that the function's result has no place for. */
  readonly onWarning?: (text: string) => void;
  /** Called before a comparison with hundreds of changed schemas begins. */
  readonly onLargeRun?: () => void;
}

/** Options that take precedence over the config. */
export interface Overrides extends DialectOptions {
  readonly level?: Level;
  readonly policy?: Policy;
}

export interface CheckPlanOptions extends ProjectOptions, Overrides {
  /** Files and folders. The default is every schema of the project. */
  readonly paths?: readonly string[];
  /** `registry`; or `git:<ref>`, files or folders, oldest first. */
  readonly against?: readonly string[];
  /** Reads git's index in place of the work tree. */
  readonly staged?: boolean;
}
