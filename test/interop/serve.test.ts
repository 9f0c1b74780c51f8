import { SchemaRegistry } from "@kafkajs/confluent-schema-registry";
import { Kafka, logLevel } from "kafkajs";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { lines } from "../evidence/support.js";
import { spawned } from "../serve/support.js";
import { deferred, Folder } from "../support/folder.js";
import { field, proto3, record } from "../support/schemas.js";
import { startBroker } from "./support/broker.js";
import { python } from "./support/python.js";

let broker: Awaited<ReturnType<typeof startBroker>>;
beforeAll(async () => {
  broker = await startBroker();
});
afterAll(() => broker?.stop());

const MONEY = record("shop.Money", field("cents", "long"));
const ORDER = record("shop.Order", field("id", "string"), field("total", "shop.Money"));
const ORDERS = [1, 2].map((cents) => ({ id: `o-${cents}`, total: { cents } }));

/** Python writes the values through `serve`, `decode` prints them, and Python reads what `encode` makes of that. */
async function roundTrip(folder, job, values, ...encoding) {
  const { url } = await spawned(folder);
  const serdes = (more) =>
    python(["serdes.py"], { cwd: folder.path, input: { registry: url, brokers: broker.address, ...job, ...more } });
  await serdes({ values });
  const decoded = await folder.start(["decode", "--brokers", broker.address, "--topic", job.topic, "--registry", url]);
  expect(decoded).toMatchObject({ status: 0, stdout: lines(values), stderr: "" });

  folder.write({ "values.jsonl": decoded.stdout });
  const encoded = await folder.start([
    "encode",
    "values.jsonl",
    "--subject",
    `${job.topic}-value`,
    "--output",
    "hex",
    ...encoding,
  ]);
  expect(JSON.parse(await serdes({ messages: encoded.stdout.trim().split("\n") }))).toEqual(values);
  return { url, serdes };
}

it("Avro with a reference, which kafkajs reads too; an incompatible schema stops the producer", async () => {
  const job = { topic: "orders", format: "avro", schema: ORDER, references: { "shop.Money": MONEY } };
  const { url, serdes } = await roundTrip(Folder.with(), job, ORDERS);

  const consumer = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING }).consumer({
    groupId: "kafkajs",
  });
  onTestFinished(() => consumer.disconnect());
  const [registry, read, all] = [new SchemaRegistry({ host: url }), [], deferred()];
  await consumer.subscribe({ topic: "orders", fromBeginning: true });
  await consumer.run({
    async eachMessage({ message }) {
      if (read.push(await registry.decode(message.value)) === ORDERS.length) all.resolve();
    },
  });
  await all.promise;
  expect(JSON.parse(JSON.stringify(read))).toEqual(ORDERS);

  const schema = { ...ORDER, fields: [...ORDER.fields, field("email", "string")] };
  await expect(serdes({ schema, values: [{ ...ORDERS[0], email: "a" }] })).rejects.toThrow(/Order.email.*409/s);
});

it("Protobuf with imports and a nested message", async () => {
  const folder = Folder.with({
    "money.proto": proto3("package shop; message Money { int32 cents = 1; }"),
    "payment.proto": proto3(`package shop; import "money.proto"; import "google/protobuf/timestamp.proto";
      message Other {} message Payment { message Card { Money amount = 1; google.protobuf.Timestamp at = 2; map<string, int32> fees = 3; } }`),
  });
  await python(["-m", "grpc_tools.protoc", "-I.", "--python_out=.", "money.proto", "payment.proto"], {
    cwd: folder.path,
  });
  const job = { topic: "payments", format: "protobuf", module: "payment_pb2", message: "Payment.Card" };
  await roundTrip(
    folder,
    job,
    [{ amount: { cents: 5 }, at: "2026-01-31T13:05:00Z", fees: { fx: 1 } }],
    "--message",
    "Payment.Card",
  );
});

it("JSON Schema", async () => {
  const schema = { title: "Click", type: "object", properties: { page: { type: "string" } }, required: ["page"] };
  await roundTrip(Folder.with(), { topic: "clicks", format: "json", schema }, [{ page: "/é" }]);
});
