import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { protocolErrors } from "@platformatic/kafka";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { encode } from "../../src/index.js";
import { lines } from "../evidence/support.js";
import { zigzag } from "../messages/support.js";
import { spawned } from "../serve/support.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { exampleProject, follow, stepsOf } from "../support/transcript.js";
import { startBroker, USER } from "./support/broker.js";
import { startProxy } from "./support/proxy.js";
import { python } from "./support/python.js";

let broker: Awaited<ReturnType<typeof startBroker>>;
beforeAll(async () => {
  broker = await startBroker();
});
afterAll(() => broker?.stop());

const produce = (topic, job = {}) =>
  python(["produce.py"], { input: { brokers: broker.address, topic, runs: [], ...job } });
const consume = async (topic, job = {}) =>
  JSON.parse(await python(["consume.py"], { input: { brokers: broker.address, topic, ...job } }));
const toHex = (text) => Buffer.from(text).toString("hex");
const range = (count) => Array.from({ length: count }, (_, index) => index);

const CRATE = record("Crate", field("n", "int"), field("label", "string", { default: "" }));
const crate = (n) => `0000000001${zigzag(n).toString("hex")}00`;
const envelope = (n, more = {}) => ({ key: `k${n}`, value: { n }, valueSchemaId: 1, ...more });
/** Each takes a kilobyte, so that a few thousand take several requests. */
const bulky = (count) => range(count).map((n) => envelope(n, { value: { n, label: "x".repeat(1000) } }));
const numbersOf = (records) => records.map(({ key }) => Number(Buffer.from(key, "hex").toString().slice(1)));
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

/** A folder whose registry has `CRATE` under the id 1, and a way to send values to a topic. */
function dock() {
  const folder = Folder.with({ "crates-value.avsc": CRATE });
  folder.run(["register", "crates-value.avsc"]);
  const send = (topic, values, flags = [], brokers = broker.address) =>
    folder
      .write({ "in.jsonl": typeof values === "string" ? values : lines(values) })
      .start(["encode", "in.jsonl", "--brokers", brokers, "--topic", topic, ...flags]);
  return { folder, send };
}

function expectEachOnceAndInOrder(records, count) {
  expect(ascending(numbersOf(records))).toEqual(range(count));
  for (const partition of new Set(records.map((each) => each.partition))) {
    const numbers = numbersOf(records.filter((each) => each.partition === partition));
    expect(numbers).toEqual(ascending(numbers));
  }
}

it("repairs a message, which Python's client reads with its key, headers and partition", async () => {
  const headers = [
    ["hop", "a"],
    ["void", null],
    ["hop", "b"],
    ["área", ""],
  ];
  const records = [{ key: "k7", value: crate(-7), headers, timestamp: Date.now() - 60_000 }];
  await produce("repairs", { partitions: 12, runs: [{ records, settings: { partitioner: "murmur2_random" } }] });
  const { folder, send } = dock();
  const { stdout } = await folder.start(["decode", "--brokers", broker.address, "--topic", "repairs", "--envelope"]);
  const edited = stdout
    .replace('"n":-7', '"n":7')
    .replace("}],", '},{"key":"raw","value":"/wA=","encoding":"base64"}],');
  const sent = await send("repairs", edited);

  const [poison, repaired] = await consume("repairs", { registry: (await spawned(folder)).url });
  expect(sent).toMatchObject({
    status: 0,
    stderr: `Target: the topic repairs, in Kafka at ${broker.address}\n`,
    stdout: `✔ 1 message written to repairs\n  partition ${poison.partition}: 1 message, offset 1\n`,
  });
  expect(repaired).toEqual({
    ...poison,
    offset: 1,
    timestamp: expect.toSatisfy((time) => time >= poison.timestamp + 60_000),
    headers: [...poison.headers, ["raw", "ff00"]],
    value: crate(7),
    json: { n: 7, label: "" },
  });
  expect(poison.headers).toHaveLength(4);
});

