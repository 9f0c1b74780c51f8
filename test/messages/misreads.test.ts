// Bytes that a schema can read, although the result would be wrong.
import { describe, expect, it } from "vitest";
import { createDecoder, validate } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { decoded, H, hex, lengthPrefixed, sized, stored, zigzag } from "./support.js";

const SCALE = record("Scale", field("tag", "string"), field("grams", "long"), field("note", "string"));
const files = { "scale.avsc": SCALE };
const weighing = (grams, tag = "a", prefix = H) =>
  Buffer.concat([hex(prefix), sized(Buffer.from(tag)), zigzag(grams), sized(Buffer.from("ok"))]);
const throughText = (bytes, encoding = "utf8") => Buffer.from(bytes.toString(encoding));
const hexLines = (...messages) => messages.map((message) => `${message.toString("hex")}\n`).join("");
const read = (messages, options) => decoded(hexLines(...messages), { files, schema: "scale.avsc", ...options });

describe("bytes that were taken for UTF-8 text", () => {
  it("never print another number than the one that was sent", async () => {
    const numbers = Array.from({ length: 3000 }, (_, index) => index * 37 - 500);
    const messages = numbers.map((grams) => throughText(weighing(grams)));
    const { lines, failures } = await decoded(lengthPrefixed(...messages), { files, schema: "scale.avsc" });
    const failed = new Set(failures.map(({ position }) => position.message - 1));
    expect(lines.map((line) => JSON.parse(line).grams)).toEqual(numbers.filter((_, index) => !failed.has(index)));
    expect(failures.length).toBeGreaterThan(2500);
    expect(failures.filter(({ reason }) => !reason.includes("UTF-8"))).toEqual([]);
  });

  it("are read with trustBytes", async () => {
    const { lines } = await read([throughText(weighing(100))], { trustBytes: true });
    expect(lines).toEqual(['{"tag":"a","grams":-1552376,"note":"ok"}']);
  });

  it("are told from a replacement character in a string, also in one that the reader drops", async () => {
    const reader = { ...files, "reader.avsc": record("Scale", field("grams", "long")) };
    const [honest, ruined] = [weighing(5, "\ufffd"), throughText(weighing(100, "\ufffd"))];
    expect(await read([honest, ruined])).toMatchObject({
      lines: ['{"tag":"\ufffd","grams":5,"note":"ok"}'],
      reasons: [expect.stringContaining("--trust-bytes")],
    });
    const { lines, failures } = await read([honest, ruined], { files: reader, readerSchema: "reader.avsc" });
    expect([lines, failures.length]).toEqual([['{"grams":5}'], 1]);
  });

  it("are told from a number with the same bytes, in a message that is no text", async () => {
    const schema = record("Pair", field("a", "long"), field("b", "long"));
    const { lines } = await decoded(`${H}efbfbd01c801\n`, { schemas: [stored(schema)] });
    expect(lines).toEqual(['{"a":-1552376,"b":100}']);
  });

  it("fail in Protobuf, in validate and in the library's decoder, whose caller may reuse a buffer", async () => {
    const proto = { "a.proto": 'syntax = "proto3"; message A { int32 n = 1; }' };
    const { reasons } = await decoded(`${H}0008efbfbd01\n`, { files: proto, schema: "a.proto" });
    expect(reasons).toEqual([expect.stringContaining("UTF-8 text")]);

    const ruined = throughText(weighing(100));
    const options = { cwd: Folder.with(files).path, env: ENV, schema: "scale.avsc", stdin: hexLines(ruined) };
    expect(await validate(options)).toMatchObject({ total: 1, failed: 1 });

    const decoder = await createDecoder({ schema: JSON.stringify(SCALE), format: "avro" });
    const buffer = weighing(1, "abcd");
    await decoder.decode(buffer);
    ruined.copy(buffer);
    await expect(decoder.decode(buffer)).rejects.toMatchObject({ code: "invalid-message" });
  });
});

describe("bytes that were taken for Latin-1 text", () => {
  const numbers = [100, 200, 300, 1000, 2000, 3000];

  it("get a warning once several numbers show it", async () => {
    const { notes } = await read(numbers.map((grams) => throughText(weighing(grams), "latin1")));
    expect(notes).toEqual([expect.stringContaining("Latin-1")]);
  });

  it("are not suspected for accents in strings, or for one number that looks so", async () => {
    expect((await read([..."àéîõüß"].map((tag) => weighing(1, tag)))).notes).toEqual([]);
    expect((await read(numbers.map(() => throughText(weighing(100), "latin1")))).notes).toEqual([]);
  });
});

describe("one --schema", () => {
  it("warns of each further id that it is used for", async () => {
    const { lines, notes } = await read(["07", "07", "09", "09", "0b"].map((id) => weighing(1, "a", `00000000${id}`)));
    expect(lines).toHaveLength(5);
    expect(notes).toEqual([expect.stringContaining("ids 7 and 9,"), expect.stringContaining("ids 7 and 11,")]);
  });

  it.each([
    ["decode", "--schema"],
    ["validate", "--schema"],
    ["decode --schema scale.avsc", "--reader-schema"],
  ])("is the last of those that %s %s names, with a warning", (command, flag) => {
    const folder = Folder.with({ ...files, "in.hex": hexLines(weighing(1)) });
    const { status, stderr } = folder.run([...command.split(" "), "in.hex", flag, "other.avsc", flag, "scale.avsc"]);
    expect(status).toBe(0);
    expect(stderr).toContain(
      `${flag} is given more than once. Only the last, scale.avsc, is used, and not other.avsc.`,
    );
  });
});

it("zeros after a value are called padding", async () => {
  const { reasons } = await decoded(hexLines(Buffer.concat([weighing(1), hex("000000")])), {
    schemas: [stored(SCALE)],
  });
  expect(reasons).toEqual([expect.stringContaining("3 bytes are left over after the value. They are zeros")]);
});
