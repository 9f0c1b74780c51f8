import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { createDecoder, decode, ERROR_CODES, register, SchemaproofError } from "../../src/index.js";
import { CASES, optionsOf, read, SCHEMAS } from "../messages/recorded.js";
import { collect, H, hex, PACKING, serve, stored, zigzag } from "../messages/support.js";
import { failure, listen } from "../registry/support/servers.js";
import { Folder } from "../support/folder.js";
import { field, proto3, record } from "../support/schemas.js";

const CRATE = record("Crate", field("kg", "long"));
const AVRO = { schema: JSON.stringify(CRATE), format: "avro" };
const crate = (kg, prefix = H) => Buffer.concat([hex(prefix), zigzag(kg)]);
const decodedCrate = (kg, schemaId = 7) => ({ json: `{"kg":${kg}}`, schemaId });

async function open(options) {
  const decoder = await createDecoder({ env: {}, ...options });
  onTestFinished(() => decoder.close());
  return decoder;
}

async function withRegistry(schemas, options = {}) {
  const { url, requests } = await serve(schemas);
  return { decoder: await open({ registry: url, ...options }), requests };
}

/** The rejection as "code: message". */
async function rejection(promise) {
  const error = await promise.then(
    (result) => `resolved to ${JSON.stringify(result)}`,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SchemaproofError);
  return `${error.code}: ${error.message}`;
}

const LINE_CASES = CASES.filter(({ input }) => /\.(hex|base64)$/.test(input));

it.each(LINE_CASES)("gives the lines, failures and notes of decode for $name", async ({ args, input }) => {
  const { files, schema, ...options } = optionsOf(args);
  const { url } = await serve(SCHEMAS);
  const encoding = input.split(".").at(-1);
  // One case has a line that is not base64, and so holds no message.
  const lines = read(input)
    .toString()
    .trim()
    .split("\n")
    .filter((line) => !line.startsWith("%"));
  const stdin = lines.join("\n");
  const expected = await collect(decode({ ...options, schema, stdin, input: encoding, registry: url }));
  const source = schema
    ? { schema: read(schema).toString(), format: schema.endsWith(".proto") ? "protobuf" : "avro" }
    : { registry: url };
  const actual = { lines: [], failures: [], notes: [] };
  const decoder = await open({ ...options, ...source, onNote: (text) => actual.notes.push(text) });
  for (const line of lines) {
    const bytes = line === "null" ? null : Buffer.from(line, encoding);
    await decoder.decode(bytes).then(
      ({ json }) => actual.lines.push(json),
      ({ message }) => actual.failures.push(message),
    );
  }
  expect(actual.lines.length + actual.failures.length).toBeGreaterThan(0);
  expect(actual).toEqual({
    lines: expected.lines,
    failures: expected.failures.map(({ path, reason }) => (path ? `${path}: ${reason}` : reason)),
    notes: expected.notes,
  });
});

