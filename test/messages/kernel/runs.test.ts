// `decode` with the kernel and without it. `onBothPaths` fails if any line, failure or note differs.
import { spawnSync } from "node:child_process";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Kernel } from "../../../src/formats/shared/kernel/kernel.js";
import { decode, messageStats } from "../../../src/index.js";
import { COMMAND, ENV, Folder } from "../../support/folder.js";
import { batch, decoded, H, hex, lengthPrefixed, PACKING, serve, sized, stored, zigzag } from "../support.js";
import { onBothPaths } from "./support.js";

const COUNT = 50;
const times = (make, count = COUNT) => Array.from({ length: count }, (_, index) => make(index));
/** Its bytes are no text in any encoding, which ends the watch for a conversion at once. */
const long = (index) => zigzag(100_000 + index);
const framed = (prefix, body = long) => times((index) => Buffer.concat([hex(prefix), body(index)]));
const crate = (index) => Buffer.of(0x08, 0xff, 1 + index);
const LOCAL = { files: { "long.avsc": '"long"', "packing.proto": PACKING }, schema: "long.avsc" };
const SCHEMAS = [
  stored("long"),
  stored(PACKING, { id: 8 }),
  stored({ type: "long", logicalType: "time-micros" }, { id: 9 }),
];

async function run(messages, { schemas, ...options }) {
  const registry = schemas && (await serve(schemas)).url;
  return onBothPaths(() => decoded(lengthPrefixed(...messages), { input: "length-prefixed", registry, ...options }));
}

describe("the kernel prints all but the first message", () => {
  it.each([
    ["Confluent's framing", framed(H), { schemas: SCHEMAS }],
    ["a GUID", framed(`01${"ab".repeat(16)}`), LOCAL],
    ["Apicurio's framing", framed("000000000000000007"), LOCAL],
    ["Glue's framing", framed(`0300${"ab".repeat(16)}`), LOCAL],
    ["single objects", framed("c301b71df49344e154d0"), LOCAL],
    ["bare bodies", framed(""), LOCAL],
    ["message indexes", framed("0000000008 0202", crate), { schemas: SCHEMAS }],
    [
      "Apicurio's name of the type",
      framed("000000000000000008 070a054372617465", crate),
      { ...LOCAL, schema: "packing.proto" },
    ],
    ["bytes without their length", framed(H), { schemas: [stored("bytes")] }],
    ["tombstones", framed(H).map((message, index) => (index % 2 ? null : message)), LOCAL],
  ])("with %s", async (_, messages, options) => {
    const { printed, lines, failures } = await run(messages, options);
    expect([printed, lines.length, failures]).toEqual([COUNT - 1, COUNT, []]);
  });

  const SYNC = Buffer.alloc(16, 5);
  const container = (bodies) => [
    Buffer.concat([Buffer.from("Obj\x01\x02"), sized("avro.schema"), sized('"long"'), zigzag(0), SYNC]),
    Buffer.concat([zigzag(bodies.length), sized(Buffer.concat(bodies)), SYNC]),
  ];

  it.each([
    ["a segment", batch(0, framed(H), { key: hex("6b") })],
    ["a segment of many batches", Buffer.concat(framed(H).map((message, offset) => batch(offset, [message])))],
    ["a compressed segment", batch(0, framed(H), { attributes: 1, compress: gzipSync })],
    ["a segment with headers", batch(0, framed(H), { headers: { application: hex("01") } })],
    ["a container", container(times((index) => zigzag(index))), {}],
    ["raw messages", Buffer.concat(framed(H))],
  ])("of %s", async (_, input, options = LOCAL) => {
    const { printed, lines } = await onBothPaths(() => decoded(input, options));
    expect([printed, lines.length]).toEqual([COUNT - 1, COUNT]);
  });
});

