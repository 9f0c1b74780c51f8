import { type Command, InvalidArgumentError, Option } from "commander";
import { DIALECT_NAMES } from "../compat/dialect.js";
import { constantCase, LEVELS, type Level, POLICIES, type Policy } from "../compat/level.js";
import { type DialectOptions, isRegistryVersion } from "../formats/dialects/index.js";
import type { ProjectOptions } from "../project/options.js";
import { CI_FORMATS, type CiFormat, isCiFormat } from "../report/ci/index.js";
import { SchemaproofError } from "../text/errors.js";
import { didYouMean } from "../text/suggest.js";
import { joinList } from "../text/wording.js";
import { warnOfRepeatedSchemas } from "./repeated-flags.js";

/** The flags of every command. */
export interface CommonFlags {
  readonly config?: string;
  readonly extends?: ProjectOptions["extends"];
  /** Only the commands that report findings accept the CI formats. */
  readonly format: "text" | "json" | CiFormat;
  readonly color: boolean;
  readonly verbose?: boolean;
}

/** The flags of the commands that compare versions. They have the same names as the library's options. */
export interface ComparisonFlags extends CommonFlags, DialectOptions {
  readonly against?: string[];
  readonly staged?: boolean;
  readonly level?: Level;
  readonly policy?: Policy;
}

const FORMATS = ["text", "json", ...CI_FORMATS];

export function withCommonFlags(command: Command): Command {
  return command
    .option("--config <file>", "the config to use, in place of the nearest schemas.config.json")
    .option("--extends <file>", "a parent for every config, such as a locked policy; may be repeated", collect)
    .addOption(
      choiceOption(
        "--format <format>",
        "how to print the result; markdown is for check-compat, lint and diff, and the CI formats for the first two",
        FORMATS,
      ).default("text"),
    )
    .hook("preSubcommand", warnOfRepeatedSchemas)
    .hook("preAction", refuseCiFormat)
    .option("--no-color", "print without colour, as NO_COLOR does")
    .option(
      "--verbose",
      "say more: the config in use and where each setting came from, the schemas that no change reaches, the ignored files that changed, and each request",
    );
}

function refuseCiFormat(program: Command, command: Command): void {
  const { format } = program.opts();
  const commands = ["check-compat", "lint", ...(format === "markdown" ? ["diff"] : [])];
  if (!isCiFormat(format) || commands.includes(command.name())) return;
  const fix = command.name() === "diff" ? "Use text, json or markdown." : "Use text or json.";
  throw new SchemaproofError(`Only ${joinList(commands)} have --format ${format}.`, { fix });
}

export function withComparisonFlags(command: Command): Command {
  command
    .option(
      "--against <baseline>",
      "registry, git:<ref>, a file or a folder; repeat it for a history, oldest first (default: the registry if there is one, else where this branch left the default branch)",
      collect,
    )
    .option("--staged", "read what is staged in git, not the work tree")
    .addOption(choiceOption("--level <level>", "the compatibility level, in place of the config's or BACKWARD", LEVELS))
    .addOption(
      choiceOption("--policy <policy>", "the policy for JSON Schema, in place of the config's or STRICT", POLICIES),
    );
  return withDialectFlags(command);
}

export function withDialectFlags(command: Command): Command {
  return command
    .addOption(dialectOption())
    .option("--registry-version <version>", "the Confluent release to follow where releases disagree", parseVersion);
}

export function dialectOption(
  description = "whose rules to follow, in place of the config's or the detected registry's",
): Option {
  return choiceOption("--dialect <dialect>", description, DIALECT_NAMES);
}

/** A flag whose value is one of a few words, in any letter case and with `-` or `_`. */
export function choiceOption(flags: string, description: string, allowed: readonly string[]): Option {
  return new Option(flags, description).choices(allowed).argParser((value) => {
    const match = allowed.find((word) => constantCase(word) === constantCase(value));
    if (match) return match;
    throw new InvalidArgumentError(`Use ${joinList(allowed, "or")}.${didYouMean(value, allowed)}`);
  });
}

/** commander's parser for a flag that may be repeated: it gathers the values in a list. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseVersion(value: string): string {
  if (isRegistryVersion(value)) return value;
  throw new InvalidArgumentError("Write a version such as 8.3 or 8.5.0.");
}

/** The "Examples" section of a command's help. */
export function examplesHelp(...rows: readonly (readonly [command: string, purpose: string])[]): string {
  return `\nExamples:\n${rows.map(([command, purpose]) => `  # ${purpose}\n  ${command}`).join("\n\n")}`;
}

/** A parser for a flag that takes a whole number. */
export function integerAtLeast(minimum: number): (value: string) => number {
  return (value) => {
    if (/^\d{1,15}$/.test(value) && Number(value) >= minimum) return Number(value);
    throw new InvalidArgumentError(`Write a whole number, ${minimum} or more.`);
  };
}
