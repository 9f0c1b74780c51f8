import type { Command } from "commander";
import type { DialectOptions } from "../formats/dialects/index.js";
import { type FindingFlags, fixAndReport, withFindingFlags } from "./findings-output.js";
import { examplesHelp, withDialectFlags } from "./flags.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends FindingFlags, RegistryFlags, DialectOptions {
  readonly staged?: boolean;
}

export function addLint(program: Command): void {
  const command = withFindingFlags(program.command("lint")).option(
    "--staged",
    "read what is staged in git, not the work tree",
  );
  withRegistryFlags(withDialectFlags(command))
    .summary("find invalid schemas, and the flaws that are hard to change later")
    .description(
      'Judges each schema by itself, changed or not, with the rules that "lint" in the config picks, or else the recommended ones. Exits 1 for an invalid schema or a finding at or above --fail-on, and 2 if there is no answer.',
    )
    .argument("[path...]", "files, file#root or folders (default: all schemas)")
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas lint", "Every schema of the project"],
        ["schemas lint orders --fail-on risky", "One folder, and exit 1 for any flaw that can do harm"],
        ["schemas lint --fix --dry-run", "The edits that need no judgement, as a patch"],
        ["schemas explain lint", "The rules"],
      ),
    )
    .action((paths: string[], _: unknown, command: Command) => run(paths, command.optsWithGlobals()));
}

function run(paths: string[], flags: Flags): Promise<void> {
  const options = { ...toOptions(flags), paths, listIgnored: flags.verbose, listSettings: flags.verbose };
  return fixAndReport(
    flags,
    async () => (await import("../commands/fix.js")).fixLint(options),
    async () => (await import("../commands/lint.js")).lint(options),
  );
}
