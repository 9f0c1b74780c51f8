import { statSync } from "node:fs";
import type { Command } from "commander";
import type { DiffReport } from "../commands/diff/report.js";
import { escapeDiffCommands } from "../report/runner-commands.js";
import { SchemaproofError } from "../text/errors.js";
import { EXIT } from "./exit-codes.js";
import { type ComparisonFlags, examplesHelp, withComparisonFlags } from "./flags.js";
import { tuneForLargeRun } from "./large-run.js";
import { detectTerminal, print, printWarnings } from "./output.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends ComparisonFlags, RegistryFlags {
  readonly unified?: boolean;
  readonly exitCode?: boolean;
}

export function addDiff(program: Command): void {
  withRegistryFlags(withComparisonFlags(program.command("diff")))
    .summary("list what changed in meaning, and who deploys first")
    .description(
      "Lists each change in meaning, marked safe, risky or breaking. Two operands are an old and a new version: files, folders, git:<ref>:<path> or <subject>@<version>. A file may end in #root, to pick one of its schemas. Any other number, or --against or --staged, compares those paths with a baseline.",
    )
    .usage("[options] <old> <new>\n       schemas diff [options] [path...]")
    .argument("[operand...]")
    .option("--unified", "print a text diff of the normalised schemas")
    .option("--exit-code", "exit 1 if anything changed")
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas diff", "Everything that this branch has changed"],
        ["schemas diff old.proto new.proto", "Two files"],
        ["schemas diff orders-value@3 orders-value@latest", "Two versions in the registry"],
        ["schemas diff git:v2.0.0:order.avsc order.avsc --unified", "A file since a tag, as a text diff"],
        ["schemas diff --format markdown", "For a pull request's comment"],
      ),
    )
    .action((operands: string[], _: unknown, command: Command) => run(operands, command.optsWithGlobals()));
}

async function run(operands: string[], flags: Flags): Promise<void> {
  if (flags.unified && flags.format === "markdown")
    throw new SchemaproofError("--unified does not go with --format markdown.", { fix: "Leave out one of them." });
  const report = await runDiff(operands, flags);
  printWarnings(report.warnings);
  const changed = report.results.some(({ changes }) => changes.length > 0);
  const failed = report.results.some(({ errors }) => errors);
  process.exitCode = failed ? EXIT.unknown : changed && flags.exitCode ? EXIT.fail : EXIT.pass;

  if (flags.format === "json") return print((await import("../report/json.js")).diffJson(report));
  if (flags.format === "markdown") return print((await import("../report/diff-markdown.js")).diffMarkdown(report));
  const render = flags.unified
    ? (await import("../report/diff-unified.js")).diffUnified
    : (await import("../report/diff-text.js")).diffText;
  print(
    render(report, await detectTerminal(process.stdout, flags.color)),
    flags.unified ? escapeDiffCommands : undefined,
  );
}

/** Two operands are an old and a new version. Any other number are paths, to compare with the baseline. */
async function runDiff(operands: string[], flags: Flags): Promise<DiffReport> {
  const { diff, diffVersions } = await import("../commands/diff/index.js");
  const options = { ...toOptions(flags), normalised: flags.unified, onLargeRun: tuneForLargeRun };
  const [before, after] = operands;
  const isPair =
    before !== undefined && after !== undefined && operands.length === 2 && !flags.against && !flags.staged;
  if (!isPair) return diff({ ...options, paths: operands });
  const areFolders = operands.every((operand) => statSync(operand, { throwIfNoEntry: false })?.isDirectory());
  return areFolders ? diff({ ...options, paths: [after], against: [before] }) : diffVersions(before, after, options);
}
