import { type Command, InvalidArgumentError } from "commander";
import { type DecodeOptions, KEY_FORMATS } from "../messages/records/options.js";
import { escapeJsonBytes } from "../report/runner-commands.js";
import { choiceOption, examplesHelp } from "./flags.js";
import { withInputFlags } from "./input-flags.js";
import { stopSignalForFollow } from "./message-input.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<DecodeOptions, "env"> {
  readonly explain?: boolean;
}

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .summary("print Kafka messages as JSON Lines")
    .description(
      "Prints each message as one line of exact JSON. The kind of input and the framing are detected, and schemas come from the registry unless --schema names one. A message that fails is reported, and the run goes on.",
    )
    .argument("[file...]", "dumps, log segments or Avro containers (default: standard input)")
    .option("--schema <file>", "the writer's schema of the values, in place of a registry")
    .option("--message <name>", "the Protobuf type of the values, in place of the one that their framing names")
    .option("--reader-schema <file>", "read Avro values as a consumer with this schema would")
    .addOption(
      choiceOption("--json <style>", "avro prints Avro's own JSON encoding (default: plain)", ["plain", "avro"]),
    )
    .option("--proto-names", "keep Protobuf field names as they are written")
    .option("--connect-types", "print the decimals and times of Connect, Debezium and Confluent readably")
    .option("--envelope", "print the key, the headers and the position with each value")
    .addOption(
      choiceOption("--key-format <type>", "the type of keys without framing (default: auto)", ["auto", ...KEY_FORMATS]),
    )
    .option("--dead-letter <file>", "add each message that fails to this file, which can be decoded again")
    .option("--explain", "show what each byte of each value means")
    .option(
      "--threads <count>",
      "the threads for a large input (default: one for each idle core, up to 4)",
      parseThreads,
    );
  withRegistryFlags(withInputFlags(command))
    .addHelpText(
      "after",
      examplesHelp(
        ["cat message.bin | schemas decode", "One message"],
        ["schemas decode --brokers localhost:9092 --topic orders --tail 10 --envelope", "With keys and headers"],
        ["schemas decode orders-0/*.log --dead-letter failed.jsonl", "A broker's segments, keeping what fails"],
        ["schemas decode message.bin --schema order.avsc --explain", "Why does this one fail?"],
      ),
    )
    .action((files: string[]) => run(files, command.optsWithGlobals()));
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { decode, explainMessages } = await import("../commands/decode/index.js");
  const { printEvents } = await import("./message-output.js");
  const start = flags.explain ? explainMessages : decode;
  await printEvents(
    (onProgress) => start({ ...toOptions(flags), files, onProgress, signal: stopSignalForFollow(flags) }),
    files,
    flags,
    escapeJsonBytes,
  );
}

function parseThreads(value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= 64) return Number(value);
  throw new InvalidArgumentError("Write a whole number from 1 to 64.");
}
