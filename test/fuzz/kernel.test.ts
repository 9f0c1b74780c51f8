// The kernel must print what the transcoder prints, or decline. `isPrintedByKernel` and `onBothPaths` fail otherwise.
import { expect, it } from "vitest";
import * as avro from "../messages/avro-samples.js";
import { onBothPaths } from "../messages/kernel/support.js";
import * as protobuf from "../messages/protobuf-samples.js";
import { batch, bodyOf, decoded, hex, lengthPrefixed, PACKING, serve, stored } from "../messages/support.js";
import { fuzz, NUMBER_TOKENS, SEED, unlessRefused } from "./support.js";

const edits = ["cut", "remove", "repeat", "flip", "insert", "overwrite"];
const tokens = [...NUMBER_TOKENS, hex("8000"), hex("efbfbd"), hex("22"), hex("5c")];

async function* avroSeeds() {
  for (const { schema, messages } of avro.samples(SEED)) {
    const reader = schema.fields && { ...schema, fields: schema.fields.slice(1).reverse() };
    for (const options of [{}, { json: "avro" }, { reader }]) {
      const body = await bodyOf("avro", schema, options);
      yield* messages.map(({ bytes }) => ({ ...body, bytes, name: JSON.stringify({ schema, options }) }));
    }
  }
}

async function* protobufSeeds() {
  for await (const body of protobuf.samples(SEED))
    yield* body.written.map((bytes) => ({ ...body, bytes, name: body.schema }));
}

it.each([
  ["Avro", avroSeeds],
  ["Protobuf", protobufSeeds],
])("damaged bodies of random %s schemas", async (_, makeSeeds) => {
  const seeds = [];
  for await (const seed of makeSeeds()) if (seed.bytes.length > 4) seeds.push(seed);
  const seen = { printed: 0, declined: 0 };
  await fuzz({ seeds, tokens, edits, runs: 20_000 }, (bytes, { isPrintedByKernel }) => {
    seen[isPrintedByKernel(bytes) ? "printed" : "declined"]++;
  });
  expect(Math.min(seen.printed, seen.declined)).toBeGreaterThan(500);
});

const MESSAGES = [
  "0000000007 c09a0c",
  "0000000008 00 0a0161",
  "0000000008 0202 08ff01",
  "0000000008 040200 0801",
  "000000000000000008 070a054372617465 0805",
  `0300${"ab".repeat(16)} 02 0805`,
  "0805",
];

it.each([
  ["a registry", { schemas: [stored("long"), stored(PACKING, { id: 8 })] }],
  ["one Protobuf schema", { files: { "s.proto": PACKING }, schema: "s.proto" }],
  ["one Protobuf type", { files: { "s.proto": PACKING }, schema: "s.proto", message: "Crate" }],
  ["one Avro schema", { files: { "s.avsc": '"long"' }, schema: "s.avsc" }],
])("a damaged message among intact ones, read with %s", async (_, { schemas, ...options }) => {
  const registry = schemas && (await serve(schemas)).url;
  const seeds = MESSAGES.map((name) => ({ name, bytes: hex(name) }));
  let total = 0;
  await fuzz({ seeds, tokens, edits, runs: 80 }, async (bytes, seed) => {
    // Each of the two must get the chance to teach the kernel a prefix that the other starts with.
    const values = bytes.length % 2 ? [bytes, seed.bytes, bytes, seed.bytes] : [seed.bytes, bytes, seed.bytes, bytes];
    const input = seed.bytes.length % 2 ? batch(0, values) : lengthPrefixed(...values);
    const { printed } = await onBothPaths(() =>
      unlessRefused(() => decoded(input, { ...options, registry, trustBytes: true })),
    );
    total += printed;
  });
  expect(total).toBeGreaterThan(0);
});
