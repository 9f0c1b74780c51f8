import { describe, expect, it } from "vitest";
import { SchemaproofError } from "../../src/text/errors.js";
import { field, record } from "../support/schemas.js";
import { decoded, H, hex, lengthPrefixed, PACKING, serve, stored } from "./support.js";

const schemas = [stored(record("Crate", field("n", "long")))];
const kcat = (members) => `${JSON.stringify({ topic: "t", partition: 0, offset: 0, key: null, ...members })}\n`;
const bytesAsText = (digits) => hex(digits).toString("latin1");

it.each([
  ["JSON", '{"n":1}', "plain JSON without framing"],
  ["text", "hello, world", "plain text without framing"],
  ["bare bytes", hex("0e 80 01"), "starts with 0e, which is no magic byte"],
  ["a pass through UTF-8", Buffer.from(hex(`${H}ff`).toString()), "ruined by a pass through UTF-8"],
  ["leftover bytes", hex(`${H}02 01 02 03`), "3 bytes are left over"],
  ["leftover zeros", hex(`${H}02 00`), "1 byte is left over"],
  ["Glue's framing without a schema", hex(`0300${"ab".repeat(16)}02`), "Only AWS Glue knows"],
  ["a single object without a schema", hex("c301 8f5c393f1ad57572 02"), "fingerprint, 8f5c393f1ad57572"],
])("names %s", async (_, input, reason) => {
  expect(await decoded(input, { schemas })).toMatchObject({ lines: [], reasons: [expect.stringContaining(reason)] });
});

it("names Protobuf messages that were dumped in a row", async () => {
  const { reasons } = await decoded(hex(`${H}000a0141 0a ${H}000a0142 0a`), { schemas: [stored(PACKING)] });
  expect(reasons).toEqual([expect.stringContaining("%R%s")]);
});

describe("the registry", () => {
  it("is asked once for each id, known or not, and is named for one that it lacks", async () => {
    const { url, requests } = await serve(schemas);
    const { lines, reasons } = await decoded(`${H}02\n000000000902\n`.repeat(50), { registry: url });
    expect(lines).toHaveLength(50);
    expect(new Set(reasons)).toEqual(new Set([`The registry ${url} has no schema with the id 9.`]));
    expect(requests).toEqual(["/schemas/ids/7", "/schemas/ids/9"]);
  });

  it("is not asked where --schema names a file", async () => {
    const { url, requests } = await serve(schemas);
    expect(
      (await decoded(hex(`${H}02`), { registry: url, files: { "n.avsc": '"int"' }, schema: "n.avsc" })).lines,
    ).toEqual(["1"]);
    expect(requests).toEqual([]);
  });

  it("ends the run if it gives no answer", async () => {
    const { url } = await serve([{ id: 7, schema: 1 }]);
    await expect(decoded(hex(`${H}02`), { registry: url })).rejects.toThrow(SchemaproofError);
  });

  it("costs only the messages of a schema that cannot be read", async () => {
    const { lines, reasons } = await decoded(`000000000802\n${H}02\n`, {
      schemas: [...schemas, stored("Lost", { id: 8 })],
    });
    expect({ lines, reasons }).toEqual({
      lines: ['{"n":1}'],
      reasons: [expect.stringContaining("No type is named Lost")],
    });
  });
});

describe("with a local schema", () => {
  const local = (schema) => ({ files: { "s.avsc": JSON.stringify(schema) }, schema: "s.avsc" });

  it("refuses to choose where a message reads both with and without framing", async () => {
    const options = local({ type: "array", items: "int" });
    expect((await decoded(hex("00"), options)).lines).toEqual(["[]"]);
    const twoWays = local(record("R", field("a", ["null", "int"]), field("b", "bytes")));
    expect((await decoded(hex("00 0a 00 00 07 00 00"), twoWays)).reasons).toEqual([
      expect.stringMatching(/ambiguous.*--framing confluent or --framing none/),
    ]);
    expect((await decoded(hex("00 0a 00 00 07 00 00"), { ...twoWays, framing: "confluent" })).lines).toEqual([
      '{"a":null,"b":""}',
    ]);
  });

  it("reads framed messages after a bare one, and says so", async () => {
    const result = await decoded(`02\n${H}04\n`, local("int"));
    expect(result).toMatchObject({ lines: ["1", "2"], notes: [expect.stringContaining("--framing")] });
  });

  it("takes five zeros for the id 0 where Apicurio's id does not fit", async () => {
    expect((await decoded(hex("0000000000 08 41424344"), local("string"))).lines).toEqual(['"ABCD"']);
  });

  it("checks the fingerprint of a single object", async () => {
    expect((await decoded(hex("c301 8f5c393f1ad57572 02"), local("int"))).lines).toEqual(["1"]);
    expect((await decoded(hex("c301 8f5c393f1ad57572 02"), local("long"))).reasons).toEqual([
      expect.stringContaining("fingerprint"),
    ]);
  });

  it("ends the run for one that is not valid, with its place", async () => {
    await expect(decoded(hex("00"), local({ type: "Lost" }))).rejects.toMatchObject({
      place: { file: "s.avsc", line: 1 },
    });
  });
});

describe("Apicurio", () => {
  it("names a Protobuf type by a reference", async () => {
    const { lines } = await decoded(hex(`${H} 05 0a 03 ${Buffer.from("Lid").toString("hex")} 08 01`), {
      schemas: [stored(PACKING)],
    });
    expect(lines).toEqual(['{"open":true}']);
  });

  it("puts the id and the type in headers", async () => {
    const headers = ["apicurio.value.globalId", bytesAsText("0000000000000007"), "apicurio.protobuf.type", "Crate"];
    const { lines, notes } = await decoded(kcat({ headers, payload: "\x08\x07" }), { schemas: [stored(PACKING)] });
    expect({ lines, notes }).toEqual({ lines: ['{"kg":7}'], notes: [expect.stringContaining("global id")] });
  });
});

describe("a key", () => {
  const keyed = async (key, keyFormat) => {
    const { lines, ...rest } = await decoded(kcat({ key: bytesAsText(key), payload: null }), {
      schemas,
      envelope: true,
      keyFormat,
    });
    return { ...rest, ...JSON.parse(lines[0] ?? "{}") };
  };

  it("that is a number is not guessed at", async () => {
    expect(await keyed("0000002a")).toMatchObject({
      key: "AAAAKg==",
      keyEncoding: "base64",
      notes: [expect.stringContaining("--key-format")],
    });
    expect(await keyed("000000000000002a")).toMatchObject({
      key: "AAAAAAAAACo=",
      keyError: expect.stringContaining("--key-format"),
      reasons: [],
    });
    expect(await keyed("000000000000002a", "long")).toMatchObject({ key: 42, notes: [] });
  });

  it("that is framed is decoded whatever --key-format says", async () => {
    expect(await keyed(`${H}02`, "long")).toMatchObject({ key: { n: 1 }, keySchemaId: 7 });
  });

  it("is absent from an envelope where the input has none", async () => {
    expect((await decoded(lengthPrefixed(hex(`${H}02`)), { schemas, envelope: true })).lines).toEqual([
      '{"value":{"n":1},"valueSchemaId":7}',
    ]);
  });
});