describe("with a registry", () => {
  it("keeps every digit of a long, and names the schema", async () => {
    const { decoder } = await withRegistry([stored(CRATE)]);
    expect(await decoder.decode(crate(2n ** 63n - 1n))).toEqual(decodedCrate("9223372036854775807"));
  });

  it.each([null, undefined])("takes %s for a tombstone, without a request", async (bytes) => {
    const { decoder, requests } = await withRegistry([]);
    expect(await decoder.decode(bytes)).toEqual({ json: "null", schemaId: undefined });
    expect(requests).toEqual([]);
  });

  it("fetches each schema and each reference once, for 200 calls at a time", async () => {
    const references = [{ name: "Crate", subject: "crate", version: 1 }];
    const { decoder, requests } = await withRegistry([
      stored(CRATE, { id: 1, subject: "crate" }),
      ...[7, 8].map((id) => stored(record("Load", field(`f${id}`, "Crate")), { id, references })),
    ]);
    const numbers = Array.from({ length: 200 }, (_, n) => [n, 7 + (n % 2)]);
    for (const _ of ["cold", "warm"]) {
      const results = await Promise.all(numbers.map(([n, id]) => decoder.decode(crate(n, `000000000${id}`))));
      expect(results).toEqual(numbers.map(([n, id]) => ({ json: `{"f${id}":{"kg":${n}}}`, schemaId: id })));
    }
    expect(requests.sort()).toEqual(["/schemas/ids/7", "/schemas/ids/8", "/subjects/crate/versions/1"]);
  });

  it("reads a view into a larger buffer, which the caller may overwrite at once", async () => {
    const { decoder } = await withRegistry([stored(CRATE)]);
    for (const _ of ["cold", "warm"]) {
      const shared = new Uint8Array(hex(`ffff ${H} 06 ffff`));
      const result = decoder.decode(shared.subarray(2, 8));
      shared.fill(0xff);
      expect(await result).toEqual(decodedCrate(3));
    }
  });

  it("reads a small message after one of several megabytes", async () => {
    const { decoder } = await withRegistry([stored("string")]);
    const text = "x".repeat(3_000_000);
    expect((await decoder.decode(Buffer.concat([crate(text.length), Buffer.from(text)]))).json).toBe(`"${text}"`);
    expect((await decoder.decode(hex(`${H} 02 41`))).json).toBe('"A"');
  });

  it("resolves into a reader schema", async () => {
    const readerSchema = JSON.stringify(
      record("Crate", field("kg", "double"), field("tag", "string", { default: "" })),
    );
    const { decoder } = await withRegistry([stored(CRATE)], { readerSchema });
    expect(JSON.parse((await decoder.decode(crate(3))).json)).toEqual({ kg: 3, tag: "" });
  });

  it("reads a registry folder, sees what is registered later, and ignores the project around it", async () => {
    const folder = Folder.with({ "a.avsc": record("A", field("a", "int")), "crate.avsc": CRATE });
    const add = (file) => register({ cwd: folder.path, env: {}, paths: [file], registry: "./store" });
    await add("a.avsc");
    folder.write({ "schemas.config.json": "{ not a config" });
    const decoder = await open({ cwd: folder.path, registry: "store" });
    expect(await rejection(decoder.decode(crate(3, "0000000002")))).toMatch(/^unknown-schema: .* store .* id 2/);
    folder.write({ "schemas.config.json": {} });
    await add("crate.avsc");
    expect(await decoder.decode(crate(3, "0000000002"))).toEqual(decodedCrate(3, 2));
  });

  it("sends the credentials of its options or of the environment, and never those of a config", async () => {
    const { url, requests } = await listen(() => [200, stored(CRATE)]);
    const { path: cwd } = Folder.with({ "schemas.config.json": { registry: { url, token: "from-config" } } });
    for (const options of [{ user: "u", password: "p" }, { env: { SCHEMA_REGISTRY_TOKEN: "t" } }, {}])
      await (await open({ registry: url, cwd, ...options })).decode(crate(1));
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(["Basic dTpw", "Bearer t", undefined]);
  });
});

