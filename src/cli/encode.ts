import { type Command, InvalidArgumentError } from "commander";
import { ENCODE_INPUTS, type EncodeOptions, OUTPUTS, type ProduceOptions } from "../messages/records/encode-options.js";
import { FRAMINGS, KEY_FORMATS } from "../messages/records/options.js";
import { withBrokerLoginFlags } from "./broker-flags.js";
import { choiceOption, examplesHelp } from "./flags.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<EncodeOptions & Partial<ProduceOptions>, "env"> {}

export function addEncode(program: Command): void {
  const command = program
    .command("encode")
    .summary("turn JSON into Kafka messages, or send it to a topic")
    .description(
      "Writes each JSON value as a framed message. It takes what decode prints, with or without --envelope. A value that does not fit the schema is reported, and the run goes on. With --topic, it sends the messages with their keys and headers, and only if all of them fit.",
    )
    .argument("[file...]", "JSON Lines, a list or one document (default: standard input)")
    .option("--subject <name>", "write with the subject's latest version, or with <name>@<version>")
    .option("--id <id>", "write with the schema that has this id or GUID")
    .option("--schema <file>", "write with this schema, which the registry must hold")
    .option("--auto-register", "register --schema if the registry does not hold it")
    .option("--dry-run", "check the values, and say what --auto-register and --topic would do, but write nothing")
    .option("--ignore-rules", "write although the schema has rules, such as encryption, which are never run")
    .option("--message <name>", "the Protobuf type (default: the schema's first; for an envelope, the one that fits)")
    .addOption(
      choiceOption("--json <style>", "avro reads Avro's own JSON encoding (default: plain)", ["plain", "avro"]),
    )
    .option("--connect-types", "take decimals and times as decode --connect-types prints them")
    .addOption(
      choiceOption("--framing <kind>", "how a message names its schema (default: confluent)", ["auto", ...FRAMINGS]),
    )
    .addOption(
      choiceOption("--input <kind>", "plain values, or records with keys and headers (default: auto)", [
        "auto",
        ...ENCODE_INPUTS,
      ]),
    )
    .addOption(
      choiceOption("--output <kind>", "how to lay the messages out (default: raw, or hex on a terminal)", OUTPUTS),
    );
  withRegistryFlags(withTopicFlags(command))
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas encode order.json --subject orders-value > message.bin", "One message"],
        ["schemas encode orders.jsonl --id 7 --output base64", "Many, one on each line"],
        ["schemas encode order.json --schema order.avsc --auto-register --dry-run", "What would be registered?"],
        ["schemas encode order.json --schema order.proto --framing none", "Without a registry"],
        ["schemas encode fixed.jsonl --brokers localhost:9092 --topic orders", "Send edited envelopes again"],
      ),
    )
    .action((files: string[]) => run(files, command.optsWithGlobals()));
}

function withTopicFlags(command: Command): Command {
  command
    .optionsGroup("Topic options:")
    .option("--topic <name>", "send the messages to this topic, which must exist")
    .option("--brokers <host:port>", "the brokers, with commas between them (KAFKA_BROKERS)")
    .option(
      "--partition <number|original>",
      "this partition, or each envelope's own (default: the one that Java's producer would choose)",
      parsePartition,
    )
    .addOption(
      choiceOption("--key-format <type>", "the type of a key without a schema, as given to decode", [
        "auto",
        ...KEY_FORMATS,
      ]),
    )
    .option("--key-message <name>", "the Protobuf type of the keys (default: the one that fits)")
    .option("--keep-timestamps", "give each message its envelope's timestamp, not the time of sending");
  return withBrokerLoginFlags(command);
}

function parsePartition(value: string): ProduceOptions["partition"] {
  if (value === "original") return value;
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("Write a partition's number, or original.");
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { encode } = await import("../commands/encode/index.js");
  const options = { ...toOptions(flags), files };
  const { topic, partition: _, ...outputFlags } = flags;
  if (topic !== undefined) {
    const { printDelivery } = await import("./delivery-output.js");
    return printDelivery((controls) => encode({ ...options, ...controls, topic }), files, flags);
  }
  const { printEvents } = await import("./message-output.js");
  const output = flags.output ?? (process.stdout.isTTY ? "hex" : "raw");
  await printEvents((onProgress) => encode({ ...options, output, onProgress }), files, outputFlags);
}
