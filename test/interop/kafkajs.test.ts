// Runs the kafkajs consumer of docs/library.md as it is printed there, with only its two addresses replaced.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { SchemaRegistry } from "@kafkajs/confluent-schema-registry";
import { Kafka, logLevel, Partitioners } from "kafkajs";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { serve } from "../../src/index.js";
import { Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { startBroker } from "./support/broker.js";

const [, SNIPPET, OUTPUT] = /```js\n(import \{ Kafka \}.*?)```\s+```text\n(.*?)```/s.exec(
  readFileSync("docs/library.md", "utf8"),
);
const ORDER = record("Order", field("id", "long"), field("item", "string"));
const ORDER_WITH_NOTE = record("Order", ...ORDER.fields, field("note", ["null", "string"], { default: null }));

let broker: Awaited<ReturnType<typeof startBroker>>;
beforeAll(async () => {
  broker = await startBroker();
});
afterAll(() => broker?.stop());

/** Fills the topic, with messages that another library encodes. */
async function produceOrders(registryUrl) {
  const client = new SchemaRegistry({ host: registryUrl });
  const encode = async (schema, value) => {
    const { id } = await client.register({ type: "AVRO", schema: JSON.stringify(schema) }, { subject: "orders-value" });
    return client.encode(id, value);
  };
  const first = await encode(ORDER, { id: 1, item: "margherita" });
  const second = await encode(ORDER_WITH_NOTE, { id: 2, item: "funghi", note: "no basil" });
  const messages = [
    { value: first },
    { value: second },
    { value: first.subarray(0, 10) },
    { value: null },
    { value: first.subarray(5), headers: { __value_schema_id: first.subarray(0, 5) } },
  ];

  const kafka = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  await producer.send({ topic: "orders", messages });
  await producer.disconnect();
}

it("the consumer prints what the page shows, loses nothing while the registry is down, and exits", async () => {
  const options = { cwd: Folder.with({}).path, env: {} };
  const registry = await serve({ ...options, port: 0 });
  await produceOrders(registry.url);
  await registry.close();

  const program = SNIPPET.replace("localhost:9092", broker.address).replace("http://localhost:8081", registry.url);
  const consumer = spawn(process.execPath, ["--input-type=module", "--eval", program], {
    env: { KAFKAJS_LOG_LEVEL: "error" },
  });
  onTestFinished(() => void consumer.kill("SIGKILL"));
  const exited = once(consumer, "exit");
  let [printed, logged] = ["", ""];
  consumer.stdout.on("data", (text) => (printed += text));
  consumer.stderr.on("data", (text) => (logged += text));
  const eventually = (check) => vi.waitFor(check, { timeout: 120_000 });

  await eventually(() => expect(logged).toContain("cannot be reached"));
  expect(printed).toBe("");
  const restarted = await serve({ ...options, port: Number(new URL(registry.url).port) });
  onTestFinished(() => restarted.close());
  await eventually(() => expect(printed, logged).toBe(OUTPUT));

  consumer.kill("SIGINT");
  expect(await exited).toEqual([0, null]);
});
