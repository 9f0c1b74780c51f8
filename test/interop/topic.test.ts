import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { generate } from "selfsigned";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { decode } from "../../src/index.js";
import { lines } from "../evidence/support.js";
import { onBothPaths } from "../messages/kernel/support.js";
import { collect } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN, ORDER_GROWN } from "../support/schemas.js";
import { exampleProject, follow, stepsOf } from "../support/transcript.js";
import { startBroker, USER } from "./support/broker.js";
import { startProxy } from "./support/proxy.js";
import { python } from "./support/python.js";

let broker: Awaited<ReturnType<typeof startBroker>>;
let certificate = "";
const produce = (topic, runs, partitions = 1) =>
  python(["produce.py"], { input: { brokers: broker.address, topic, partitions, runs } });
const cluster = async () => JSON.parse(await python(["cluster.py"], { input: broker.address }));

const zigzag = (number) => {
  const bytes = [];
  for (let rest = 2 * number; bytes.length === 0 || rest > 0; rest >>= 7)
    bytes.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  return Buffer.from(bytes).toString("hex");
};
const HOUR = 3_600_000;
const START = Date.now() - 3 * HOUR;
/** Written with the first version, or with the second. Order n is n seconds after the start. */
const v1 = (id, more = {}) => ({ value: `0000000001${zigzag(id)}`, timestamp: START + 1000 * id, ...more });
const v2 = (id, more = {}) => v1(id, { value: `0000000002${zigzag(id)}0278`, ...more });
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const idsIn = (stdout) => [...stdout.matchAll(/^\{"id":(\d+).*\}$/gm)].map(([, id]) => Number(id));

/** A folder whose registry has both versions, and a way to run a command on a topic. */
function shop() {
  const folder = Folder.with({ "broken.avsc": ORDER_BROKEN, "ca.pem": certificate });
  for (const version of [ORDER, ORDER_GROWN])
    folder.write({ "orders-value.avsc": version }).run(["register", "orders-value.avsc"]);
  const on = (command, topic, ...flags) =>
    folder.start([command, "--brokers", broker.address, "--topic", topic, ...flags]);
  return { folder, on, ids: async (...args) => idsIn((await on("decode", ...args)).stdout) };
}

const COMMITTED = [...range(0, 100), ...range(200, 500)];

beforeAll(async () => {
  const altNames = [{ type: 7, ip: "127.0.0.1" }];
  const pems = await generate([{ name: "commonName", value: "broker" }], {
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames }],
  });
  certificate = pems.cert;
  broker = await startBroker({ pem: `${pems.private}\n${pems.cert}` });
  await produce("orders", [
    { codec: "gzip", transaction: "commit", records: range(0, 100).map((id) => v1(id)) },
    { codec: "zstd", transaction: "abort", records: range(100, 200).map((id) => v1(id)) },
    { codec: "lz4", records: range(200, 300).map((id) => v1(id)) },
    { codec: "snappy", transaction: "commit", records: range(300, 400).map((id) => v2(id)) },
    {
      codec: "zstd",
      transaction: "commit",
      records: range(400, 500).map((id) => v2(id, { key: `k${id}`, headers: { from: "test" } })),
    },
    { codec: "gzip", transaction: "abort", records: range(500, 600).map((id) => v2(id)) },
  ]);
});
afterAll(() => broker?.stop());

describe("a compressed, transactional topic with two versions", () => {
  it("decodes to its committed messages, and leaves no group and no topic behind", async () => {
    const { on } = shop();
    const stdout = lines(COMMITTED.map((id) => (id < 300 ? { id } : { id, note: "x" })));
    expect(await on("decode", "orders")).toMatchObject({ status: 0, stdout, stderr: "" });
    expect(await on("decode", "ordres")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("has no topic ordres"),
    });
    expect(await cluster()).toEqual({ topics: expect.not.arrayContaining(["ordres"]), groups: [] });
  });

  it("is printed by the kernel as by the transcoder", async () => {
    const options = { cwd: shop().folder.path, env: ENV, brokers: broker.address, topic: "orders", from: "50" };
    const result = await onBothPaths(() => collect(decode(options)));
    expect(idsIn(result.bytes.toString())).toEqual(COMMITTED.slice(50));
    expect(result.printed).toBeGreaterThan(250);
  });

  it("starts and stops where it is told", async () => {
    const { on, ids } = shop();
    expect(await ids("orders", "--from", "50", "--limit", "52")).toEqual([...range(50, 100), 200, 201]);
    expect(await ids("orders", "--tail", "302")).toEqual(COMMITTED.slice(-302));
    expect(JSON.parse((await on("decode", "orders", "--tail", "1", "--envelope")).stdout)).toEqual({
      topic: "orders",
      partition: 0,
      offset: 502,
      timestamp: START + 499_000,
      headers: [{ key: "from", value: "test" }],
      key: "k499",
      value: { id: 499, note: "x" },
      valueSchemaId: 2,
    });
    expect(await on("decode", "orders", "--partition", "1")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no partition 1"),
    });
  });

  it("is validated, replayed and inferred from", async () => {
    const { on } = shop();
    const report = async (...args) => JSON.parse((await on(...args, "--format", "json")).stdout);
    expect(await report("validate", "orders", "--subject", "orders-value@1")).toMatchObject({
      total: 400,
      failed: 200,
    });
    const { causes } = await report("replay", "orders", "--schema", "broken.avsc");
    expect(causes.slice(0, 2)).toMatchObject([1, 2].map((id) => ({ path: "Order.email", count: 200, writer: { id } })));
    const { schema } = await report("infer", "orders");
    expect(JSON.parse(schema)).toMatchObject({ name: "Order", fields: [{ name: "id" }, { name: "note" }] });
  });
});

