// What `check-compat` and `lint` share: the flags that weigh and fix findings, and the printing of the report.
import { fstatSync } from "node:fs";
import type { Command } from "commander";
import type { FindingsReport } from "../check/report.js";
import type { FixReport } from "../commands/fix.js";
import { SEVERITIES, type Severity } from "../compat/diagnostic.js";
import { ciEscaper, ciReport, isCiFormat } from "../report/ci/index.js";
import { escapeDiffCommands } from "../report/runner-commands.js";
import { SchemaproofError } from "../text/errors.js";
import { EXIT } from "./exit-codes.js";
import { type CommonFlags, choiceOption } from "./flags.js";
import { detectTerminal, print, printToStderr, printWarnings } from "./output.js";

export interface FindingFlags extends CommonFlags {
  readonly failOn?: Severity;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
}

export function withFindingFlags(command: Command): Command {
  const failOn = "the least severity that exits 1, in place of the config's or breaking";
  return command
    .addOption(choiceOption("--fail-on <severity>", failOn, SEVERITIES))
    .option("--fix", "apply the fixes that need no judgement, then check")
    .option("--dry-run", "with --fix: print the patch, and write nothing");
}

/** Runs `fix` if the flags ask for it and then `check`, prints both results, and sets the exit code. */
export async function fixAndReport(
  flags: FindingFlags,
  fix: () => Promise<FixReport>,
  check: () => Promise<FindingsReport>,
): Promise<void> {
  if (flags.dryRun && !flags.fix) {
    throw new SchemaproofError("--dry-run goes with --fix.", {
      fix: "Add --fix, or leave it out: a check writes nothing.",
    });
  }
  const fixed = flags.fix ? await fix() : undefined;
  // The fixes are already on disk, so report them before the check has a chance to fail.
  if (fixed && flags.format !== "json") await printFixes(fixed, flags);
  const report = await check();
  printWarnings(report.warnings);
  process.exitCode = EXIT[report.outcome];
  if (printsOnlyPatch(flags)) return;
  if (isCiFormat(flags.format)) return print(await ciReport(flags.format, report), ciEscaper(flags.format));
  if (flags.format === "json") return print((await import("../report/json.js")).checkJson(report, fixed));
  const { checkText } = await import("../report/check-text.js");
  print(checkText(report, await detectTerminal(process.stdout, flags.color), flags.verbose ?? false));
}

export function printsOnlyPatch({ format, dryRun = false }: FindingFlags): boolean {
  return format === "text" && dryRun;
}

/** Where stdout is a patch or a CI system's report, the list of fixes goes to stderr. */
async function printFixes(fixed: FixReport, { format, color, dryRun = false }: FindingFlags): Promise<void> {
  const { fixesText, patchText } = await import("../report/fix-text.js");
  const terminal = await detectTerminal(process.stdout, color);
  if (format === "text" && !dryRun) return print(`${fixesText(fixed, terminal, dryRun)}\n`);
  if (format === "text") printPatch(patchText(fixed, terminal));
  printToStderr(fixesText(fixed, await detectTerminal(process.stderr, color), dryRun));
}

/** A patch applies only if it is exact, so a file gets it as it is. A pipe may lead to a CI runner. */
function printPatch(patch: string): void {
  const printed = fstatSync(process.stdout.fd).isFile() ? patch : escapeDiffCommands(patch);
  print(printed, String);
  if (printed === patch) return;
  printWarnings([
    "The patch has text that a CI runner would obey. That text is escaped, so the patch may not apply. For the exact patch, redirect the output to a file.",
  ]);
}