describe("a schema id in a header", () => {
  const [NAME, ID, OTHER] = ["__value_schema_id", hex(H), hex("0000000009")];

  it.each([
    ["an object", { trace: "x", retries: 3, [NAME]: ID }],
    ["an object with a repeated header", { [NAME]: [OTHER, ID] }],
    ["an object with a string", { [NAME]: ID.toString() }],
    ["a list of objects", [{ [NAME]: OTHER }, { key: "k" }, { [NAME]: ID }]],
    ["a list of keys and values", [{ key: NAME, value: new Uint8Array(ID) }]],
    ["a Map", new Map([[NAME, ID]])],
    ["a Map with bytes as names", new Map([[Buffer.from(NAME), ID]])],
    ["Apicurio's header", { "apicurio.value.contentId": hex("0000000000000007") }],
  ])("is found in %s", async (_, headers) => {
    const { decoder } = await withRegistry([stored(CRATE)]);
    expect(await decoder.decode(zigzag(3), { headers })).toEqual(decodedCrate(3));
  });

  it("is the key's own, for a key", async () => {
    const { decoder } = await withRegistry([stored(CRATE), stored("int", { id: 9 })]);
    const headers = { [NAME]: ID, __key_schema_id: OTHER };
    expect(await decoder.decode(zigzag(3), { headers, isKey: true })).toEqual({ json: "3", schemaId: 9 });
  });

  it("may be a GUID with Protobuf message indexes", async () => {
    const guid = "00112233-4455-6677-8899-aabbccddeeff";
    const { decoder } = await withRegistry([stored(PACKING, { guid })]);
    const headers = { [NAME]: hex(`01 ${guid.replaceAll("-", "")} 0202`) };
    expect(await decoder.decode(hex("0803"), { headers })).toEqual(decodedCrate(3, guid));
  });

  it.each([[{}], [[]], [null], [{ [NAME]: undefined }]])("is absent from %j", async (headers) => {
    const { decoder } = await withRegistry([stored(CRATE)]);
    expect(await decoder.decode(crate(3), { headers })).toEqual(decodedCrate(3));
  });

  it.each([
    ["a=b", "The headers are a string."],
    [["a=b"], "One of the headers is a string."],
    [{ [NAME]: 7 }, `The header ${NAME} is a number.`],
    [{ [NAME]: hex("00000000c8").toString() }, `The header ${NAME} was damaged by a conversion to text.`],
  ])("is not guessed from %j", async (headers, message) => {
    const decoder = await open(AVRO);
    expect(await rejection(decoder.decode(zigzag(3), { headers }))).toBe(`invalid-options: ${message}`);
  });
});

describe("with a schema's text", () => {
  it("reads framed and bare messages, in either order", async () => {
    const [framed, bare] = [
      [crate(3), decodedCrate(3)],
      [zigzag(4), { json: '{"kg":4}', schemaId: undefined }],
    ];
    for (const order of [
      [framed, bare, framed],
      [bare, framed, bare],
    ]) {
      const decoder = await open(AVRO);
      for (const [bytes, expected] of order) expect(await decoder.decode(bytes)).toEqual(expected);
    }
  });

  it("refuses a message that reads both ways, until the framing is given", async () => {
    const schema = JSON.stringify(record("Node", ...[..."abcde"].map((name) => field(name, "string"))));
    const message = hex("00 00 00 00 0a 0000000000");
    const read = async (framing) => (await open({ schema, format: "avro", framing })).decode(message);
    expect(await rejection(read("auto"))).toMatch(/^invalid-message: The framing is ambiguous/);
    expect((await read("confluent")).schemaId).toBe(10);
    expect(JSON.parse((await read("none")).json).e).toBe("\0".repeat(5));
  });

  it("takes a Protobuf type from the indexes, or from the option", async () => {
    const options = { schema: PACKING, format: "PROTOBUF" };
    expect(await (await open(options)).decode(hex(`${H} 0202 0803`))).toEqual(decodedCrate(3));
    expect((await (await open({ ...options, message: "Lid" })).decode(hex("0801"))).json).toBe('{"open":true}');
  });

  it("follows references", async () => {
    const text = proto3('import "money.proto"; message Order { Money unit_price = 1; }');
    const references = { "money.proto": proto3("message Money { int64 cents = 1; }") };
    const decoder = await open({ schema: { text, references }, format: "protobuf", protoNames: true });
    expect((await decoder.decode(hex("0a02 0805"))).json).toBe('{"unit_price":{"cents":"5"}}');
  });

  it("leaves the numbers of a JSON body as they are", async () => {
    const decoder = await open({ schema: "\ufeff{}", format: "json" });
    const body = Buffer.from('{ "n": 1.10000000000000000001 }');
    expect((await decoder.decode(Buffer.concat([hex(H), body]))).json).toBe('{"n":1.10000000000000000001}');
  });
});

