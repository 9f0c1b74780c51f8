// What `decode` tells about a topic that is not as it should be.
import { describe, expect, it } from "vitest";
import { explainMessages, messageStats, validate } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { decoded, H, hex, lengthPrefixed, serve, stored } from "./support.js";

const HIVE = record("Hive", field("id", "string"), field("grams", "long"));
const REEL = record("Reel", field("turns", "int"));
const schemas = [stored(HIVE), stored(REEL, { id: 8, subject: "reels-key", version: 3 })];
const [HIVE_BYTES, HIVE_JSON] = [hex(`${H}02680e`), '{"id":"h","grams":7}'];
const [REEL_BYTES, REEL_JSON] = [hex("000000000806"), '{"turns":3}'];
const latin1 = (bytes) => (bytes === null ? null : Buffer.from(bytes).toString("latin1"));
const kcat = (payload, key = null, headers = []) => {
  const line = { topic: "t", partition: 0, offset: 5, headers, key: latin1(key), payload: latin1(payload) };
  return Buffer.from(`${JSON.stringify(line)}\n`, "latin1");
};

describe("a failure", () => {
  const CUT = hex(`${H}0268`);
  const CONNECT = Object.entries({
    topic: "hives",
    partition: "2",
    offset: "41",
    "connector.name": "to-s3",
    stage: "VALUE_CONVERTER",
    "exception.class.name": "DataException",
    "exception.message": "Failed to\ndeserialize",
    "exception.stacktrace": "DataException\n\tat a\nCaused by: Outer\n\tat b\nCaused by: EOFException\n\tat c",
  }).flatMap(([name, value]) => [`__connect.errors.${name}`, value]);

  it.each([
    ["text", "h-17", { key: "h-17" }],
    ["binary", hex("ff00"), { key: "/wA=", keyEncoding: "base64" }],
    ["framed", REEL_BYTES, { key: REEL_JSON, keyEncoding: "json" }],
  ])("shows a %s key", async (_, key, expected) => {
    expect((await decoded(kcat(CUT, key), { schemas })).failures).toMatchObject([expected]);
  });

  it("shows headers, but no credential", async () => {
    const { failures } = await decoded(kcat(CUT, null, ["trace", "t1", "Authorization", "Bearer x"]), { schemas });
    expect(failures[0].headers).toEqual([
      { key: "trace", value: "t1" },
      { key: "Authorization", value: "***" },
    ]);
  });

  it("says on one line where a dead letter of Connect came from, and why", () => {
    const folder = Folder.with({ "hive.avsc": HIVE, "in.json": kcat(CUT, "h-17", ["trace", "t1", ...CONNECT]) });
    const { stderr } = folder.run(["decode", "in.json", "--schema", "hive.avsc"]);
    expect(stderr.trimEnd().split("\n")).toHaveLength(1);
    expect(stderr).toContain('Key: "h-17". Headers: trace="t1". A dead letter of Kafka Connect from topic hives, ');
    expect(stderr).toMatch(/partition 2, offset 41 \(connector to-s3, stage VALUE_CONVERTER\): DataException: Failed/);
    expect(stderr).toContain("caused by EOFException.");
  });

  it.each([
    [true, "h-17"],
    [false, undefined],
  ])("in validate with samples %s has the key %s", async (samples, key) => {
    const [cwd, remarks] = [Folder.with({ "hive.avsc": HIVE }).path, []];
    const onRemark = (event) => remarks.push(event);
    await validate({ cwd, env: ENV, schema: "hive.avsc", stdin: kcat(CUT, "h-17"), samples, onRemark });
    expect(remarks.filter(({ kind }) => kind === "failure").map((failure) => failure.key)).toEqual([key]);
  });
});

it("validate waits for a slow onRemark", async () => {
  let [waiting, mostWaiting] = [0, 0];
  const onRemark = async () => {
    mostWaiting = Math.max(mostWaiting, ++waiting);
    await new Promise(setImmediate);
    waiting--;
  };
  const cwd = Folder.with({ "hive.avsc": HIVE }).path;
  const { failed } = await validate({ cwd, env: ENV, schema: "hive.avsc", stdin: "{}\n".repeat(50), onRemark });
  expect({ failed, mostWaiting }).toEqual({ failed: 50, mostWaiting: 1 });
});

