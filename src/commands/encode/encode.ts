import { openSources } from "../../messages/inputs/sources.js";
import type { ProduceEvent } from "../../messages/records/delivery-events.js";
import type { EncodeOptions, ProduceOptions } from "../../messages/records/encode-options.js";
import type { MessageEvent } from "../../messages/records/events.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import { SchemaproofError } from "../../text/errors.js";
import { writeOutput } from "./output.js";

type AnyOptions = EncodeOptions & Partial<ProduceOptions>;

export async function* encode(given: AnyOptions): AsyncGenerator<MessageEvent | ProduceEvent> {
  const options = { ...given, onWarning: withoutRepeats(given.onWarning) };
  requireConsistent(options);
  const { topic } = options;
  const sources = openSources(options);
  const schemas = new SchemaSource(options);
  try {
    if (topic === undefined) yield* writeOutput(sources, schemas, options);
    else yield* (await import("./produce/produce.js")).produce(sources, schemas, { ...options, topic });
  } finally {
    await schemas.close();
  }
}

function requireConsistent(options: AnyOptions): void {
  const { topic, output, brokers, partition, keepTimestamps, dryRun, autoRegister, framing } = options;
  const refuse = (message: string, fix: string): never => {
    throw new SchemaproofError(message, { code: "invalid-options", fix });
  };
  if (topic !== undefined) {
    if (output) refuse("--output lays messages out on stdout, and --topic sends them.", "Keep one.");
    return;
  }
  const given = { "--brokers": brokers, "--partition": partition, "--keep-timestamps": keepTimestamps || undefined };
  for (const [flag, value] of Object.entries(given))
    if (value !== undefined) refuse(`${flag} needs a topic to send to.`, `Add --topic, or leave out ${flag}.`);
  if (dryRun && (!autoRegister || framing === "glue")) {
    refuse(
      "--dry-run shows what --auto-register would do, or --topic, and nothing else changes a registry or a topic.",
      "Use it with --schema and --auto-register, or with --topic, or leave it out.",
    );
  }
}

/** Finding a file's id opens the registry more than once, and each time would repeat its warnings. */
function withoutRepeats(onWarning: EncodeOptions["onWarning"]): (text: string) => void {
  const seen = new Set<string>();
  return (text) => {
    if (!seen.has(text)) onWarning?.(text);
    seen.add(text);
  };
}