describe("a rejection has a code, and leaves the decoder usable", () => {
  it.each([
    ["", /^invalid-message: The message is empty/],
    ["7b7d", /^invalid-message: The message is plain JSON/],
    [`${H} 80`, /^invalid-message: Crate.kg: The message ends early/],
    [`${H} 02 02`, /^invalid-message: 1 byte is left over/],
    ["0000000008 02", /^unknown-schema: .* no schema with the id 8/],
    ["00ffffffff 02", /^unknown-schema: .* no schema with the id -1/],
    ["c301 0102030405060708 02", /^unknown-schema: No registry finds a schema by its fingerprint/],
    ["0000000009 02", /^invalid-schema: Line 1 of schema 9 cannot be read/],
  ])("for the message %j", async (bytes, expected) => {
    const { decoder } = await withRegistry([stored(CRATE), stored({ type: "nothing" }, { id: 9 })]);
    for (const _ of ["cold", "warm"]) {
      expect(await rejection(decoder.decode(hex(bytes)))).toMatch(expected);
      expect(await decoder.decode(crate(3))).toEqual(decodedCrate(3));
    }
  });

  const LOAD = stored(record("Load", field("c", "Crate")), {
    references: [{ name: "Crate", subject: "crate", version: 1 }],
  });
  describe.each(["/schemas/ids/7", "/subjects/crate/versions/1"])("for a failed request for %s", (failing) => {
    it.each([
      [failure(40403), "unknown-schema"],
      [failure(40101), "registry-denied"],
      [failure(40301), "registry-denied"],
      [[403, "<html>"], "registry-denied"],
      [[503, "", { "retry-after": "60" }], "registry-unavailable"],
      [[200, "<html>"], "registry-unavailable"],
    ])("that is answered with %j", async (answer, code) => {
      let isFailing = true;
      const { url } = await listen(({ path }) =>
        isFailing && path === failing ? answer : [200, path.startsWith("/schemas") ? LOAD : stored(CRATE)],
      );
      const decoder = await open({ registry: url });
      expect(await rejection(decoder.decode(crate(3)))).toMatch(new RegExp(`^${code}: `));
      isFailing = false;
      expect((await decoder.decode(crate(3))).json).toBe('{"c":{"kg":3}}');
    });
  });

  it("for a registry that has gone down, whose cached schemas still work", async () => {
    const { url, stop } = await listen(() => [200, stored(CRATE)]);
    const decoder = await open({ registry: url });
    await decoder.decode(crate(1));
    stop();
    expect(await rejection(decoder.decode(crate(3, "0000000008")))).toMatch(/^registry-unavailable: .* be reached/);
    expect(await decoder.decode(crate(3))).toEqual(decodedCrate(3));
  });

  it("for an OAuth server that gives no token", async () => {
    const answers = [
      [401, { error: "invalid_client" }],
      [503, "", { "retry-after": "60" }],
      [200, { access_token: "t" }],
    ];
    const { url } = await listen(({ path }) => (path === "/token" ? answers.shift() : [200, stored(CRATE)]));
    const properties = [
      "credentials.source=OAUTHBEARER",
      `issuer.endpoint.url=${url}/token`,
      "client.id=id",
      "client.secret=secret",
    ];
    const folder = Folder.with({ "client.properties": properties.map((line) => `bearer.auth.${line}\n`).join("") });
    const decoder = await open({ registry: url, cwd: folder.path, clientConfig: "client.properties" });
    expect(await rejection(decoder.decode(crate(3)))).toMatch(/^registry-denied: The OAuth server/);
    expect(await rejection(decoder.decode(crate(3)))).toMatch(/^registry-unavailable: The OAuth server/);
    expect(await decoder.decode(crate(3))).toEqual(decodedCrate(3));
  });
});

