import { describe, expect, it, onTestFinished } from "vitest";
import { RecordEncoder } from "../../src/commands/encode/records/record-encoder.js";
import { SchemaChoice } from "../../src/commands/encode/schemas/schema-choice.js";
import { toBuffer } from "../../src/formats/shared/wire/reader.js";
import { openSources } from "../../src/messages/inputs/sources.js";
import { SchemaSource } from "../../src/messages/schemas/schema-source.js";
import { lines } from "../evidence/support.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { decoded, encoded, H, hex, PACKING, serve, stored } from "./support.js";

const GUID = "0f8fad5b-d9cb-469f-a165-70867728950e";
const BY_GUID = `01${GUID.replaceAll("-", "")}`;
const TWINS = 'syntax = "proto3"; message Opened { int32 n = 1; } message Closed { int32 n = 1; }';
const schemas = [
  stored(record("Crate", field("n", "int")), { guid: GUID }),
  stored(["null", "string"], { id: 8, subject: "labels" }),
  stored(PACKING, { id: 9, subject: "packing" }),
  stored(TWINS, { id: 10, subject: "twins" }),
  stored(record("Box", field("n", "long")), { id: 11, subject: "boxes" }),
  stored([record("A", field("n", "int")), record("B", field("n", "int"))], { id: 12, subject: "either" }),
  stored({ type: "object" }, { id: 13, subject: "open", schemaType: "JSON" }),
];
const CRATE = { value: { n: 1 }, valueSchemaId: 7 };

describe("to stdout", () => {
  const run = (envelopes, options) => encoded(lines(envelopes), { schemas, output: "hex", ...options });

  it("writes each envelope with its own schema, and says once that keys have no place", async () => {
    const nulls = [{ value: null, valueSchemaId: 8 }, { value: null }, { ...CRATE, value: null }];
    expect(await run([{ ...CRATE, key: 5 }, { ...CRATE, key: "b", valueSchemaId: GUID }, ...nulls])).toMatchObject({
      lines: [`${H}02`, `${BY_GUID}02`, "000000000800", "null", "null"],
      notes: [expect.stringContaining("Keys and headers are left out")],
      reasons: [],
    });
  });

  it("prefers the schema that is named", async () => {
    expect((await run([CRATE], { subject: "boxes" })).lines).toEqual(["000000000b02"]);
  });

  it("fails only the records whose schema is missing", async () => {
    const { lines, reasons } = await run([{ ...CRATE, valueSchemaId: 99 }, CRATE, { value: { n: 1 } }]);
    expect(lines).toEqual([`${H}02`]);
    expect(reasons).toEqual([expect.stringContaining("id 99"), expect.stringContaining("No schema is named")]);
  });

  it.each([{}, { subject: "packing" }])("takes the one Protobuf type that fits, with %j", async (options) => {
    const values = [{ kg: 7 }, { open: true }, { kg: 7, lost: 1 }];
    const { lines, failures } = await run(
      values.map((value) => ({ value, valueSchemaId: 9 })),
      options,
    );
    expect(lines).toEqual(["000000000902020807", "00000000090402000801"]);
    expect(failures).toMatchObject([{ position: { line: 3 }, path: "Crate" }]);
  });

  it("never guesses between two Protobuf types", async () => {
    const twin = { ...CRATE, valueSchemaId: 10 };
    expect((await run([twin])).reasons).toEqual([expect.stringContaining("Opened or Closed. Name one with --message")]);
    expect((await run([twin], { message: "Closed" })).lines).toEqual(["000000000a02020801"]);
  });

  it("reports an encoder's warning once, with its line", async () => {
    const run = Folder.with({ "c.avsc": JSON.parse(schemas[0].schema), in: '{"n":1}\n{"n":1,"n":2}\n{"n":1,"n":3}' });
    const { stderr } = run.run(["encode", "in", "--schema", "c.avsc", "--framing", "none"]);
    expect(stderr).toMatch(/^warning: in, line 2: An object repeats the key "n".*\n$/);
  });

  it("does not produce because of a variable", async () => {
    expect((await run([CRATE], { env: { ...ENV, KAFKA_BROKERS: "no address" } })).lines).toEqual([`${H}02`]);
  });

  it.each([
    [{ brokers: "no address" }, "--brokers needs a topic"],
    [{ partition: 0 }, "--partition needs a topic"],
    [{ topic: "crates" }, "--output lays messages out"],
    [{ topic: "crates", output: undefined }, "No broker is named"],
  ])("refuses %j", (options, message) => expect(run([CRATE], options)).rejects.toThrow(message));
});

/** What would be sent to the topic `crates`, with bytes in hex. */
async function forTopic(stdin, more = {}) {
  const registry = (await serve(schemas)).url;
  const options = { cwd: Folder.with().path, env: ENV, registry, topic: "crates", stdin, ...more };
  const source = new SchemaSource(options);
  onTestFinished(() => source.close());
  const { value: choice } = await SchemaChoice.open(options, source).next();
  const items = [];
  for await (const some of new RecordEncoder(choice, options).encodeAll(openSources(options))) items.push(...some);
  const { key, value, headers, reason } = items.at(-1);
  return {
    key: key?.toString("hex") ?? null,
    value: value?.toString("hex") ?? null,
    headers: headers?.map((header) => [header.key, toBuffer(header.value).toString("hex")]),
    reason,
    notes: items.filter(({ kind }) => kind === "note").map(({ text }) => text),
  };
}

