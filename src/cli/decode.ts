import { type Command, InvalidArgumentError, Option } from "commander";
import { type DecodeOptions, KEY_FORMATS } from "../messages/records/options.js";
import { jsonLine } from "../report/json.js";
import { escapeJsonBytes } from "../report/runner-commands.js";
import { EXIT } from "./exit-codes.js";
import { choiceOption, examplesHelp } from "./flags.js";
import { withInputFlags } from "./input-flags.js";
import { hintIfStdinIsTerminal, readsStdin, stopSignalForFollow } from "./message-input.js";
import { detectTerminal, print } from "./output.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<DecodeOptions, "env"> {
  readonly explain?: boolean;
  readonly stats?: boolean;
}

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .summary("print Kafka messages as JSON Lines")
    .description(
      "Prints each message as one line of exact JSON. The kind of input and the framing are detected, and schemas come from the registry unless --schema names one. A message that fails is reported, and the run goes on.",
    )
    .argument("[file...]", "dumps, pasted bytes, exports, log segments or folders of them (default: standard input)")
    .option(
      "--schema <file>",
      "the writer's schema or descriptor set, or a folder of candidates, in place of a registry",
    )
    .option("--message <name>", "the Protobuf type of the values, in place of the one that their framing names")
    .option("--reader-schema <file>", "read Avro values as a consumer with this schema would")
    .addOption(
      choiceOption("--json <style>", "avro prints Avro's own JSON encoding (default: plain)", ["plain", "avro"]),
    )
    .option("--proto-names", "keep Protobuf field names as they are written")
    .option("--connect-types", "print the decimals and times of Connect, Debezium and Confluent readably")
    .option("--envelope", "print the key, the headers and the position with each value")
    .addOption(
      choiceOption(
        "--key-format <type>",
        "the type of keys without framing; raw keeps the bytes of every key (default: auto)",
        ["auto", ...KEY_FORMATS],
      ),
    )
    .option("--dead-letter <file>", "add each message that fails to this file, which can be decoded again")
    .option("--show-unframed", "print messages of JSON or other text too, which otherwise fail")
    .option("--explain", "show what each byte of each value means, also without a schema")
    .addOption(new Option("--stats", "count the messages by schema, in place of printing them").conflicts("explain"))
    .option(
      "--threads <count>",
      "the threads for a large input (default: up to 4, once a run is long and cores are idle)",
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
        ["schemas decode stack-trace.txt", "Bytes that were pasted from a log"],
        ["schemas decode dump.jsonl.gz --stats", "Which schemas are in use?"],
        ["schemas decode dump.bin --schema schemas/", "Without a registry: the schema that fits"],
        ["schemas decode changes.jsonl --connect-types --show-unframed", "Debezium's events, among plain JSON"],
      ),
    )
    .action((files: string[]) => {
      const flags = command.optsWithGlobals<Flags>();
      return (flags.stats ? runStats : run)(files, flags);
    });
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { decode, explainMessages } = await import("../commands/decode/index.js");
  const { printEvents } = await import("./message-output.js");
  const start = flags.explain ? explainMessages : decode;
  await printEvents(
    (onProgress) =>
      start({ ...toOptions(flags), files, onProgress, signal: stopSignalForFollow(flags), reuseBuffers: true }),
    files,
    flags,
    escapeJsonBytes,
  );
}

/** Like the messages that they stand in for, the counts are JSON, unless a terminal shows them. */
async function runStats(files: string[], flags: Flags): Promise<void> {
  const { messageStats } = await import("../commands/decode/index.js");
  const onRemark = await (await import("./remarks.js")).createRemarkPrinter(flags);
  hintIfStdinIsTerminal(files, flags);
  const stats = await messageStats({
    ...toOptions(flags),
    files,
    onRemark,
    signal: stopSignalForFollow(flags),
  }).finally(() => readsStdin(files, flags) && process.stdin.destroy());
  process.exitCode = stats.failed > 0 ? EXIT.fail : EXIT.pass;
  if (flags.format === "json" || !process.stdout.isTTY) return print(jsonLine(stats));
  const { statsText } = await import("../report/stats-text.js");
  print(statsText(stats, await detectTerminal(process.stdout, flags.color)));
}

function parseThreads(value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= 64) return Number(value);
  throw new InvalidArgumentError("Write a whole number from 1 to 64.");
}