describe("the kernel prints none where more than a prefix says how to read a message:", () => {
  const FOLDER = { files: { "all/a.avsc": '"long"', "all/b.avsc": '"boolean"' }, schema: "all" };
  const withoutIndexes = { schemas: SCHEMAS, message: "Crate" };
  it.each([
    ["a folder of candidates", framed(H), FOLDER],
    ["a compressed body", framed(`0305${"ab".repeat(16)}`, (index) => deflateSync(long(index))), LOCAL],
    ["message indexes that are missing", framed("0000000008", crate), withoutIndexes],
    ["an envelope", framed(H), { ...LOCAL, envelope: true }],
  ])("%s", async (_, messages, options) => {
    const { printed, lines } = await run(messages, options);
    expect([printed, lines.length]).toEqual([0, COUNT]);
  });

  it("a header, even where the value starts as those before it", async () => {
    const schemas = [stored("long"), stored({ type: "fixed", name: "Raw", size: 8 }, { id: 8 })];
    const named = batch(COUNT, framed(H), { headers: { __value_schema_id: hex("0000000008") } });
    const { printed, lines } = await onBothPaths(() =>
      decoded(Buffer.concat([batch(0, framed(H)), named]), { schemas }),
    );
    expect([printed, lines[0], lines[COUNT]]).toEqual([COUNT - 1, "100000", '"AAAAAAfAmgw="']);
  });

  it("the id 0, after which a longer message is Apicurio's", async () => {
    const messages = ["0000000000 c09a0c", "0000000000 8080808001"].map(hex);
    const { printed, failures } = await run(messages, { schemas: [stored("long", { id: 0 })] });
    expect([printed, failures.length]).toEqual([0, 1]);
  });
});

describe("among the messages that the kernel prints", () => {
  const mixed = times((index) => [framed(H), framed("0000000008 0202", crate), framed("0000000009")][index % 3][index]);

  it("several schemas keep their order", async () => {
    const { printed, lines } = await run([...mixed, ...mixed], { schemas: SCHEMAS });
    expect(lines.slice(6, 9)).toEqual(["100006", '{"kg":1151}', '"00:00:00.100008"']);
    expect(printed).toBeGreaterThan(2 * COUNT - 10);
  });

  it("--stats counts each", async () => {
    const { url } = await serve(SCHEMAS);
    const stdin = lengthPrefixed(...mixed, null, null, hex(H), ...mixed);
    const stats = await onBothPaths(() => messageStats({ cwd: Folder.with().path, env: ENV, registry: url, stdin }));
    expect(stats).toMatchObject({
      total: 103,
      failed: 1,
      tombstones: 2,
      schemas: [{ count: 34 }, { count: 34 }, { count: 32 }],
    });
    expect(stats.printed).toBeGreaterThan(90);
  });

  it.each([
    ["is cut short", `${H} 80`, "reasons", /ends early/],
    ["has a stray newline", `${H} 02 0a`, "notes", /newline/],
    ["has another id", "0000000008 02", "notes", /ids 7 and 8/],
    ["has been converted to text", `${H} efbfbd01`, "reasons", /replacement character/],
  ])("one that %s is reported at its place", async (_, odd, kind, text) => {
    const result = await run([...framed(H), hex(odd), ...framed(H)], LOCAL);
    expect(result[kind]).toEqual([expect.stringMatching(text)]);
    expect(result.printed).toBe(2 * COUNT - 1);
  });

  it("a conversion to Latin-1 is still noticed", async () => {
    const converted = times((index) => Buffer.from(Buffer.concat([hex(H), zigzag(64 + index)]).toString("latin1")));
    expect((await run([hex(`${H}02`), ...converted], LOCAL)).notes).toEqual([expect.stringContaining("Latin-1")]);
  });

  it("one that is too large for its memory is printed", async () => {
    const strings = (length) => Buffer.concat([hex(H), sized(Buffer.alloc(length, "x"))]);
    const messages = [200, 200, 3e6, 200, 9e5, 9e5, 200].map(strings);
    const { lines, printed } = await run(messages, { schemas: [stored("string")] });
    expect(lines.map(({ length }) => length - 2)).toEqual([200, 200, 3e6, 200, 9e5, 9e5, 200]);
    expect(printed).toBeGreaterThan(0);
  });
});

it.each([
  ["has a stray newline", "0801 0a"],
  ["has a field twice", "0801 0802"],
])("the note on a prefix is given although the first message with it %s", async (_, body) => {
  const messages = [body, "0801"].map((each) => hex(`0000000008 040200 ${each}`));
  const { notes, printed } = await run(messages, { schemas: SCHEMAS, message: "Crate", trustBytes: true });
  expect([printed, notes[0]]).toEqual([1, expect.stringContaining("says that it is Crate.Lid")]);
});