describe("a key", () => {
  const envelope = async (key, options) => {
    const { lines, failures, notes } = await decoded(kcat(HIVE_BYTES, key), { schemas, envelope: true, ...options });
    expect(failures).toEqual([]);
    return { ...JSON.parse(lines[0]), notes };
  };
  const [START, END] = ["2026-01-01T00:00:00.000Z", "2026-01-01T00:05:00.000Z"];
  const time = (text) => hex(Date.parse(text).toString(16).padStart(16, "0"));

  it.each([
    ["of text", [Buffer.from("h-17"), time(START)], { key: "h-17", start: START }],
    ["with a schema", [REEL_BYTES, time(START)], { key: { turns: 3 }, keySchemaId: 8, start: START }],
    [
      "of a session",
      [REEL_BYTES, time(END), time(START)],
      { key: { turns: 3 }, keySchemaId: 8, start: START, end: END },
    ],
    ["in a changelog", [Buffer.from("h"), time(START), hex("00000002")], { key: "h", start: START, sequence: 2 }],
  ])("%s that Kafka Streams has windowed is shown in parts, and kept whole", async (_, parts, window) => {
    const key = Buffer.concat(parts);
    const printed = await envelope(key);
    expect(printed).toMatchObject({ key: key.toString("base64"), keyEncoding: "base64", value: JSON.parse(HIVE_JSON) });
    expect(printed.window).toEqual(window);
  });

  it("keeps its bytes with the format raw, although it has a schema", async () => {
    const expected = { key: REEL_BYTES.toString("base64"), keyEncoding: "base64", notes: [] };
    expect(await envelope(REEL_BYTES, { keyFormat: "raw" })).toMatchObject(expected);
  });

  it("that is only a timestamp is not windowed", async () => {
    expect(await envelope(time(START), { keyFormat: "long" })).toMatchObject({ key: Date.parse(START) });
  });

  it("whose registry does not answer does not cost the value", async () => {
    const options = { schemas: undefined, registry: "http://127.0.0.1:1", files: { "h.avsc": HIVE }, schema: "h.avsc" };
    expect(await envelope(REEL_BYTES, options)).toMatchObject({
      key: REEL_BYTES.toString("base64"),
      keyError: expect.stringContaining("127.0.0.1:1"),
      value: JSON.parse(HIVE_JSON),
    });
  });
});

describe("showUnframed", () => {
  const texts = ['{ "big": 12345678901234567890 }', "ping", "{broken"];
  const printed = [HIVE_JSON, '{"big":12345678901234567890}', '"ping"', '"{broken"'];

  it.each([[{ schemas }], [{ files: { "h.avsc": HIVE }, schema: "h.avsc" }]])(
    "prints JSON and text among framed messages, and other bytes still fail",
    async (options) => {
      const input = lengthPrefixed(HIVE_BYTES, ...texts.map((text) => Buffer.from(text)), hex("ff00ff"));
      const { lines, failures } = await decoded(input, { ...options, showUnframed: true });
      expect([lines, failures.length]).toEqual([printed, 1]);
      expect((await decoded(input, options)).lines).toEqual([HIVE_JSON]);
    },
  );

  it("finds them in a console consumer's output", async () => {
    const input = [texts[0], HIVE_BYTES, texts[1], HIVE_BYTES, texts[0]].flatMap((message) => [message, "\n"]);
    const { lines } = await decoded(Buffer.concat(input.map((each) => Buffer.from(each))), {
      schemas,
      showUnframed: true,
    });
    expect(lines).toEqual([printed[1], HIVE_JSON, printed[2], HIVE_JSON, printed[1]]);
  });

  it("is not needed for the framed messages between them to be read", async () => {
    const input = Buffer.concat([Buffer.from("ping\n"), HIVE_BYTES, Buffer.from('\n{"a":1}\n'), HIVE_BYTES]);
    expect(await decoded(input, { schemas })).toMatchObject({
      lines: [HIVE_JSON, HIVE_JSON],
      reasons: [expect.stringContaining("plain text"), expect.stringContaining("plain JSON")],
    });
  });
});

describe("Connect's JSON", () => {
  const price = {
    type: "bytes",
    name: "org.apache.kafka.connect.data.Decimal",
    parameters: { scale: "2" },
    field: "p",
  };
  const line = `${JSON.stringify({ schema: { type: "struct", fields: [price] }, payload: { p: "BNI=" } })}\n`;

  it("is decoded to its payload, from lines and from a dump", async () => {
    expect((await decoded(line.repeat(2))).lines).toEqual(['{"p":"BNI="}', '{"p":"BNI="}']);
    expect((await decoded(kcat(line), { connectTypes: true })).lines).toEqual(['{"p":"12.34"}']);
  });

  it.each([
    ["the payload", { required: ["p"] }, 0],
    ["the payload", { properties: { p: { type: "number" } } }, 1],
    ["the envelope", { required: ["payload"], properties: { payload: { type: "object" } } }, 0],
  ])("is validated against a schema of %s", async (_, schema, failed) => {
    const cwd = Folder.with({ "s.schema.json": { type: "object", ...schema } }).path;
    expect(await validate({ cwd, env: ENV, schema: "s.schema.json", stdin: line })).toMatchObject({ total: 1, failed });
  });
});

it("messageStats counts messages by schema", async () => {
  const { url } = await serve(schemas);
  const stdin = lengthPrefixed(REEL_BYTES, HIVE_BYTES, null, HIVE_BYTES, hex("000000006301"), hex("ff"));
  const stats = await messageStats({ cwd: Folder.with().path, env: ENV, registry: url, stdin });
  expect(stats).toMatchObject({ total: 6, failed: 2, tombstones: 1, failedIds: [{ id: 99, count: 1 }] });
  expect(stats.schemas.map(({ id, count }) => [id, count])).toEqual([
    [7, 2],
    [8, 1],
  ]);
});