describe("misuse", () => {
  const registry = "http://127.0.0.1:1";

  it.each([
    [undefined, /must be an object, not undefined/],
    [registry, /must be an object, not a string/],
    [{ env: { SCHEMA_REGISTRY_URL: registry } }, /neither registry nor schema/],
    [{ ...AVRO, registry }, /both registry and schema/],
    [{ schema: AVRO.schema }, /format is missing/],
    [{ ...AVRO, format: "thrift" }, /format cannot be thrift/],
    [{ schema: CRATE, format: "avro" }, /schema is not a schema's text/],
    [{ registry, format: "avro" }, /format goes with schema/],
    [{ registry, framing: "none" }, /the framing none has no id/],
    [{ registry, framing: "kafka" }, /framing cannot be kafka/],
    [{ registry, json: "pretty" }, /json cannot be pretty/],
    [{ registry, pasword: "x" }, /no option pasword. Did you mean password/],
    [{ registry, headers: { a: "b" } }, /headers must be a list/],
    [{ registry: new URL(registry) }, /registry must be a string/],
    [{ registry: "" }, /is empty/],
    [{ registry: "localhost:8081" }, /has no scheme/],
    [{ registry: "./no-such-folder" }, /neither a URL nor a folder/],
    [{ registry, user: "u", env: {} }, /a user, but no password/],
    [{ registry, caCert: "no-such.pem" }, /no-such.pem/],
    [{ ...AVRO, message: "Crate" }, /is not Protobuf/],
    [{ schema: PACKING, format: "protobuf", message: "Crat" }, /Did you mean Crate/],
    [{ schema: PACKING, format: "protobuf", readerSchema: AVRO.schema }, /Avro only/],
  ])("of the options %j", async (options, expected) => {
    const text = await rejection(createDecoder(options));
    expect(text).toMatch(/^invalid-options: /);
    expect(text).toMatch(expected);
  });

  it.each([
    [{ schema: '{\n"type": "nothing"}', format: "avro" }, "schema", 2],
    [{ schema: "", format: "avro" }, "schema", 1],
    [{ schema: "message {", format: "protobuf" }, "schema", 1],
    [{ schema: proto3("enum E { A = 0; }"), format: "protobuf" }, "schema", 1],
    [{ schema: "{\n\n]", format: "json" }, "schema", 3],
    [{ registry, readerSchema: "{" }, "readerSchema", 1],
  ])("of an invalid schema, %j", async (options, file, line) => {
    await expect(createDecoder(options)).rejects.toMatchObject({ code: "invalid-schema", place: { file, line } });
  });

  it.each([
    ["0000000007", "a string"],
    [{ value: crate(1) }, "an object"],
    [new ArrayBuffer(6), "an ArrayBuffer"],
  ])("of %j as the bytes", async (bytes, type) => {
    expect(await rejection((await open(AVRO)).decode(bytes))).toBe(`invalid-options: decode takes bytes, not ${type}.`);
  });

  it("of a closed decoder, which first finishes the calls that are under way", async () => {
    const { decoder } = await withRegistry([stored(CRATE)]);
    const pending = decoder.decode(crate(3));
    await Promise.all([decoder.close(), decoder.close()]);
    expect(await pending).toEqual(decodedCrate(3));
    expect(await rejection(decoder.decode(crate(3)))).toBe("decoder-closed: The decoder is closed.");
  });
});

describe("the library page", () => {
  const page = readFileSync("docs/library.md", "utf8");

  it("has a row for each error code", () => {
    const table = page.slice(page.indexOf("| `code` |")).split("\n\n")[0];
    expect(table.match(/(?<=^\| `)[a-z]+-[a-z]+/gm).sort()).toEqual([...ERROR_CODES].sort());
  });

  it("names every export", async () => {
    const names = Object.keys(await import("../../src/index.js"));
    expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
  });
});

it("a decoder takes a Protobuf edition", async () => {
  const decoder = await createDecoder({ format: "protobuf", schema: 'edition = "2023"; message A { int32 a = 1; }' });
  expect((await decoder.decode(Buffer.of(8, 0))).json).toBe('{"a":0}');
});
