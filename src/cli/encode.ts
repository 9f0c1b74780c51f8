import type { Command } from "commander";
import { type EncodeOptions, OUTPUTS } from "../messages/records/encode-options.js";
import { FRAMINGS } from "../messages/records/options.js";
import { choiceOption, examplesHelp } from "./flags.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<EncodeOptions, "env"> {}

export function addEncode(program: Command): void {
  const command = program
    .command("encode")
    .summary("turn JSON into Kafka messages")
    .description(
      "Writes each JSON value as a framed message. It takes what decode prints. A value that does not fit the schema is reported, and the run goes on.",
    )
    .argument("[file...]", "JSON Lines, a list or one document (default: standard input)")
    .option("--subject <name>", "write with the subject's latest version, or with <name>@<version>")
    .option("--id <id>", "write with the schema that has this id or GUID")
    .option("--schema <file>", "write with this schema, which the registry must hold")
    .option("--auto-register", "register --schema if the registry does not hold it")
    .option("--dry-run", "say what --auto-register would register, and check the values, but write nothing")
    .option("--ignore-rules", "write although the schema has rules, such as encryption, which are never run")
    .option("--message <name>", "the Protobuf type (default: the schema's first)")
    .addOption(
      choiceOption("--json <style>", "avro reads Avro's own JSON encoding (default: plain)", ["plain", "avro"]),
    )
    .option("--connect-types", "take decimals and times as decode --connect-types prints them")
    .addOption(
      choiceOption("--framing <kind>", "how a message names its schema (default: confluent)", ["auto", ...FRAMINGS]),
    )
    .addOption(
      choiceOption("--output <kind>", "how to lay the messages out (default: raw, or hex on a terminal)", OUTPUTS),
    );
  withRegistryFlags(command)
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas encode order.json --subject orders-value > message.bin", "One message"],
        ["schemas encode orders.jsonl --id 7 --output base64", "Many, one on each line"],
        ["schemas encode order.json --schema order.avsc --auto-register --dry-run", "What would be registered?"],
        ["schemas encode order.json --schema order.proto --framing none", "Without a registry"],
      ),
    )
    .action((files: string[]) => run(files, command.optsWithGlobals()));
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { encode } = await import("../commands/encode/index.js");
  const { printEvents } = await import("./message-output.js");
  const output = flags.output ?? (process.stdout.isTTY ? "hex" : "raw");
  await printEvents((onProgress) => encode({ ...toOptions(flags), files, output, onProgress }), files, flags);
}