it("the guide to a poison message does what it shows", async () => {
  const steps = stepsOf("docs/guides/poison-message.md");
  const [, pasted] = /\[(\[.*?\])\]/.exec(steps.map(({ command }) => command).join());
  const value = Buffer.from(JSON.parse(pasted)).toString("hex");
  const records = [{ key: "A-2", value, headers: { trace: "t-81" }, timestamp: Date.UTC(2026, 0) }];
  const runs = [{ records, settings: { partitioner: "murmur2_random" } }];
  await produce("orders", { partitions: 3, config: { "retention.ms": "-1" }, runs });
  const here = steps.map((step) => ({ ...step, output: step.output.replace("localhost:9092", broker.address) }));
  await follow(here, exampleProject(), { KAFKA_BROKERS: broker.address });
});

it("gives 600 keys their bytes back, and the partitions of librdkafka's murmur2_random", async () => {
  const binary = (n) =>
    createHash("sha512")
      .update(`${n}`)
      .digest("hex")
      .slice(0, 2 * (n % 41));
  const keys = range(200).flatMap((n) => [toHex(`é-${n}`), binary(n), crate(n)]);
  const records = keys.map((hexKey, n) => ({ hexKey, value: n % 9 ? crate(n) : null, timestamp: Date.now() - n }));
  await produce("hashed", { partitions: 7, runs: [{ records, settings: { partitioner: "murmur2_random" } }] });
  await produce("rehashed", { partitions: 7 });
  const { folder, send } = dock();
  const { stdout } = await folder.start(["decode", "--brokers", broker.address, "--topic", "hashed", "--envelope"]);
  expect((await send("rehashed", stdout, ["--keep-timestamps"])).status).toBe(0);
  const originals = await consume("hashed");
  expect(await consume("rehashed")).toEqual(originals);
  expect([originals.length, originals.some(({ key }) => key === "")]).toEqual([600, true]);
});

