// The commands `validate` and `replay`, which take the same flags and give the same report.
import type { Command } from "commander";
import type { EvidenceOptions } from "../messages/evidence/options.js";
import { jsonText } from "../report/json.js";
import { EXIT } from "./exit-codes.js";
import { choiceOption, examplesHelp } from "./flags.js";
import { withInputFlags } from "./input-flags.js";
import { hintIfStdinIsTerminal, readsStdin, stopSignalForFollow } from "./message-input.js";
import { detectTerminal, print } from "./output.js";
import { ProgressLine } from "./progress.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<EvidenceOptions, "env"> {
  readonly failOn?: "failed" | "changed";
}

export function addValidate(program: Command): void {
  const command = program
    .command("validate")
    .summary("check messages against a schema")
    .description(
      "Tells of each message whose value the schema does not allow: its place, the path, what was expected and what was found. Exits 1 if there is one.",
    );
  withEvidenceFlags(command, "the schema to check against").addHelpText(
    "after",
    examplesHelp(
      ["schemas validate orders.jsonl --schema order.avsc", "JSON against a file"],
      [
        "schemas validate --brokers localhost:9092 --topic orders --subject orders-value",
        "A topic against its subject",
      ],
      ["schemas validate dump.jsonl --schema order.proto --dead-letter bad.jsonl", "Keep what fails"],
    ),
  );
}

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .summary("read real messages with a candidate schema")
    .description(
      "Reads each message as a consumer with the candidate would, and counts those that are readable, that come out changed and that fail. Exits 1 if any fails.",
    );
  withEvidenceFlags(command, "the candidate")
    .addOption(
      choiceOption("--fail-on <effect>", "the least effect that exits 1 (default: failed)", ["failed", "changed"]),
    )
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas replay --brokers localhost:9092 --topic orders --schema order.avsc", "Would it read this topic?"],
        ["schemas replay orders-0/*.log --schema order.avsc --no-samples", "A broker's segments, in CI"],
        ["schemas replay orders.jsonl --writer-schema old.avsc --schema order.avsc", "Messages that name no schema"],
      ),
    );
}

function withEvidenceFlags(command: Command, schemaHelp: string): Command {
  command
    .argument("[file...]", "JSON, or anything that decode reads (default: standard input)")
    .option("--schema <file>", schemaHelp)
    .option("--subject <name[@version]>", "a version in the registry, in place of --schema")
    .option("--writer-schema <file>", "the schema that wrote the messages, in place of a registry")
    .option("--message <name>", "the Protobuf type of the values (default: the one they name, or the first)")
    .addOption(
      choiceOption("--json <style>", "avro reads Avro's own JSON encoding (default: plain)", ["plain", "avro"]),
    )
    .option("--connect-types", "take decimals and times as decode --connect-types prints them")
    .option("--allow-empty", "pass if there is no message, which otherwise exits 2")
    .option("--no-samples", "print no value of any message")
    .option("--dead-letter <file>", "add each message that fails to this file, which can be read again");
  return withRegistryFlags(withInputFlags(command, "json")).action((files: string[]) =>
    run(command.name() === "validate" ? "validate" : "replay", files, command.optsWithGlobals()),
  );
}

async function run(name: "validate" | "replay", files: string[], flags: Flags): Promise<void> {
  const runCommand =
    name === "validate"
      ? (await import("../commands/validate/index.js")).validate
      : (await import("../commands/replay/index.js")).replay;
  const { bytesReadText } = await import("../report/messages-text.js");
  const printRemark = await (await import("./remarks.js")).createRemarkPrinter(flags, true);
  const { stdout } = process;
  const outTerminal = await detectTerminal(stdout, flags.color);
  const [isJson, progress] = [flags.format === "json", new ProgressLine()];
  hintIfStdinIsTerminal(files, flags);

  const report = await runCommand({
    ...toOptions(flags),
    files,
    signal: stopSignalForFollow(flags),
    onProgress: stdout.isTTY ? (read, total) => progress.show(bytesReadText(read, total)) : undefined,
    onRemark(event) {
      progress.clear();
      return printRemark(event);
    },
  }).finally(() => {
    progress.clear();
    if (readsStdin(files, flags)) process.stdin.destroy();
  });
  process.exitCode ||= report.failed > 0 || (flags.failOn === "changed" && report.changed > 0) ? EXIT.fail : EXIT.pass;
  if (isJson) return print(jsonText(report));
  const { replayText, validationText } = await import("../report/evidence-text.js");
  print((name === "replay" ? replayText : validationText)(report, outTerminal, flags.deadLetter));
}
