import type { Level } from "../../compat/level.js";
import type { FormatName } from "../../formats/index.js";
import { statOf } from "../files/disk.js";
import { writeWhole } from "../files/write.js";
import type { ProjectOptions } from "../options.js";
import { childOf, displayPath, foldersUpTo } from "../paths.js";
import { Project } from "../project.js";
import { Selection } from "../selection.js";
import { type CiStep, type CiSystem, ciStep } from "./ci-step.js";
import { planHook } from "./hook.js";

export interface InitOptions extends ProjectOptions {
  /** Written to the config. Without it the level is a registry's, or else BACKWARD. */
  readonly level?: Level;
  /** Also installs a pre-commit hook. */
  readonly hook?: boolean;
  /** The script that starts the command, for a hook that does not find `schemas` on its PATH. */
  readonly launcher?: string;
  /** The CI system for which a step is offered. The default is the one that the repository uses, or GitHub. */
  readonly ci?: CiSystem;
}

/** `extended`: the file is the user's own, and still holds all that it held. */
export interface InitFile {
  readonly file: string;
  readonly outcome: "created" | "extended" | "kept";
}

export interface InitReport {
  readonly schemas: readonly { readonly file: string; readonly format: FormatName }[];
  readonly config: InitFile;
  readonly hook?: InitFile;
  readonly ci: CiStep;
  readonly warnings: readonly string[];
}

/** Sets a project up. It replaces no file, so it is safe to run again. */
export function init(options: InitOptions = {}): InitReport {
  const project = Project.open(options);
  const selection = new Selection(project, { paths: [], staged: false, excluded: [] });
  const paths = selection.all().map(({ path }) => path);
  selection.requireNamed(paths);

  const configPath = project.configPath ?? childOf(project.root, "schemas.config.json");
  // A hook that cannot be installed is found out before anything is written.
  const installHook = options.hook ? planHook(project, configPath, options.launcher) : undefined;
  if (!project.configPath) writeWhole(configPath, project.show(configPath), configText(project, options));
  const hook = installHook?.();
  return {
    schemas: selection.all().map(({ path, format }) => ({ file: project.show(path), format })),
    config: { file: project.show(configPath), outcome: project.configPath ? "kept" : "created" },
    ...(hook && { hook }),
    ci: ciStep(project, configPath, options.ci),
    warnings: project.configPath && options.level ? ["The config was there already, so --level was not written."] : [],
  };
}

/** It lists no `schemas`: a list would leave tomorrow's folder unchecked, and take imports' subjects from them. */
function configText({ root, top }: Project, { level }: InitOptions): string {
  const installed = foldersUpTo(root, top)
    .map((folder) => childOf(folder, "node_modules/schemaproof/dist/config.schema.json"))
    .find((path) => statOf(path));
  const config = { $schema: installed && displayPath(installed, root), compatibility: level, failOn: "risky" };
  return `${JSON.stringify(config, null, 2)}\n`;
}
