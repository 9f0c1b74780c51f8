import { Readable } from "node:stream";
import { describe, expect, it } from "vitest";
import { decode, encode, explainMessages, infer, replay, validate } from "../../src/index.js";
import { Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { collect, H, hex } from "./support.js";

const inFolder = (options) => {
  const folder = Folder.with({ "tag.avsc": record("Tag", field("t", "string")) });
  return { cwd: folder.path, env: {}, schema: "tag.avsc", ...options };
};
const halves = (whole) => [whole.slice(0, 3), whole.slice(3)];

describe.each([
  ["a Buffer", (text) => Buffer.from(text)],
  ["a Uint8Array view", (text) => new TextEncoder().encode(`?${text}?`).subarray(1, -1)],
  ["a string", (text) => text],
  ["a list of Buffers", (text) => halves(Buffer.from(text))],
  ["a list of strings", halves],
  ["an iterator", (text) => halves(text).values()],
  ["a Node stream", (text) => Readable.from(halves(Buffer.from(text)))],
  ["a web stream", (text) => new Blob([text]).stream()],
])("stdin as %s", (_, as) => {
  const [MESSAGE, VALUE] = [`${H}04c3a9\n`, '{"t":"é"}'];

  it("is read by every function that takes it", async () => {
    expect((await collect(decode(inFolder({ stdin: as(MESSAGE) })))).lines).toEqual([VALUE]);
    expect((await explainMessages(inFolder({ stdin: as(MESSAGE) })).next()).value.size).toBe(8);
    expect((await collect(encode(inFolder({ stdin: as(VALUE), framing: "none" })))).bytes).toEqual(hex("04c3a9"));
    for (const check of [validate, replay])
      expect(await check(inFolder({ stdin: as(VALUE) }))).toMatchObject({ total: 1, passed: 1 });
    expect((await infer(inFolder({ stdin: as(VALUE) }))).samples).toBe(1);
  });

  it("is empty only if it has no bytes", async () => {
    expect((await collect(decode(inFolder({ stdin: as("") })))).notes).toEqual(["stdin is empty."]);
  });
});

it("a stream with an encoding gives its original bytes", async () => {
  const stdin = Readable.from([hex(`${H}04c3a9`)], { objectMode: false }).setEncoding("latin1");
  expect((await collect(decode(inFolder({ stdin })))).lines).toEqual(['{"t":"é"}']);
});

it.each([
  [7, "is a number"],
  [false, "is a boolean"],
  [{ value: "00" }, "is an object"],
  [Promise.resolve("00"), "is a Promise"],
  [new ArrayBuffer(4), "is an ArrayBuffer"],
  [[0, 0, 0], "holds a number"],
  [[null], "holds null"],
  [Readable.from([{ t: "x" }]), "holds an object"],
])("anything else is refused: %#", async (stdin, problem) => {
  const expected = { code: "invalid-options", message: `The option stdin ${problem}.` };
  await expect(collect(decode(inFolder({ stdin })))).rejects.toMatchObject(expected);
});