it("keeps records without a key together, and warns of another partitioner", async () => {
  await produce("placed", { partitions: 5 });
  const { send } = dock();
  const partitionsOf = async (...args) =>
    JSON.parse((await send("placed", args[0], [...args.slice(1), "--format", "json"])).stdout).partitions;
  const keyless = range(20).map((n) => envelope(n, { key: null, partition: n % 5 }));
  expect(await partitionsOf(keyless)).toMatchObject([{ count: 20, firstOffset: 0, lastOffset: 19 }]);

  const keyed = range(20).map((n) => envelope(n, { topic: "placed", partition: 3 }));
  const warnings = async (...args) => (await send("placed", ...args)).stderr.match(/--partition original/g)?.length;
  expect([await warnings(keyed), await warnings(keyed.map((each) => ({ ...each, topic: "other" })))]).toEqual([
    1,
    undefined,
  ]);
  expect(await partitionsOf(keyed, "--partition", "original")).toMatchObject([{ partition: 3, count: 20 }]);
  expect(await partitionsOf(keyed, "--partition", "4")).toMatchObject([{ partition: 4, count: 20 }]);
  expect(await send("placed", keyed, ["--partition", "5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("has no partition 5"),
  });
});

describe("before it sends", () => {
  const REGISTER = ["--schema", "new.avsc", "--auto-register"];
  const NEW = record("New", field("n", "int"));
  const subjects = (folder) => folder.run(["list"]).stdout;

  it("finds that the topic is missing, and creates and registers nothing", async () => {
    const { folder, send } = dock();
    folder.write({ "new.avsc": NEW });
    expect(await send("missing", [{ n: 1 }], REGISTER)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has no topic missing"),
    });
    expect(JSON.parse(await python(["cluster.py"], { input: broker.address })).topics).not.toContain("missing");
    expect(subjects(folder)).not.toContain("new");
  });

  it("checks every value, and registers only if it will send", async () => {
    await produce("checked");
    const { folder, send } = dock();
    folder.write({ "new.avsc": NEW });
    expect(await send("checked", [...range(50_000).map((n) => ({ n })), { n: "x" }], REGISTER)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("line 50001: New.n"),
      stdout: "✖ Nothing was sent to checked: 1 of 50001 messages failed.\n",
    });
    expect(await send("checked", [{ n: 1 }], [...REGISTER, "--dry-run"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Would register new.avsc"),
      stdout: expect.stringContaining("1 message would be written"),
    });
    expect([await consume("checked"), subjects(folder)]).toEqual([[], expect.not.stringContaining("new")]);
    expect((await send("checked", [{ n: 1 }], REGISTER)).stderr).toMatch(/^Target.*\n.*Registered new.avsc.*\n$/);
    expect(await consume("checked")).toMatchObject([{ value: "000000000202" }]);
  });

  it("finds that it may only read the topic", async () => {
    await produce("guarded");
    const [read, describe] = [1 << 3, 1 << 8];
    const onlyReading = (reply) => void reply.writeInt32BE(read | describe, reply.length - 8);
    const proxy = await startProxy(broker.address, {
      onRequest: ({ name }) => (name === "Metadata" ? onlyReading : undefined),
    });
    expect(await dock().send("guarded", [envelope(1)], ["--dry-run"], proxy.address)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("does not let this user write to guarded"),
    });
  });

  it("warns of a large record if it cannot read the topic's settings", async () => {
    await produce("opaque");
    const proxy = await startProxy(broker.address, { newest: { DescribeConfigs: 0 } });
    const huge = envelope(100, { value: { n: 1, label: "x".repeat(2 ** 21) } });
    expect(await dock().send("opaque", [...bulky(100), huge], [], proxy.address)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/line 101: A record is larger.*MESSAGE_TOO_LARGE/s),
      stdout: expect.stringMatching(
        /Stopped with 100 of 101 .*\n.*\nGo on from in.jsonl, line 101, which has message 101\./,
      ),
    });
  });

  it("knows to the byte what the topic takes", async () => {
    await produce("strict", { config: { "max.message.bytes": "200", "cleanup.policy": "compact" } });
    const { send } = dock();
    const sized = (length) => envelope(1, { value: { n: 1, label: "x".repeat(length) } });
    const { stderr } = await send("strict", [sized(120), sized(121), envelope(1, { key: null })]);
    expect(stderr.split("\n").slice(1, -1)).toEqual([
      expect.stringContaining("line 2: This record takes 201 bytes"),
      expect.stringContaining("line 3: This record has no key"),
    ]);
    expect((await send("strict", [sized(120), ...range(30).map((n) => envelope(n))])).status).toBe(0);
    expect(await consume("strict")).toHaveLength(31);
  });
});

it("takes a pipe, the topic's subject and a client config, and leaves no file behind", async () => {
  await produce("crates");
  const temporary = Folder.with();
  const properties = `bootstrap.servers=${broker.saslAddress}\nsecurity.protocol=SASL_PLAINTEXT\nsasl.username=${USER.username}\nsasl.password=${USER.password}`;
  const run = dock()
    .folder.write({ "kcat.conf": properties })
    .start(["encode", "--topic", "crates", "--client-config", "kcat.conf"], { TMPDIR: temporary.path });
  run.child.stdin.end('{"n":1}\nnull\n');
  expect(await run).toMatchObject({ status: 0, stderr: expect.stringContaining("is used: crates-value@1") });
  expect(await consume("crates")).toMatchObject([{ key: null, value: crate(1) }, { value: null }]);
  expect(readdirSync(temporary.path)).toEqual([]);
});

it.each([
  { Produce: 7, Metadata: 8, InitProducerId: 1, DescribeConfigs: 2 },
  { Produce: 3, Metadata: 4, InitProducerId: 0, DescribeConfigs: 1 },
])("writes to a broker that serves %j", async (newest) => {
  const topic = `old-${newest.Produce}`;
  await produce(topic, { partitions: 3 });
  const proxy = await startProxy(broker.address, { newest });
  expect((await dock().send(topic, bulky(10), [], proxy.address)).status).toBe(0);
  expect([...proxy.seen]).toEqual(expect.arrayContaining(Object.entries(newest).map((each) => each.join(" "))));
  expectEachOnceAndInOrder(await consume(topic), 10);
});

