import type { Command } from "commander";
import { INPUTS } from "../messages/records/input-kinds.js";
import { FRAMINGS } from "../messages/records/options.js";
import { withBrokerLoginFlags } from "./broker-flags.js";
import { choiceOption, integerAtLeast } from "./flags.js";

/** The flags that say where messages come from. `extraInputs` are kinds of input that only this command takes. */
export function withInputFlags(command: Command, ...extraInputs: readonly string[]): Command {
  command
    .addOption(
      choiceOption("--input <kind>", "how the messages are laid out (default: auto)", [
        "auto",
        ...extraInputs,
        ...INPUTS,
      ]),
    )
    .addOption(
      choiceOption("--framing <kind>", "how a message names its schema (default: auto)", ["auto", ...FRAMINGS]),
    )
    .option("--trust-bytes", "read a message although it seems to have been through a conversion to text")
    .option("--limit <count>", "stop after so many messages", integerAtLeast(1))
    .optionsGroup("Topic options:")
    .option("--topic <name>", "read this topic, in place of files")
    .option("--brokers <host:port>", "the brokers, with commas between them (KAFKA_BROKERS)")
    .option("--partition <number>", "only this partition", integerAtLeast(0))
    .option("--from <place>", "beginning, an offset, a time with its zone, or an age such as 15m (default: beginning)")
    .option("--tail <count>", "start so many messages before the end", integerAtLeast(0))
    .option("--follow", "wait for new messages until Ctrl-C")
    .option("--group <id>", "share the partitions with the others in this consumer group, and commit offsets");
  return withBrokerLoginFlags(command).optionsGroup("Options:");
}
