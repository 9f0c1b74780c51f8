import type { Command } from "commander";
import type { InferOptions, InferReport } from "../commands/infer/index.js";
import { LEVELS } from "../compat/level.js";
import { FORMAT_NAMES } from "../formats/index.js";
import { jsonText } from "../report/json.js";
import { sanitize } from "../report/terminal.js";
import { counted } from "../text/wording.js";
import { EXIT } from "./exit-codes.js";
import { choiceOption, dialectOption, examplesHelp } from "./flags.js";
import { withInputFlags } from "./input-flags.js";
import { hintIfStdinIsTerminal, readsStdin, stopSignalForFollow } from "./message-input.js";
import { detectTerminal, print, printSchema, printToStderr, printWarnings } from "./output.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<InferOptions, "env"> {}

export function addInfer(program: Command): void {
  const command = program
    .command("infer")
    .summary("write a schema for sample messages, or grow one to take them")
    .description(
      "Prints a schema that takes every sample, and tells on standard error what it had to guess. Exits 1 if a message could not be read, or if --extend finds no compatible way.",
    )
    .argument("[file...]", "JSON, or anything that decode reads (default: standard input)")
    .addOption(choiceOption("--to <format>", "the format to write (default: avro)", FORMAT_NAMES))
    .option("--name <name>", "the root type's name (default: from the file's name)")
    .option("--namespace <name>", "the Avro namespace or the Protobuf package")
    .option("--extend <file>", "grow this schema in a compatible way, in place of writing a new one")
    .option("--write", "with --extend: save the result in the schema's file")
    .option("--dry-run", "with --write: print what would be saved, and write nothing")
    .addOption(
      choiceOption("--level <level>", "with --extend: the level to keep, in place of the config's or BACKWARD", LEVELS),
    )
    .addOption(dialectOption("with --extend: whose rules to follow, in place of the config's"))
    .option("--message <name>", "with --extend: the Protobuf type of the samples (default: the schema's first)")
    .option("--writer-schema <file>", "the schema that wrote binary samples, in place of a registry");
  withRegistryFlags(withInputFlags(command, "json"))
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas infer orders.jsonl --namespace com.example.shop > order.avsc", "A first schema"],
        ["schemas infer orders.jsonl --to protobuf", "The same in Protobuf"],
        ["schemas infer today.jsonl --extend order.avsc --write", "Take in what producers have added"],
        ["schemas infer today.jsonl --extend order.avsc --write --dry-run", "What that would save"],
      ),
    )
    .action((files: string[]) => run(files, command.optsWithGlobals()));
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { infer } = await import("../commands/infer/index.js");
  const { createRemarkPrinter } = await import("./remarks.js");
  const { stdin, stderr } = process;
  const errTerminal = await detectTerminal(stderr, flags.color);
  const isJson = flags.format === "json";
  hintIfStdinIsTerminal(files, flags);

  const report = await infer({
    ...toOptions(flags),
    files,
    signal: stopSignalForFollow(flags),
    onRemark: await createRemarkPrinter(flags),
  }).finally(() => readsStdin(files, flags) && stdin.destroy());
  process.exitCode = report.skipped + report.obstacles.length > 0 ? EXIT.fail : EXIT.pass;
  if (isJson) return print(jsonText(report));
  if (report.schema !== undefined && (!flags.write || flags.dryRun)) printSchema(report.schema, report.format);
  printWarnings(report.notes);
  for (const obstacle of report.obstacles)
    printToStderr(`${errTerminal.paint.red.bold("error:")} ${sanitize(obstacle)}\n`);
  if (stderr.isTTY || flags.verbose || flags.write) printToStderr(`${sanitize(summaryText(report, flags))}\n`);
}

function summaryText({ samples, skipped, refused, schema }: InferReport, { extend, write, dryRun }: Flags): string {
  const read = `${counted(samples, "sample")} read${skipped > 0 ? `, ${skipped} left out` : ""}`;
  if (refused === undefined) return read;
  if (refused === 0) return `${read}; ${extend} takes them as it is`;
  if (dryRun && schema !== undefined)
    return `${read}; ${extend} refused ${refused}, and would take them. This is a plan: nothing was written`;
  return `${read}; ${extend} refused ${refused}, and ${schema !== undefined && write ? "now takes them" : "was not changed"}`;
}