describe("when sending goes wrong", () => {
  /** `faults` says what befalls some Produce requests, by their number. */
  const faultyProxy = (faults) => {
    let count = 0;
    return startProxy(broker.address, { onRequest: ({ name }) => (name === "Produce" ? faults(++count) : undefined) });
  };
  /** Puts an error into the first partition of a reply. The broker has written the batch all the same. */
  const answering = (topic, id) => (reply) =>
    void reply.writeInt16BE(protocolErrors[id].code, reply.indexOf(topic) + topic.length + 8);

  it("repeats what was not acknowledged, without duplicates", async () => {
    await produce("retried", { partitions: 3 });
    const faults = { 2: () => "hang up", 4: answering("retried", "NOT_LEADER_OR_FOLLOWER"), 6: "hang up" };
    const proxy = await faultyProxy((count) => faults[count]);
    const { stdout } = await dock().send("retried", bulky(3000), ["--format", "json"], proxy.address);
    const { outcome, partitions } = JSON.parse(stdout);
    expect([outcome, ...partitions.map(({ count, lastOffset }) => count - lastOffset)]).toEqual(["complete", 1, 1, 1]);
    expectEachOnceAndInOrder(await consume("retried"), 3000);
  });

  it("counts what a refusal leaves, and names the line to go on from", async () => {
    await produce("refused", { partitions: 2, config: { "message.timestamp.before.max.ms": "3600000" } });
    const values = bulky(2000).map((each, n) => ({ ...each, timestamp: n === 1200 ? 1 : Date.now() }));
    const run = await dock().send("refused", values, ["--keep-timestamps", "--format", "json"]);
    const { resumeAt, ...counts } = JSON.parse(run.stdout);
    const written = ascending(numbersOf(await consume("refused")));
    const firstMissing = written.findIndex((n, index) => n !== index);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("INVALID_TIMESTAMP") });
    expect(resumeAt).toEqual({ file: "in.jsonl", line: firstMissing + 1 });
    expect(counts).toMatchObject({
      outcome: "stopped",
      total: 2000,
      written: written.length,
      unknown: 0,
      writtenAfter: written.length - firstMissing,
    });
  });

  it.each([
    ["answers", () => {}, false],
    ["has gone silent", () => "hold", true],
  ])("reports on Ctrl-C, while the broker %s", async (_, onReply, isInDoubt) => {
    const topic = `stopped-${isInDoubt}`;
    await produce(topic);
    const proxy = await faultyProxy((count) => (count === 2 && run.child.kill("SIGINT") ? onReply : undefined));
    const run = dock().send(topic, bulky(3000), [], proxy.address);
    const { status, stdout } = await run;
    const [written, unknown, line] = [/with (\d+) of 3000/, /perhaps written: (\d+)/, /line (\d+)/].map((pattern) =>
      Number(pattern.exec(stdout)?.[1] ?? 0),
    );
    expect([status, line, unknown > 0]).toEqual([2, written + 1, isInDoubt]);
    expectEachOnceAndInOrder(await consume(topic), written + unknown);
  });

  it("goes on when a leader dies", async () => {
    const second = await startBroker({ joins: broker });
    onTestFinished(second.stop);
    await produce("replicated", { partitions: 4, replicas: 2 });
    const options = { cwd: dock().folder.path, env: ENV, brokers: broker.address, topic: "replicated" };
    const events = [];
    for await (const event of encode({ ...options, stdin: lines(bulky(4000)) })) {
      if (events.push(event) === 4) await second.stop();
    }
    expect(events.at(-1)).toMatchObject({ outcome: "complete", written: 4000 });
    expectEachOnceAndInOrder(await consume("replicated"), 4000);
  });
});
