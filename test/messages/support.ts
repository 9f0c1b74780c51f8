import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { loadCodec } from "../../src/formats/codecs.js";
import { readBody } from "../../src/formats/shared/wire/body.js";
import { Writer } from "../../src/formats/shared/wire/writer.js";
import { decode, encode } from "../../src/index.js";
import { crc32c } from "../../src/messages/inputs/crc.js";
import { parseJson } from "../../src/text/json-parse.js";
import { ENV, Folder } from "../support/folder.js";
import { compareWithKernel } from "./kernel/support.js";

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** Confluent's prefix for the id 7. */
export const H = "0000000007";

export const PACKING =
  'syntax = "proto3"; message Pallet { string tag = 1; } message Crate { int32 kg = 1; message Lid { bool open = 1; } }';

/** A read-only registry on a loopback port, which lives as long as the test. */
export async function serve(schemas) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.split("?")[0]);
    requests.push(path);
    const found = schemas.findLast(({ id, guid, subject, version }) =>
      [
        `/schemas/ids/${id}`,
        `/schemas/guids/${guid}`,
        `/subjects/${subject}/versions/${version}`,
        `/subjects/${subject}/versions/latest`,
      ].includes(path),
    );
    response.writeHead(found ? 200 : 404, { "Content-Type": "application/vnd.schemaregistry.v1+json" });
    response.end(
      JSON.stringify(found ?? { error_code: path.startsWith("/schemas") ? 40403 : 40401, message: "Not found" }),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** A schema as a registry lists it, under the id 7 unless told otherwise. */
export function stored(schema, more = {}) {
  const isProtobuf = typeof schema === "string" && schema.includes("message ");
  const text = isProtobuf ? schema : JSON.stringify(schema);
  return {
    id: 7,
    subject: "crates-value",
    version: 1,
    schemaType: isProtobuf ? "PROTOBUF" : "AVRO",
    schema: text,
    ...more,
  };
}

export async function collect(events) {
  const [pieces, failures, notes] = [[], [], []];
  for await (const event of events) {
    if (event.kind === "output") pieces.push(event.bytes);
    else if (event.kind === "failure") failures.push(event);
    else notes.push(event.text);
  }
  const bytes = Buffer.concat(pieces);
  return {
    bytes,
    lines: bytes.toString().split("\n").slice(0, -1),
    failures,
    reasons: failures.map(({ reason }) => reason),
    notes,
  };
}

/** `schemas` go into a registry, and `files` into the working directory. `paths` are read in place of `input`. */
async function run(command, input, { schemas, files, paths, ...options }) {
  const registry = schemas && (await serve(schemas)).url;
  const stdin = [input].flat().map((piece) => Buffer.from(piece));
  return collect(command({ cwd: Folder.with(files).path, env: ENV, registry, stdin, files: paths, ...options }));
}

export const decoded = (input, options = {}) => run(decode, input, options);
export const encoded = (input, options = {}) => run(encode, input, options);

/**
 * The body type of a schema by itself, with both of its directions as functions. `read` also checks that the kernel
 * prints the same or declines, and `isPrintedByKernel` says which.
 */
export async function bodyOf(format, schema, { reader, message = "Root", ...options } = {}) {
  const load = (text) => {
    const source = {
      path: "schema",
      text: typeof text === "string" && format === "protobuf" ? text : JSON.stringify(text),
      quirks: [],
    };
    return loadCodec({ format, bundle: [{ source, imports: new Map() }] }, { encoding: true, ...options });
  };
  const codec = await load(schema);
  const type = reader
    ? (await load(reader)).resolveFrom(codec)({ framing: "none", start: 0 }).type
    : codec.bodyType(message);
  return {
    read(bytes) {
      compareWithKernel(type, bytes);
      return readBody(type, bytes);
    },
    isPrintedByKernel: (bytes) => compareWithKernel(type, bytes),
    write(text, warn = undefined) {
      const out = new Writer();
      type.encode(parseJson({ path: "", text, quirks: [] }, { comments: false, textAfterRoot: false }), out, warn);
      return out.cut(0);
    },
  };
}

/** JSON in which no number has passed through a double: each is `{ "#": literal }`. */
export const exactly = (text) =>
  JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => (token[0] === '"' ? token : `{"#":"${token}"}`)),
  );

export function zigzag(...numbers) {
  const out = new Writer();
  for (const number of numbers) out.zigzag(number);
  return out.cut(0);
}

export const sized = (bytes) => Buffer.concat([zigzag(bytes.length), Buffer.from(bytes)]);

export function lengthPrefixed(...messages) {
  const length = (message) => hex(((message?.length ?? -1) >>> 0).toString(16).padStart(8, "0"));
  return Buffer.concat(messages.flatMap((message) => [length(message), message ?? hex("")]));
}

/** A record batch of a log segment. `compress` gets its records. */
export function batch(
  offset,
  values,
  { attributes = 0, producer = -1, key, headers = {}, compress = (bytes) => bytes } = {},
) {
  const pairs = Object.entries(headers).map(([name, value]) => Buffer.concat([sized(name), sized(value)]));
  const record = (value, index) =>
    sized(
      Buffer.concat([zigzag(0, 0, index), key ? sized(key) : zigzag(-1), sized(value), zigzag(pairs.length), ...pairs]),
    );
  const bytes = Buffer.concat([Buffer.alloc(61), compress(Buffer.concat(values.map(record)))]);
  bytes.writeBigInt64BE(BigInt(offset));
  bytes.writeInt32BE(bytes.length - 12, 8);
  bytes[16] = 2;
  bytes.writeInt16BE(attributes, 21);
  bytes.writeInt32BE(values.length - 1, 23);
  bytes.writeBigInt64BE(BigInt(producer), 43);
  bytes.writeInt32BE(values.length, 57);
  bytes.writeUInt32BE(crc32c(bytes.subarray(21)), 17);
  return bytes;
}