describe("a broker that serves only older requests", () => {
  const readThrough = async (newest, ...flags) => {
    const proxy = await startProxy(broker.address, { newest });
    const run = await shop().folder.start(["decode", "--brokers", proxy.address, "--topic", "orders", ...flags]);
    return { ...run, seen: [...proxy.seen] };
  };

  it.each([
    { Metadata: 8, ListOffsets: 4, Fetch: 11 },
    { Metadata: 7, ListOffsets: 3, Fetch: 10 },
    { Metadata: 5, ListOffsets: 5, Fetch: 7 },
    { Metadata: 6, ListOffsets: 2, Fetch: 5 },
    { Metadata: 4, ListOffsets: 2, Fetch: 4 },
  ])("is read with %j", async (newest) => {
    const { stdout, stderr, seen } = await readThrough(newest, "--from", "50");
    expect([idsIn(stdout), stderr]).toEqual([COMMITTED.slice(50), ""]);
    expect(seen).toEqual(["ApiVersions 0", ...Object.entries(newest).map((request) => request.join(" "))]);
  });

  it("is named as too old, and is sent nothing that it lacks", async () => {
    expect(await readThrough({ Metadata: 3 })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("does not serve Metadata in a version from 4 to 8"),
      seen: ["ApiVersions 0"],
    });
    expect(await readThrough({ Metadata: 8, FindCoordinator: 3 }, "--group", "old")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("that --group needs"),
    });
  });
});

it("reads on after a connection is lost", async () => {
  let fetches = 0;
  const proxy = await startProxy(broker.address, {
    onRequest: ({ name }) => (name === "Fetch" && ++fetches < 3 ? "hang up" : undefined),
  });
  const { stdout } = await shop().folder.start(["decode", "--brokers", proxy.address, "--topic", "orders"]);
  expect([idsIn(stdout), fetches]).toEqual([COMMITTED, 3]);
});

it("--tail and a time count over all partitions, and --follow goes on until Ctrl-C", async () => {
  await produce("spread", [{ records: range(0, 30).map((id) => v1(id, { partition: id % 3 })) }], 3);
  const { on, ids } = shop();
  expect((await ids("spread", "--tail", "4")).sort()).toEqual([26, 27, 28, 29]);
  expect((await ids("spread", "--from", new Date(START + 28_000).toISOString())).sort()).toEqual([28, 29]);
  expect([(await ids("spread", "--from", "4h")).length, await ids("spread", "--from", "1h")]).toEqual([30, []]);

  const run = on("decode", "spread", "--partition", "1", "--tail", "1", "--follow");
  const output = createInterface(run.child.stdout);
  await once(output, "line");
  await Promise.all([once(output, "line"), produce("spread", [{ records: [v1(77, { partition: 1 })] }])]);
  run.child.kill("SIGINT");
  expect(await run).toMatchObject({ status: 0, stdout: lines([{ id: 28 }, { id: 77 }]) });
});

it("the pizza guide does what it shows", async () => {
  const orders = readFileSync("docs/guides/pizza-orders.jsonl", "utf8").trim().split("\n");
  await produce("pizza-orders", [{ records: orders.map((order) => ({ value: Buffer.from(order).toString("hex") })) }]);
  await follow(stepsOf("docs/guides/pizza.md"), Folder.with(), { KAFKA_BROKERS: broker.address });
});

it("the page on topics shows what its commands print", async () => {
  const value = "000000000206412d31c413064555521e616461406578616d706c652e636f6d00";
  await produce("shop-orders", [{ records: [{ value }] }]);
  await follow(stepsOf("docs/topics.md"), exampleProject(), { KAFKA_BROKERS: broker.address });
});