it("decode --stats names each schema's version", () => {
  const folder = Folder.with({ "hives.avsc": HIVE, "in.hex": "000000000102680e\nnull\n" });
  folder.run(["register"]);
  const { status, stdout } = folder.run(["decode", "in.hex", "--stats"]);
  expect({ status, ...JSON.parse(stdout) }).toEqual({
    status: 0,
    total: 2,
    failed: 0,
    tombstones: 1,
    schemas: [{ id: 1, subject: "hives", version: 1, count: 1 }],
  });
});

describe("a folder of candidates", () => {
  const files = {
    "all/hive.avsc": HIVE,
    "all/old/copy.avsc": HIVE,
    "all/reel.avdl": "record Reel { int turns; } record Flag { boolean a; boolean b; boolean c; boolean d; }",
    "all/box.proto": 'syntax = "proto3"; message Box { string tag = 1; }',
    "all/ping.schema.json": { type: "object", required: ["ping"] },
    "all/broken.avsc": "{",
  };
  const read = (input, more = {}, options = {}) =>
    decoded(input, { files: { ...files, ...more }, schema: "all", ...options });

  it("gives each id the one schema that fits, and names it", async () => {
    const json = Buffer.concat([hex("000000000a"), Buffer.from('{"ping":1}')]);
    const { lines, notes } = await read(lengthPrefixed(HIVE_BYTES, REEL_BYTES, hex("0000000009000a03616263"), json));
    expect(lines).toEqual([HIVE_JSON, REEL_JSON, '{"tag":"abc"}', '{"ping":1}']);
    expect(notes.map((text) => /all\/[\w.#]*\w/.exec(text)[0])).toEqual([
      "all/broken.avsc",
      "all/hive.avsc",
      "all/reel.avdl#Reel",
      "all/box.proto",
      "all/ping.schema.json",
    ]);
  });

  it("finds where raw messages end, and reads keys", async () => {
    expect((await read(Buffer.concat([HIVE_BYTES, REEL_BYTES, HIVE_BYTES]))).lines).toEqual([
      HIVE_JSON,
      REEL_JSON,
      HIVE_JSON,
    ]);
    const { lines } = await read(kcat(HIVE_BYTES, REEL_BYTES), {}, { envelope: true });
    expect(JSON.parse(lines[0]).key).toEqual({ turns: 3 });
  });

  it("never picks one of two that fit, or one that does not", async () => {
    const twin = { "all/twin.avsc": record("Twin", field("laps", "long")) };
    expect(await read(lengthPrefixed(REEL_BYTES, hex(`${H}ff`)), twin)).toMatchObject({
      lines: [],
      reasons: [
        expect.stringContaining("fits all/reel.avdl#Reel and all/twin.avsc"),
        expect.stringMatching(/^No schema in all/),
      ],
    });
  });

  it("must hold a schema", async () => {
    await expect(decoded(HIVE_BYTES, { files: { "all/notes.txt": "" }, schema: "all" })).rejects.toThrow(
      "holds no schema",
    );
  });
});

describe("with no schema, an explanation", () => {
  const explain = async (stdin, options) => {
    const rows = [];
    try {
      for await (const event of explainMessages({ cwd: Folder.with().path, env: ENV, stdin, input: "hex", ...options }))
        rows.push(...(event.parts?.map(({ label, meaning }) => `${label}: ${meaning}`) ?? [event.kind]));
    } catch {
      rows.push("error");
    }
    return rows;
  };

  it("shows the framing, the id and Protobuf's fields", async () => {
    const rows = await explain(`${H}000a036162631007`);
    expect(rows).toEqual(expect.arrayContaining(["schema id: 7", '1: "abc"', "2: 7 (zigzag -4)", "failure"]));
    expect(await explain("0a036162631007")).toContain('1: "abc"');
  });

  it("comes before the error of a registry that does not answer", async () => {
    const rows = await explain(`${H}000a03616263`, { registry: "http://127.0.0.1:1" });
    expect([rows.includes('1: "abc"'), rows.at(-1)]).toEqual([true, "error"]);
  });
});

it("a Lambda event names the schemas beside the key and the value", async () => {
  const named = (bytes, id, role) => ({
    [role]: bytes.subarray(5).toString("base64"),
    [`${role}SchemaMetadata`]: { dataFormat: "AVRO", schemaId: id },
  });
  const one = {
    topic: "t",
    partition: 0,
    offset: 1,
    ...named(HIVE_BYTES, "7", "value"),
    ...named(REEL_BYTES, "8", "key"),
  };
  const { lines } = await decoded(JSON.stringify({ eventSource: "aws:kafka", records: { "t-0": [one] } }), {
    schemas,
    envelope: true,
  });
  expect(JSON.parse(lines[0])).toMatchObject({
    key: { turns: 3 },
    value: { grams: 7 },
    keySchemaId: 8,
    valueSchemaId: 7,
  });
});
