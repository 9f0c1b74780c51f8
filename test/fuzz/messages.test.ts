import { cpSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { decode, explainMessages, infer, replay } from "../../src/index.js";
import { crc32c } from "../../src/messages/inputs/crc.js";
import { BYTES, DUMPS, dumpLog, EXPORTS, HIVE, LITERALS, latin, schemas } from "../messages/input-samples.js";
import { onBothPaths } from "../messages/kernel/support.js";
import { CASES, optionsOf, cwd as RECORDINGS, read, SCHEMAS } from "../messages/recorded.js";
import { collect, hex, serve } from "../messages/support.js";
import { Folder } from "../support/folder.js";
import { fuzz, NUMBER_TOKENS as tokens, unlessRefused } from "./support.js";

const named = (pattern) =>
  CASES.filter(({ input }) => pattern.test(input)).map(({ name, args, input }) => ({ name, args, bytes: read(input) }));

/** Messages that a file holds in hex, as the bytes themselves. */
const messages = named(/\.hex$/).flatMap(({ name, args, bytes }) =>
  [...bytes.toString().matchAll(/^(?:[\da-f]{2})+$/gm)].map(([line]) => ({
    name,
    args: [...args, "--input", "raw"],
    bytes: hex(line),
  })),
);

/** A wrong checksum would keep every edit from the parsers behind it. */
function withChecksums(segment) {
  const bytes = Buffer.from(segment);
  for (let at = 0, end = 0; at + 61 <= bytes.length; at = end) {
    end = at + 12 + bytes.readUInt32BE(at + 8);
    bytes.writeUInt32BE(crc32c(bytes.subarray(at + 21, end)), at + 17);
  }
  return bytes;
}

it.each([
  ["message", messages, Buffer.from],
  ["segment", named(/\.log$/), withChecksums],
  ["container", named(/\.avro$/), Buffer.from],
  ["dump", named(/\.(bin|json|hex|base64)$/), Buffer.from],
])("a damaged %s gives JSON, failures or a refusal", async (_, seeds, mend) => {
  const { url } = await serve(SCHEMAS);
  // Outside this repository, so that the thousands of calls do not each start git.
  const { path: cwd } = Folder.with();
  cpSync(RECORDINGS, cwd, { recursive: true });
  const seen = { lines: 0, failures: 0 };
  await fuzz({ seeds, tokens, runs: 200 }, async (bytes, { args }) => {
    const options = { ...optionsOf(args), cwd, registry: url, files: ["-"], stdin: [mend(bytes)] };
    const { lines = [], failures = [] } = await onBothPaths(() => unlessRefused(() => collect(decode(options))));
    for (const line of lines) JSON.parse(line);
    seen.lines += lines.length;
    seen.failures += failures.length;

    await unlessRefused(async () => {
      for await (const _ of explainMessages(options));
    });
    await unlessRefused(() =>
      replay({ ...options, writerSchema: options.schema, schema: "schemas/order-reader.avsc" }),
    );
  });
  expect(Math.min(seen.lines, seen.failures)).toBeGreaterThan(0);
});

const TEXT_TOKENS = [
  "\t",
  "\n",
  "\r",
  "\0",
  "*\n",
  "\\",
  "\\x",
  '"',
  "'",
  "[",
  "]",
  "{}",
  "null",
  "...",
  "|",
  "  ",
  "-1",
  "1e999",
  "ffffffff",
  "key=",
  "Offset:1\t",
];
const seedsOf = (texts) => Object.entries(texts).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
const columns = (labels, value) => Buffer.concat([0, 1].flatMap(() => [latin(labels), value, latin("\n")]));
const COMB = hex("0000000002 00 0a0161 120162");

it.each([
  ["pasted", seedsOf({ ...LITERALS, ...DUMPS })],
  [
    "console",
    seedsOf({
      labelled: columns("Offset:1\ta:b\tk\t", BYTES),
      keyed: columns("k\t", COMB),
      headed: columns("NO_HEADERS\tk\t", COMB),
      log: dumpLog("\0\0\0\0\x03\0", 6),
    }),
  ],
  ["export", seedsOf(EXPORTS)],
  ["delimited", seedsOf({ two: Buffer.concat([hex("14"), BYTES, hex("14"), BYTES]) })],
  [
    "raw",
    seedsOf({
      gzip: Buffer.concat([gzipSync(BYTES), gzipSync(BYTES)]),
      padded: Buffer.concat([BYTES, Buffer.alloc(20), BYTES]),
    }),
  ],
])("damaged %s input gives JSON, failures or a refusal, detected or named", async (named, seeds) => {
  const { url } = await serve(schemas);
  const { path: cwd } = Folder.with({ "hive.avsc": JSON.stringify(HIVE) });
  const seen = { lines: 0, failures: 0 };
  await fuzz({ seeds, tokens: [...TEXT_TOKENS, ...tokens], runs: 150 }, async (bytes) => {
    const common = { ...optionsOf([]), cwd, registry: url, stdin: [bytes.subarray(0, 9), bytes.subarray(9)] };
    for (const options of [{ envelope: true }, { input: named }, { schema: "hive.avsc" }]) {
      const { lines = [], failures = [] } =
        (await unlessRefused(() => collect(decode({ ...common, ...options })))) ?? {};
      for (const line of lines) JSON.parse(line);
      seen.lines += lines.length;
      seen.failures += failures.length;
    }
    await unlessRefused(() => replay({ ...common, schema: "hive.avsc" }));
  });
  expect(Math.min(seen.lines, seen.failures)).toBeGreaterThan(0);
});

it.each(["avro", "protobuf", "json"])("damaged samples give a %s schema or a refusal", async (to) => {
  const seeds = [{ name: "pizza orders", bytes: readFileSync("docs/guides/pizza-orders.jsonl").subarray(0, 2000) }];
  const words = ['"__proto__"', '"constructor"', '""', '"1 é"', "null", "[]", "[[1]]", "{}", "1e999", "-0", "\n"];
  let schemas = 0;
  await fuzz({ seeds, tokens: words, runs: 60 }, async (bytes) => {
    if ((await unlessRefused(() => infer({ ...optionsOf([]), to, stdin: [bytes] })))?.schema) schemas++;
  });
  expect(schemas).toBeGreaterThan(0);
});
