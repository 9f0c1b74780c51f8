import type { Command } from "commander";
import { constantCase, LEVELS, type Level, POLICIES, type Policy } from "../compat/level.js";
import { SchemaproofError } from "../errors.js";
import { didYouMean } from "../text/suggest.js";
import { listOf } from "../text/wording.js";
import { choice, examples } from "./flags.js";
import { announce, print, terminalOf, warn } from "./output.js";
import { withProgress } from "./progress.js";
import { optionsOf, type RegistryFlags, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags {
  readonly global?: boolean;
  readonly clear?: boolean;
  readonly fromConfig?: boolean;
  readonly policy?: Policy;
  readonly force?: boolean;
}

export function addSetCompat(program: Command): void {
  const command = program
    .command("set-compat")
    .summary("set or clear compatibility levels")
    .description(
      `Prints the level before and after, and what a weaker one stops guarding. The levels are ${listOf(LEVELS)}.`,
    )
    .usage("[options] <level> [subject...]\n       schemas set-compat [options] --clear|--from-config [subject...]")
    .argument("[operand...]")
    .option("--global", "the level that subjects inherit")
    .option("--clear", "drop the subjects' own level, so that they inherit one")
    .option("--from-config", "give the project's subjects the levels that the config names")
    .addOption(choice("--policy <policy>", "also set the policy for JSON Schema", POLICIES))
    .option("--force", "allow subjects that do not exist yet");
  withRegistryFlags(command)
    .addHelpText(
      "after",
      examples(
        ["schemas set-compat full-transitive orders-value 'payments-*'", "Subjects by name or by glob"],
        ["schemas set-compat backward --global", "Every subject that has no level of its own"],
        ["schemas set-compat --from-config --env prod", "Make the registry agree with the config"],
      ),
    )
    .action((operands: string[]) => run(operands, command.optsWithGlobals()));
}

async function run(operands: string[], flags: Flags): Promise<void> {
  const level = levelAmong(operands, flags);
  const subjects = operands.slice(level ? 1 : 0);
  const { setCompat } = await import("../project/registry/set-compat.js");
  const heading = (registry: string): void => announce(`Setting levels in ${registry}`, flags);
  const report = await withProgress((progress) =>
    setCompat({ ...optionsOf(flags), level, subjects, progress, announce: heading }),
  );
  const { levelsText } = await import("../report/registry/levels-text.js");
  if (flags.format === "json") print((await import("../report/json.js")).jsonText(report.results));
  else print(`\n${levelsText(report, await terminalOf(process.stdout, flags.color))}`);
  warn(report.warnings);
  if (report.stoppedBy) throw report.stoppedBy;
}

function levelAmong([first, ...rest]: readonly string[], { clear, fromConfig, policy }: Flags): Level | undefined {
  const levelOf = (word: string): Level | undefined => LEVELS.find((level) => level === constantCase(word));
  if (first === undefined || levelOf(first) || clear || fromConfig) return levelOf(first ?? "");
  const hint = didYouMean(constantCase(first), LEVELS);
  if (policy && !hint && !rest.some(levelOf)) return undefined;
  const fix = rest.some(levelOf) ? "Put the level first, and the subjects after it." : `Use ${listOf(LEVELS, "or")}.`;
  throw new SchemaproofError(`"${first}" is not a level.${hint}`, { fix });
}
