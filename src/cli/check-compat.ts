import type { Command } from "commander";
import type { CheckReport } from "../check/report.js";
import { type FindingFlags, fixAndReport, printsOnlyPatch, withFindingFlags } from "./findings-output.js";
import { type ComparisonFlags, collect, examplesHelp, withComparisonFlags } from "./flags.js";
import { tuneForLargeRun } from "./large-run.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends ComparisonFlags, FindingFlags, RegistryFlags {
  readonly examples: boolean;
  readonly replay?: string[];
}

export function addCheckCompat(program: Command): void {
  withFindingFlags(withRegistryFlags(withComparisonFlags(program.command("check-compat"))))
    .summary("say whether a registry would accept the changed schemas, and why not")
    .description(
      "Gives the registry's verdict on each changed schema, with the line and the cause of each break. Exits 0 if nothing blocks, 1 if something does, and 2 if there is no answer.",
    )
    .argument("[path...]", "files, file#root or folders, with the schemas that import them (default: all schemas)")
    .option("--replay <dump>", "count the recorded messages that meet each finding; may be repeated", collect)
    .option("--no-examples", "skip the search for a message that shows each finding")
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas check-compat", "Everything that this branch has changed"],
        ["schemas check-compat --fix --dry-run", "The edits that need no judgement, as a patch"],
        ["schemas check-compat --staged", "In a pre-commit hook"],
        ["schemas check-compat --against git:v2.0.0 --level full-transitive", "Against a tag and all before it"],
        ["schemas check-compat --against registry --env prod", "What registration there would say"],
        ["schemas check-compat --dialect karapace", "What Karapace would say, as on Aiven or Instaclustr"],
        ["schemas check-compat new/order.avsc --against old/order.avsc", "Two files, without git"],
        ["schemas check-compat shop.avdl#shop.Order", "One of the schemas in a file"],
      ),
    )
    .action((paths: string[], _: unknown, command: Command) => run(paths, command.optsWithGlobals()));
}

function run(paths: string[], flags: Flags): Promise<void> {
  return fixAndReport(
    flags,
    async () => (await import("../commands/fix.js")).fix({ ...toOptions(flags), paths }),
    () => check(paths, flags),
  );
}

async function check(paths: string[], flags: Flags): Promise<CheckReport> {
  const { replay } = flags;
  const options = {
    ...toOptions(flags),
    paths,
    onLargeRun: replay ? undefined : tuneForLargeRun,
    summarise: flags.format === "text",
    listIgnored: flags.verbose,
    examples: flags.examples && !printsOnlyPatch(flags),
  };
  if (replay) return (await import("../commands/check-with-replay/index.js")).checkWithReplay({ ...options, replay });
  return (await import("../commands/check-compat.js")).checkCompat(options);
}