it("a prefix is not taken from one file to the next", async () => {
  const header = (schema) =>
    Buffer.concat([Buffer.from("Obj\x01\x02"), sized("avro.schema"), sized(schema), Buffer.alloc(17)]);
  const file = (schema) => Buffer.concat([header(schema), zigzag(3), sized(hex("010101")), Buffer.alloc(16)]);
  const files = { "a.avro": file('"long"'), "b.avro": file('"boolean"') };
  const { lines, printed } = await onBothPaths(() => decoded("", { files, paths: Object.keys(files) }));
  expect([printed, ...lines]).toEqual([4, "-1", "-1", "-1", "true", "true", "true"]);
});

it("the kernel is seldom tried while it declines every message", async () => {
  const withUnknownField = times(() => hex("0000000008 0202 08ff01 1001"), 5000);
  const { printed, attempts, notes } = await run(withUnknownField, { schemas: SCHEMAS });
  expect([printed, notes]).toEqual([0, [expect.stringContaining("Unknown field 2")]]);
  expect(attempts).toBeLessThan(200);
});

it("the kernel is started only for an input that repays it", async () => {
  const create = vi.spyOn(Kernel, "create");
  onTestFinished(() => create.mockRestore());
  const countStarts = async (copies) => {
    await decoded(Buffer.concat(Array(copies).fill(lengthPrefixed(...framed(H)))), LOCAL);
    return create.mock.calls.length;
  };
  expect([await countStarts(10), await countStarts(1000)]).toEqual([0, 1]);
});

it.each([
  ["a dump", (message) => lengthPrefixed(message)],
  ["a segment", (message, offset) => batch(offset, [message])],
])(
  "the buffers of %s are used again only after their messages and their damage have been reported",
  async (_, wrap) => {
    const texts = times((index) => String(index).padEnd(900, "x"), 300);
    const parts = texts.map((text, index) => wrap(Buffer.concat([hex(H), sized(text)]), index));
    const damaged = Buffer.concat(
      parts.map((part, index) => (index % 100 === 50 ? Buffer.from(part).fill(0xee, 0, 18) : part)),
    );
    const pieces = times((index) => damaged.subarray(500 * index, 500 * (index + 1)), Math.ceil(damaged.length / 500));
    const options = { files: { "s.avsc": '"string"' }, schema: "s.avsc" };
    const [whole, piecewise] = [await decoded(damaged, options), await decoded(pieces, options)];
    expect(piecewise.lines).toEqual(texts.filter((_, index) => index % 100 !== 50).map((text) => `"${text}"`));
    expect(piecewise.failures).toEqual(whole.failures);
  },
);

it("output stays valid, unless the caller lets its buffers be reused", async () => {
  const stdin = times((index) => Buffer.concat(Array(40_000).fill(lengthPrefixed(framed(H)[index]))), 4);
  const countBuffers = async (reuseBuffers) => {
    const [buffers, firstLines] = [new Set(), []];
    for await (const { bytes } of decode({
      cwd: Folder.with(LOCAL.files).path,
      env: ENV,
      schema: "long.avsc",
      stdin,
      reuseBuffers,
    })) {
      buffers.add(bytes.buffer);
      firstLines.push(Buffer.from(bytes).toString("latin1", 0, 6));
    }
    expect(firstLines).toEqual(["100000", "100001", "100002", "100003"]);
    return buffers.size;
  };
  expect([await countBuffers(undefined), await countBuffers(true)]).toEqual([4, 2]);
});

it.each([
  ["there is no WebAssembly", `exec "$0" --no-expose-wasm "$@"`],
  ["virtual memory is limited", `ulimit -v 4000000; exec "$0" "$@"`],
])("the command decodes where %s", (_, script) => {
  const dump = Buffer.concat(Array(1000).fill(lengthPrefixed(...framed(H))));
  const { path: cwd } = Folder.with({ ...LOCAL.files, dump });
  const args = ["-c", script, process.execPath, COMMAND, "decode", "dump", "--schema", "long.avsc"];
  const { stdout, status } = spawnSync("sh", args, { cwd, env: ENV, encoding: "utf8" });
  expect([status, stdout]).toEqual([
    0,
    times((index) => `${100_000 + index}\n`)
      .join("")
      .repeat(1000),
  ]);
});