describe("SASL over TLS", () => {
  const read = (folder, flags, env = {}) =>
    folder.start(["decode", "--topic", "orders", "--limit", "1", ...flags], env);
  const first = { status: 0, stdout: '{"id":0}\n' };

  it("takes its settings from flags, the environment or a client config", async () => {
    const { folder } = shop();
    const { username, password } = USER;
    const flags = [
      "--brokers",
      broker.saslAddress,
      "--tls-ca",
      "ca.pem",
      "--sasl-user",
      username,
      "--sasl-password",
      password,
    ];
    expect(await read(folder, flags)).toMatchObject(first);
    const env = {
      KAFKA_BROKERS: broker.saslAddress,
      KAFKA_TLS_CA: "ca.pem",
      KAFKA_SASL_MECHANISM: "SCRAM-SHA-512",
      KAFKA_SASL_USER: username,
      KAFKA_SASL_PASSWORD: password,
    };
    expect(await read(folder, [], env)).toMatchObject(first);
    const properties = `bootstrap.servers=${broker.saslAddress}
      security.protocol=SASL_SSL
      sasl.mechanism=SCRAM-SHA-512
      ssl.truststore.location=ca.pem
      sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username="${username}" password="${password}";`;
    expect(
      await read(folder.write({ "client.properties": properties }), ["--client-config", "client.properties"]),
    ).toMatchObject(first);
  });

  it.each([
    [["--tls-ca", "ca.pem", "--sasl-user", USER.username], "refuses the user reader"],
    [
      ["--tls-ca", "ca.pem", "--sasl-user", USER.username, "--sasl-mechanism", "scram-sha-512"],
      "refuses the user reader",
    ],
    [
      ["--tls-ca", "ca.pem", "--sasl-user", USER.username, "--sasl-mechanism", "scram-sha-256"],
      "does not take SASL SCRAM-SHA-256",
    ],
    [["--tls", "--sasl-user", USER.username], "--tls-ca"],
    [["--sasl-user", USER.username], "without TLS"],
  ])("exits 2 for %j", async (flags, cause) => {
    const { status, stderr } = await read(shop().folder, ["--brokers", broker.saslAddress, ...flags], {
      KAFKA_SASL_PASSWORD: "wrong-secret",
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(stderr).not.toContain("wrong-secret");
  });
});

it("exits 2 for a port that is silent, and for one that is closed", async () => {
  const server = createServer((socket) => socket.resume().on("error", () => {})).listen(0, "127.0.0.1");
  await once(server, "listening");
  const args = ["decode", "--topic", "orders", "--brokers", `127.0.0.1:${server.address().port}`];
  expect(await Folder.with().start(args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("gave no answer"),
  });
  await once(server.close(), "close");
  expect(await Folder.with().start(args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot be reached"),
  });
});

describe("--group", () => {
  it("commits what was written, so that the next run goes on from there", async () => {
    const { ids } = shop();
    expect(await ids("orders", "--group", "steps", "--limit", "30")).toEqual(COMMITTED.slice(0, 30));
    expect(await ids("orders", "--group", "steps")).toEqual(COMMITTED.slice(30));
    expect(await ids("orders", "--group", "steps")).toEqual([]);
  });

  it("two processes see every message between them, also when one is killed", async () => {
    const spread = (ids) =>
      produce(
        "shared",
        [{ codec: "lz4", records: ids.map((id) => v1(id, { partition: id % 4, timestamp: START })) }],
        4,
      );
    await spread([]);
    const { on } = shop();
    const [doomed, survivor] = [0, 1].map(() => {
      const run = on("decode", "shared", "--group", "pair", "--follow");
      onTestFinished(() => void run.child.kill("SIGKILL"));
      const seen = new Set();
      createInterface(run.child.stdout).on("line", (line) => seen.add(idsIn(line)[0]));
      return { run, seen };
    });
    let produced = 0;
    const produceMore = (count) => {
      produced += count;
      return spread(range(produced - count, produced));
    };
    const unseen = () => range(0, produced).filter((id) => !doomed.seen.has(id) && !survivor.seen.has(id)).length;
    // Until both have joined, one has all the partitions.
    const shareTheLatest = () =>
      [doomed, survivor].every(({ seen }) => range(produced - 4, produced).some((id) => seen.has(id)));
    do {
      await produceMore(1000);
      await expect.poll(unseen, { timeout: 60_000 }).toBe(0);
    } while (!shareTheLatest());

    doomed.run.child.stdout.once("data", () => doomed.run.child.kill("SIGKILL"));
    await produceMore(50_000);
    await doomed.run;
    await produceMore(1000);
    await expect.poll(unseen, { timeout: 120_000 }).toBe(0);
    expect(survivor.seen.size).toBeLessThan(produced);
    survivor.run.child.kill("SIGINT");
    expect((await survivor.run).status).toBe(0);
  });
});
