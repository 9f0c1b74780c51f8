import { addAbortListener } from "node:events";
import type { Source } from "../../../messages/inputs/sources.js";
import type { DeliveryEvent, ProduceEvent } from "../../../messages/records/delivery-events.js";
import type { ProduceOptions } from "../../../messages/records/encode-options.js";
import type { MessageEvent } from "../../../messages/records/events.js";
import type { SchemaSource } from "../../../messages/schemas/schema-source.js";
import { LATEST, TopicClient } from "../../../messages/topic/client.js";
import { describeBrokers, explainError } from "../../../messages/topic/errors.js";
import { brokerSettings } from "../../../messages/topic/settings.js";
import { TopicWriter } from "../../../messages/topic/topic-writer.js";
import { RecordEncoder } from "../records/record-encoder.js";
import { SchemaChoice } from "../schemas/schema-choice.js";
import { Delivery } from "./delivery.js";
import { InputCopy } from "./input-copy.js";
import { checkRecords, placeRecords } from "./passes.js";
import { Placement } from "./placement.js";

type Events = AsyncGenerator<MessageEvent | ProduceEvent>;

/** How long an aborted run waits for the replies to what it has sent. */
const LAST_REPLY_MS = 3000;

/** Checks every record and the topic and, only if all is well, registers the schema and sends the records. */
export async function* produce(sources: readonly Source[], schemas: SchemaSource, options: ProduceOptions): Events {
  const { topic } = options;
  const client = new TopicClient(topic, brokerSettings(options));
  yield { kind: "target", brokers: describeBrokers(client.settings), topic };
  const copy = await InputCopy.create();
  try {
    const planned = yield* planSchemas(options, schemas);
    const writer = await TopicWriter.open(client).catch((error: unknown) => explain(error, client));
    if (typeof options.partition === "number") client.selectPartitions(options.partition);
    const placement = new Placement(options, client.selectPartitions().length, writer.limits);
    const copies: Source[] = [];
    for (const source of sources) copies.push(await copy.add(source));

    const checked = new RecordEncoder(planned, options).encodeAll(copies, options.onProgress);
    const { total, failed, partitions } = yield* checkRecords(checked, placement);
    const unsent = { kind: "delivery", topic, outcome: "invalid", total, failed, written: 0, unknown: 0 } as const;
    if (failed > 0) return yield { ...unsent, partitions: [] };
    // A leader that cannot be reached is found out now, and not halfway.
    const used = partitions.map(({ partition }) => partition);
    await client.offsetsAt(LATEST, used).catch((error: unknown) => explain(error, client));
    if (options.dryRun) return yield { ...unsent, outcome: "dry-run", partitions };

    const registers = options.autoRegister && total > 0 && !options.signal?.aborted;
    const chosen = registers ? yield* SchemaChoice.open(options, schemas) : planned;
    const delivery = new Delivery(writer, total, options.signal);
    const sending = delivery.send(placeRecords(new RecordEncoder(chosen, options).encodeAll(copies), placement));
    const report = (): DeliveryEvent => {
      const { counts } = delivery;
      return { ...unsent, outcome: counts.written === total ? "complete" : "stopped", ...counts };
    };
    yield* sendAndReport(sending, report, client, options.signal);
  } finally {
    await Promise.all([client.close(), copy.close()]);
  }
}

/** Finds the schemas without registering one. What would be registered is said only in a dry run. */
async function* planSchemas(
  options: ProduceOptions,
  schemas: SchemaSource,
): AsyncGenerator<MessageEvent, SchemaChoice> {
  const steps = SchemaChoice.open({ ...options, dryRun: true }, schemas);
  for (let step = await steps.next(); ; step = await steps.next()) {
    if (step.done) return step.value;
    if (options.dryRun) yield step.value;
  }
}

/** The report comes however the sending ends, and before its error. */
async function* sendAndReport(
  sending: Events,
  report: () => DeliveryEvent,
  client: TopicClient,
  signal: AbortSignal | undefined,
): Events {
  const listener = signal && addAbortListener(signal, () => setTimeout(() => client.close(), LAST_REPLY_MS).unref());
  try {
    yield* sending;
  } catch (error) {
    yield report();
    explain(error, client);
  } finally {
    listener?.[Symbol.dispose]();
  }
  yield report();
}

function explain(error: unknown, { topic, settings }: TopicClient): never {
  throw explainError(error, topic, settings, "write to");
}
