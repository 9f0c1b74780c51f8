import { type Command, Option } from "commander";
import type { CheckReport } from "../check/report.js";
import type { ConsumerCheckOptions } from "../commands/check-as-consumer.js";
import { SchemaproofError } from "../text/errors.js";
import { type FindingFlags, fixAndReport, printsOnlyPatch, withFindingFlags } from "./findings-output.js";
import { type ComparisonFlags, collect, examplesHelp, withComparisonFlags } from "./flags.js";
import { tuneForLargeRun } from "./large-run.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends ComparisonFlags, FindingFlags, RegistryFlags {
  readonly examples: boolean;
  readonly replay?: string[];
  readonly asConsumer?: string;
  readonly subject?: string;
}

export function addCheckCompat(program: Command): void {
  withFindingFlags(withRegistryFlags(withComparisonFlags(program.command("check-compat"))))
    .summary("say whether a registry would accept the changed schemas, and why not")
    .description(
      "Gives the registry's verdict on each changed schema, with the line and the cause of each break. Exits 0 if nothing blocks, 1 if something does, and 2 if there is no answer.",
    )
    .argument("[path...]", "files, file#root or folders, with the schemas that import them (default: all schemas)")
    .option("--replay <dump>", "count the recorded messages that meet each finding; may be repeated", collect)
    .addOption(
      new Option(
        "--as-consumer <file>",
        "ask instead whether this schema can read every live version of --subject",
      ).conflicts(["staged", "level", "policy", "fix", "dryRun", "replay"]),
    )
    .option("--subject <subject>", "with --as-consumer: the subject that it reads")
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
        ["schemas check-compat --as-consumer order.avsc --subject orders-value", "In a consumer's own repository"],
      ),
    )
    .action((paths: string[], _: unknown, command: Command) => run(paths, command.optsWithGlobals()));
}

function run(paths: string[], flags: Flags): Promise<void> {
  // A wrong command line must be refused before --fix writes anything.
  const consumer = readConsumerFlags(paths, flags);
  return fixAndReport(
    flags,
    async () => (await import("../commands/fix.js")).fix({ ...toOptions(flags), paths }),
    () => check(paths, flags, consumer),
  );
}

type ConsumerQuestion = Pick<ConsumerCheckOptions, "schema" | "subject">;

async function check(paths: string[], flags: Flags, consumer: ConsumerQuestion | undefined): Promise<CheckReport> {
  const { replay } = flags;
  const options = {
    ...toOptions(flags),
    paths,
    onLargeRun: replay ? undefined : tuneForLargeRun,
    summarise: flags.format === "text",
    listIgnored: flags.verbose,
    listSettings: flags.verbose,
    examples: flags.examples && !printsOnlyPatch(flags),
  };
  if (consumer) return (await import("../commands/check-as-consumer.js")).checkAsConsumer({ ...options, ...consumer });
  if (replay) return (await import("../commands/check-with-replay/index.js")).checkWithReplay({ ...options, replay });
  return (await import("../commands/check-compat.js")).checkCompat(options);
}

function readConsumerFlags(paths: readonly string[], flags: Flags): ConsumerQuestion | undefined {
  const { asConsumer: schema, subject, against = [] } = flags;
  if (schema === undefined && subject === undefined) return undefined;
  const fix =
    "Write schemas check-compat --as-consumer <file> --subject <subject>, and name the registry with --registry.";
  if (!schema || !subject) throw new SchemaproofError("--as-consumer and --subject go together.", { fix });
  if (paths.length > 0 || against.some((baseline) => baseline !== "registry"))
    throw new SchemaproofError(
      "--as-consumer checks one file against a registry, so it takes no path and no other baseline.",
      { fix },
    );
  return { schema, subject };
}
