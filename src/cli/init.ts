import { realpathSync } from "node:fs";
import type { Command } from "commander";
import type { InitOptions } from "../commands/init/index.js";
import { LEVELS } from "../compat/level.js";
import { type CommonFlags, choiceOption, examplesHelp } from "./flags.js";
import { detectTerminal, print, printWarnings } from "./output.js";

type Flags = CommonFlags & Pick<InitOptions, "level" | "hook" | "ci">;

export function addInit(program: Command): void {
  program
    .command("init")
    .summary("write a config, install a pre-commit hook, and show the CI step")
    .description(
      "Finds the schemas, writes schemas.config.json, and prints a CI job that checks them. It replaces no file, so it is safe to run again.",
    )
    .option("--hook", "also check the staged schemas before each commit; a hook that is there keeps running")
    .addOption(choiceOption("--level <level>", "the compatibility level to write in the config", LEVELS))
    .addOption(
      choiceOption("--ci <system>", "whose job to print (default: the one in use, or github)", ["github", "gitlab"]),
    )
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas init --hook", "A config and a hook"],
        ["schemas init --level full-transitive --ci gitlab", "A stricter level, and GitLab's job"],
      ),
    )
    .action((_: unknown, command: Command) => run(command.optsWithGlobals()));
}

async function run(flags: Flags): Promise<void> {
  const { init } = await import("../commands/init/index.js");
  const { warnings, ...report } = init({ ...flags, launcher: process.argv[1] && realpathSync(process.argv[1]) });
  printWarnings(warnings);
  if (flags.format === "json") return print((await import("../report/json.js")).jsonText(report));
  const { initText } = await import("../report/init-text.js");
  print(initText(report, await detectTerminal(process.stdout, flags.color)));
}
