import { type Command, InvalidArgumentError } from "commander";
import type { SampleOptions } from "../commands/sample/options.js";
import { escapeJsonBytes } from "../report/runner-commands.js";
import { examplesHelp, integerAtLeast } from "./flags.js";
import { type RegistryFlags, toOptions, withRegistryFlags } from "./registry-flags.js";

interface Flags extends RegistryFlags, Omit<SampleOptions, "env"> {}

export function addSample(program: Command): void {
  const command = program
    .command("sample")
    .summary("make valid, lifelike test data for a schema")
    .description("Prints JSON values that encode and validate take, one on each line.")
    .option("--schema <file>", "make values for this schema")
    .option("--subject <name>", "make values for the subject's latest version, or for <name>@<version>")
    .option("--message <name>", "the Protobuf type (default: the schema's first)")
    .option("--count <n>", "how many values to print (default: 1)", integerAtLeast(1))
    .option(
      "--seed <seed>",
      "a number or a word; one seed always gives the same values (default: a new one)",
      parseSeed,
    );
  withRegistryFlags(command)
    .addHelpText(
      "after",
      examplesHelp(
        ["schemas sample --schema order.avsc", "What does an order look like?"],
        [
          "schemas sample --subject orders-value --count 100 --seed 1 > orders.jsonl",
          "A fixture that can be made again",
        ],
        ["schemas sample --subject orders-value | schemas encode --subject orders-value", "A test message"],
      ),
    )
    .action(() => run(command.optsWithGlobals()));
}

async function run(flags: Flags): Promise<void> {
  const { sample } = await import("../commands/sample/index.js");
  const { newSeed } = await import("../commands/sample/options.js");
  const { printEvents } = await import("./message-output.js");
  const options = { ...toOptions(flags), seed: flags.seed ?? newSeed() };
  options.trace?.(`Seed: ${options.seed}`);
  // With no file to read, printEvents would take standard input for the input.
  await printEvents(() => sample(options), ["the schema"], flags, escapeJsonBytes);
}

function parseSeed(value: string): string {
  if (value !== "") return value;
  throw new InvalidArgumentError("Write a number or a word.");
}
