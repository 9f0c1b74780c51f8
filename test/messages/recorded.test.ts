import { describe, expect, it } from "vitest";
import { decode, encode } from "../../src/index.js";
import { ENV } from "../support/folder.js";
import { CASES, cwd, optionsOf, read, SCHEMAS } from "./recorded.js";
import { collect, exactly, serve } from "./support.js";

/** Integers are compared digit for digit, and the expected side says which numbers are not integers. */
function like(expected, actual) {
  if (typeof actual !== "object" || actual === null || !expected) return actual;
  if (/[.eE]/.test(expected["#"] ?? "") && Object.is(Number(expected["#"]), Number(actual["#"]))) return expected;
  if (Array.isArray(actual)) return actual.map((item, index) => like(expected[index], item));
  return Object.fromEntries(Object.entries(actual).map(([key, value]) => [key, like(expected[key], value)]));
}

describe.each(CASES)("$name", ({ args, input, expected, exit, stderr }) => {
  it("decodes to what was written", async () => {
    const options = optionsOf([...args, input]);
    const { lines, reasons, notes } = await collect(decode({ ...options, registry: (await serve(SCHEMAS)).url }));
    const wanted = read(expected).toString().split("\n").slice(0, -1).map(exactly);
    expect(like(wanted, lines.map(exactly))).toEqual(wanted);
    expect(Math.sign(reasons.length)).toBe(exit);
    if (stderr) expect([...reasons, ...notes, ""].join("\n")).toMatch(new RegExp(stderr, "i"));
  });

  it("gives the same lines however its bytes arrive", async () => {
    const options = { ...optionsOf(args), registry: (await serve(SCHEMAS)).url, files: ["-"] };
    const bytes = read(input);
    const whole = await collect(decode({ ...options, stdin: [bytes] }));
    const singly = await collect(decode({ ...options, stdin: Array.from(bytes, (byte) => Buffer.of(byte)) }));
    expect(singly.lines).toEqual(whole.lines);
    expect(singly.failures.length).toBe(whole.failures.length);
  });
});

const UNAMBIGUOUS = [
  "avro-primitives.hex",
  "avro-dates-and-times.hex",
  "avro-times-out-of-range.hex",
  "avro-other-logical-types.hex",
  "avro-top-level-types.hex",
  "avro-decimals.base64",
  "avro-recursion.base64",
  "protobuf-scalars.hex",
  "protobuf-well-known-types.hex",
  "protobuf-proto2-defaults-and-groups.hex",
  "protobuf-imports-by-reference.hex",
  "protobuf-built-in-imports.hex",
];

it.each(UNAMBIGUOUS)("encode gives back the official client's bytes of %s", async (name) => {
  const options = { cwd, env: ENV, registry: (await serve(SCHEMAS)).url };
  for (const line of read(`inputs/${name}`).toString().trim().split("\n")) {
    const message = Buffer.from(line, name.split(".")[1]);
    const json = await collect(decode({ ...options, stdin: [message], input: "raw" }));
    const { bytes, reasons } = await collect(encode({ ...options, stdin: [json.bytes], id: message.readInt32BE(1) }));
    expect(reasons).toEqual([]);
    expect(bytes.toString("hex")).toBe(message.toString("hex"));
  }
});
