import type { Command } from "commander";
import { SASL_MECHANISMS } from "../messages/records/topic-options.js";
import { choiceOption } from "./flags.js";

/** The flags that say how to log in to the brokers, for the commands that read or write a topic. */
export function withBrokerLoginFlags(command: Command): Command {
  return command
    .addOption(
      choiceOption("--sasl-mechanism <name>", "how to log in (KAFKA_SASL_MECHANISM; default: PLAIN)", SASL_MECHANISMS),
    )
    .option("--sasl-user <name>", "the user or API key (KAFKA_SASL_USER)")
    .option("--sasl-password <secret>", "its password or API secret (KAFKA_SASL_PASSWORD)")
    .option("--tls", "connect with TLS (KAFKA_TLS=true)")
    .option("--tls-ca <file>", "the PEM file of the brokers' private CA (KAFKA_TLS_CA)")
    .option("--tls-cert <file>", "the PEM file of a client certificate (KAFKA_TLS_CERT)")
    .option("--tls-key <file>", "the PEM file of its key (KAFKA_TLS_KEY)");
}
