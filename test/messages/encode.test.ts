import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { decoded, encoded, H, hex, PACKING, stored } from "./support.js";

const CRATE = record("Crate", field("n", "int"), field("tags", { type: "array", items: "string" }, { default: [] }));
const bySubject = { schemas: [stored(CRATE)], subject: "crates-value", output: "hex" };

it.each([
  ["lines", '{"n":1}\r\n\r\n{"n":2}'],
  ["a list", '[\n  {"n": 1},\n  {\n    "n": 2\n  }\n]\n'],
  ["documents in a row", '{\n"n": 1\n}\n{\n"n": 2\n}'],
  ["UTF-16", Buffer.from('\ufeff{"n":1}\r\n{"n":2}\r\n', "utf16le")],
])("reads %s", async (_, input) => {
  const singly = Array.from(Buffer.from(input), (byte) => Buffer.of(byte));
  for (const pieces of [input, singly])
    expect(await encoded(pieces, bySubject)).toMatchObject({ lines: [`${H}0200`, `${H}0400`], reasons: [] });
});

it("takes a list as one value where the schema is a list", async () => {
  const { lines } = await encoded("[1,2]\n[]", { ...bySubject, schemas: [stored({ type: "array", items: "int" })] });
  expect(lines).toEqual([`${H}04020400`, `${H}00`]);
});

it("names the line and the path of each value that does not fit, and goes on", async () => {
  const { lines, failures } = await encoded(
    '{"n":1,"tag":[]}\n{"n":9,\n{"n":2}\n{\n "n": 3,\n "tags": ["a",\n 4]\n}',
    bySubject,
  );
  expect(lines).toEqual([`${H}0400`]);
  expect(failures.map(({ position, path, reason }) => [position.line, path, reason])).toEqual([
    [1, "Crate", "Crate has no field tag. Did you mean tags?"],
    [2, undefined, expect.stringContaining("not JSON")],
    [7, "Crate.tags[1]", "Expected a string, but found 4."],
  ]);
});

it("takes a document whose inner lines are not indented", async () => {
  const schemas = [stored({ type: "map", values: { type: "array", items: record("R") } })];
  expect((await encoded('{"a":[\n{},\n{}]}', { ...bySubject, schemas })).lines).toEqual([`${H}020261040000`]);
});

it("tells of a list that is cut short", async () => {
  expect((await encoded('[{"n":1},', bySubject)).reasons).toEqual([expect.stringContaining("ends before the list")]);
});

it.each([
  [undefined, '{"tag":"A"}', "00 0a0141"],
  ["Crate", '{"kg":7}', "0202 0807"],
  ["Crate.Lid", '{"open":true}', "040200 0801"],
])("writes the indexes of the message %s", async (message, value, bytes) => {
  expect((await encoded(value, { schemas: [stored(PACKING)], id: 7, message })).bytes).toEqual(hex(H + bytes));
});

describe("what it writes, decode reads", () => {
  const GUID = "0f8fad5b-d9cb-469f-a165-70867728950e";
  const files = { "c.avsc": CRATE, "p.proto": PACKING };
  const VALUES = ['{"n":1,"tags":["a"]}', '{"n":5,"tags":[]}'];

  it.each(["raw", "hex", "base64", "length-prefixed"])("as %s", async (output) => {
    const lines = output === "raw" ? VALUES : [...VALUES, "null"];
    const { bytes } = await encoded(lines.join("\n"), { ...bySubject, output });
    expect((await decoded(bytes, { schemas: bySubject.schemas })).lines).toEqual(lines);
  });

  it.each([
    [{ id: GUID }, {}],
    [{ id: 7, framing: "apicurio" }, {}],
    [{ schema: "c.avsc", framing: "glue", id: GUID }, { schema: "c.avsc" }],
    [{ schema: "c.avsc", framing: "single-object" }, { schema: "c.avsc" }],
    [{ schema: "c.avsc", framing: "none" }, { schema: "c.avsc" }],
  ])("with %j", async (writing, reading) => {
    const common = { files, schemas: [stored(CRATE, { guid: GUID })] };
    const { bytes } = await encoded(VALUES.join("\n"), { ...common, ...writing });
    expect((await decoded(bytes, { ...common, ...reading })).lines).toEqual(VALUES);
  });

  it.each([
    { id: 7, framing: "apicurio" },
    { schema: "p.proto", framing: "glue", id: GUID },
  ])("as Protobuf with %j", async (writing) => {
    const { bytes } = await encoded('{"open":true}', { files, schemas: [stored(PACKING)], message: "Lid", ...writing });
    expect((await decoded(bytes, { files, schema: "p.proto" })).lines).toEqual(['{"open":true}']);
  });
});

it.each([
  [{}, "No schema is named"],
  [{ subject: "crates-value", id: 7 }, "two ways"],
  [{ id: 9 }, "no schema with the id 9"],
  [{ subject: "crates-value@2" }, "no version crates-value@2"],
  [{ id: 7, message: "Box" }, "It has Pallet, Crate and Crate.Lid"],
  [{ id: 7 }, "second message"],
])("ends the run for %j", async (options, message) => {
  await expect(encoded("{}\n{}", { schemas: [stored(PACKING)], ...options })).rejects.toThrow(message);
});

it("refuses a schema that is not registered, unless it may register it", async () => {
  const { path: cwd } = Folder.with({ "crate.avsc": CRATE });
  const options = { cwd, schema: "crate.avsc" };
  await expect(encoded('{"n":1}', options)).rejects.toMatchObject({ fix: expect.stringContaining("--auto-register") });
  const first = await encoded('{"n":1}', { ...options, autoRegister: true });
  expect(first.notes).toEqual([expect.stringContaining("Registered crate.avsc")]);
  expect(await encoded('{"n":1}', options)).toMatchObject({ bytes: first.bytes, notes: [] });
  expect((await decoded(first.bytes, { cwd })).lines).toEqual(['{"n":1,"tags":[]}']);
});

it("file.proto#Message names the type under the file's registered id", () => {
  const folder = Folder.with({ "packing.proto": PACKING, "in.json": '{"kg":7}' });
  folder.run(["register"]);
  const { stdout } = folder.run(["encode", "in.json", "--schema", "packing.proto#Crate", "--output", "hex"]);
  expect(stdout).toBe("000000000102020807\n");
});

it("a keyword that the JSON Schema's draft does not check is named", async () => {
  const files = { "s.schema.json": { dependentRequired: { a: ["b"] } } };
  const { notes } = await encoded('{"a":1}\n{"a":2}', { files, schema: "s.schema.json", framing: "none" });
  expect(notes).toEqual([expect.stringContaining('"dependentRequired" (s.schema.json:2) is not checked')]);
});
