// validate and replay, which take the same flags and give the same report.
import type { Command } from "commander";
import type { EvidenceOptions } from "../messages/evidence/index.js";
import { EXIT } from "./exit-codes.js";
import { choice, examples } from "./flags.js";
import { endOfFollowing, hintAtKeyboard, readsStdin, withInputFlags } from "./input-flags.js";
import { print, terminalOf } from "./output.js";
import { ProgressLine } from "./progress.js";
import { optionsOf, type RegistryFlags, withRegistryFlags } from "./registry-flags.js";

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
    examples(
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
    .addOption(choice("--fail-on <effect>", "the least effect that exits 1 (default: failed)", ["failed", "changed"]))
    .addHelpText(
      "after",
      examples(
        ["schemas replay --brokers localhost:9092 --topic orders --schema order.avsc", "Would it read this topic?"],
        ["schemas replay orders-0/*.log --schema order.avsc --no-samples", "A broker's segments, in CI"],
        ["schemas replay orders.jsonl --writer-schema old.avsc --schema order.avsc", "Messages that name no schema"],
      ),
    );
}

function withEvidenceFlags(command: Command, role: string): Command {
  command
    .argument("[file...]", "JSON, or anything that decode reads (default: standard input)")
    .option("--schema <file>", role)
    .option("--subject <name[@version]>", "a version in the registry, in place of --schema")
    .option("--writer-schema <file>", "the schema that wrote the messages, in place of a registry")
    .option("--message <name>", "the Protobuf type of the values (default: the one they name, or the first)")
    .addOption(choice("--json <style>", "avro reads Avro's own JSON encoding (default: plain)", ["plain", "avro"]))
    .option("--no-samples", "print no value of any message")
    .option("--dead-letter <file>", "add each message that fails to this file, which can be read again");
  return withRegistryFlags(withInputFlags(command, "json")).action((files: string[]) =>
    run(command.name() === "validate" ? "validate" : "replay", files, command.optsWithGlobals()),
  );
}

async function run(name: "validate" | "replay", files: string[], flags: Flags): Promise<void> {
  const library = await import("../messages/evidence/index.js");
  const { bytesText, remarkText } = await import("../report/messages-text.js");
  const { stdout, stderr } = process;
  const [screen, log] = [await terminalOf(stdout, flags.color), await terminalOf(stderr, flags.color)];
  const [isJson, progress] = [flags.format === "json", new ProgressLine()];
  hintAtKeyboard(files, flags);
  stderr.on("error", () => {});

  const report = await library[name]({
    ...optionsOf(flags),
    files,
    signal: endOfFollowing(flags),
    onProgress: stdout.isTTY ? (read, total) => progress.show(bytesText(read, total)) : undefined,
    onRemark(event) {
      progress.clear();
      if (isJson) stderr.write(`${JSON.stringify(event)}\n`);
      else if (event.kind === "failure") print(remarkText(event, screen));
      else stderr.write(remarkText(event, log));
    },
  }).finally(() => {
    progress.clear();
    if (readsStdin(files, flags)) process.stdin.destroy();
  });
  process.exitCode ||= report.failed > 0 || (flags.failOn === "changed" && report.changed > 0) ? EXIT.fail : EXIT.pass;
  if (isJson) return print((await import("../report/json.js")).jsonText(report));
  const { replayText, validationText } = await import("../report/evidence-text.js");
  print((name === "replay" ? replayText : validationText)(report, screen, flags.deadLetter));
}