/** The line that `decode --envelope` prints for a record. */
async function envelopeOf({ key, value, headers = [] }, options) {
  const base64 = (bytes) => bytes && hex(bytes).toString("base64");
  const dump = {
    deadLetter: 1,
    key: base64(key),
    value: base64(value),
    headers: headers.map(([key, bytes]) => ({ key, value: base64(bytes) })),
  };
  return (await decoded(lines([dump]), { schemas, envelope: true, ...options })).bytes;
}

describe("a key gets its bytes back", () => {
  it.each([
    ["null", null],
    ["empty", ""],
    ["text", "c3a92d31"],
    ["binary", "ff00"],
    ["framed", `${H}02`],
    ["framed with a GUID", `${BY_GUID}02`],
    ["a framed string", "0000000008020261"],
    ["a framed null", "000000000800"],
    ["framed Protobuf", "000000000902020807"],
    ["framed and damaged", `${H}ff`],
    ["an int", "fffffffe", "int"],
    ["a long beyond 2^53", "7fffffffffffffff", "long"],
    ["no int", "ff00", "int"],
    ["base64", "6162", "base64"],
    ["a string with a control character", "6101", "string"],
  ])("if it is %s", async (_, key, keyFormat) => {
    const line = await envelopeOf({ key, value: `${H}02` }, { keyFormat });
    expect(await forTopic(line, { keyFormat })).toMatchObject({ key, value: `${H}02` });
  });

  it("but for the white space of a JSON Schema key, of which it warns", async () => {
    const { key, notes } = await forTopic(lines([{ ...CRATE, key: { n: 1 }, keySchemaId: 13 }]));
    expect(hex(key).subarray(5).toString()).toBe('{"n":1}');
    expect(notes).toEqual([expect.stringContaining("without white space")]);
  });

  it.each([
    [{ key: 5 }, {}, "--key-format int or long"],
    [{ key: 2 ** 31 }, { keyFormat: "int" }, "32 bits"],
    [{ key: "a b" }, { keyFormat: "base64" }, "not base64"],
    [{ key: { n: 1 } }, {}, "keySchemaId"],
    [{ key: { n: 1 }, keySchemaId: 10 }, {}, "--key-message"],
    [{ key: { n: 1 }, keySchemaId: 12 }, {}, "may not get the bytes that it had"],
  ])("or else %j fails", async (members, options, reason) => {
    expect((await forTopic(lines([{ ...CRATE, ...members }]), options)).reason).toContain(reason);
  });
});

describe("a schema id in a header", () => {
  const TRACE = ["trace", "74"];
  const CONFLUENT = {
    key: "02",
    value: "04",
    headers: [["__key_schema_id", BY_GUID], ["__value_schema_id", BY_GUID], TRACE],
  };
  const apicurio = (name) => ({
    key: null,
    value: "04",
    headers: [[`apicurio.value.${name}`, "0000000000000007"], TRACE],
  });

  it.each([
    CONFLUENT,
    { key: null, value: "0801", headers: [["__value_schema_id", "000000000a0202"]] },
    apicurio("contentId"),
    apicurio("globalId"),
  ])("stays there: $headers.0.0", async (sent) => {
    expect(await forTopic(await envelopeOf(sent))).toMatchObject(sent);
  });

  it.each([
    [CONFLUENT, [CONFLUENT.headers[0], ["__value_schema_id", "000000000b"], TRACE]],
    [apicurio("globalId"), [["apicurio.value.contentId", "000000000000000b"], TRACE]],
  ])("follows the value to another schema", async (sent, headers) => {
    expect(await forTopic(await envelopeOf(sent), { subject: "boxes" })).toMatchObject({ value: "04", headers });
  });

  it("is left out beside a prefix", async () => {
    expect(await forTopic(await envelopeOf(apicurio("contentId")), { framing: "confluent" })).toMatchObject({
      value: `${H}04`,
      headers: [TRACE],
      notes: [expect.stringContaining("old schema")],
    });
  });

  it("is never taken for a content id, if it is a global id", async () => {
    const { reason } = await forTopic(await envelopeOf(apicurio("globalId")), { framing: "confluent" });
    expect(reason).toContain("global id");
  });
});

it("says that it takes the topic's subject, and needs it only for a value that names no schema", async () => {
  expect(await forTopic('{"n":1}')).toMatchObject({
    value: `${H}02`,
    notes: [expect.stringContaining("crates-value@1")],
  });
  expect(await forTopic(lines([CRATE]), { topic: "other" })).toMatchObject({ value: `${H}02`, notes: [] });
  await expect(forTopic('{"n":1}', { topic: "other" })).rejects.toThrow("no subject other-value");
});
