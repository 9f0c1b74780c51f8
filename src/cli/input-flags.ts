import { type Command, InvalidArgumentError } from "commander";
import { FRAMINGS, INPUTS } from "../messages/records/options.js";
import { SASL_MECHANISMS } from "../messages/records/topic-options.js";
import { choiceOption } from "./flags.js";

/** The flags that say where messages come from. `extraInputs` are kinds of input that only this command takes. */
export function withInputFlags(command: Command, ...extraInputs: readonly string[]): Command {
  return command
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
    .option("--limit <count>", "stop after so many messages", integerAtLeast(1))
    .optionsGroup("Topic options:")
    .option("--topic <name>", "read this topic, in place of files")
    .option("--brokers <host:port>", "the brokers, with commas between them (KAFKA_BROKERS)")
    .option("--partition <number>", "only this partition", integerAtLeast(0))
    .option("--from <place>", "beginning, an offset, a time with its zone, or an age such as 15m (default: beginning)")
    .option("--tail <count>", "start so many messages before the end", integerAtLeast(0))
    .option("--follow", "wait for new messages until Ctrl-C")
    .option("--group <id>", "share the partitions with the others in this consumer group, and commit offsets")
    .addOption(
      choiceOption("--sasl-mechanism <name>", "how to log in (KAFKA_SASL_MECHANISM; default: PLAIN)", SASL_MECHANISMS),
    )
    .option("--sasl-user <name>", "the user or API key (KAFKA_SASL_USER)")
    .option("--sasl-password <secret>", "its password or API secret (KAFKA_SASL_PASSWORD)")
    .option("--tls", "connect with TLS (KAFKA_TLS=true)")
    .option("--tls-ca <file>", "the PEM file of the brokers' private CA (KAFKA_TLS_CA)")
    .option("--tls-cert <file>", "the PEM file of a client certificate (KAFKA_TLS_CERT)")
    .option("--tls-key <file>", "the PEM file of its key (KAFKA_TLS_KEY)")
    .optionsGroup("Options:");
}

function integerAtLeast(minimum: number): (value: string) => number {
  return (value) => {
    if (/^\d{1,15}$/.test(value) && Number(value) >= minimum) return Number(value);
    throw new InvalidArgumentError(`Write a whole number, ${minimum} or more.`);
  };
}
