import fc from "fast-check";
import protobuf from "protobufjs";
import { expect, it } from "vitest";
import { bodyOf } from "./support.js";

const wide = (signed) => (signed ? fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n) : fc.bigInt(0n, 2n ** 64n - 1n));
const long = (signed) => fc.oneof(wide(signed), fc.nat(300), fc.maxSafeNat()).map(String);
const unsigned = fc.oneof(fc.nat(2), fc.nat(2 ** 32 - 1));
const signed = fc.oneof(fc.nat(2), fc.integer());

/** Values as protobufjs and ProtoJSON both spell them. The floats are ones that print as they are. */
const KEYS = {
  int32: signed,
  sint32: signed,
  sfixed32: signed,
  uint32: unsigned,
  fixed32: unsigned,
  int64: long(true),
  sint64: long(true),
  sfixed64: long(true),
  uint64: long(false),
  fixed64: long(false),
  string: fc.string({ unit: "binary" }).map((text) => text.replaceAll("\ufeff", "")),
};
const VALUES = {
  ...KEYS,
  bool: fc.boolean(),
  float: fc.integer({ min: -9999, max: 9999 }).map((n) => n / 4),
  double: fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
  bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes).toString("base64")),
  Colour: fc.constantFrom("NONE", "RED", "BLACK"),
};

const fields = fc.uniqueArray(
  fc.record({
    number: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 20000, max: 2 ** 28 - 1 })),
    type: fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...Object.keys(VALUES)) }, fc.constantFrom("Root", "Part")),
    label: fc.constantFrom("", "", "optional", "repeated", "unpacked", "map", "oneof"),
    key: fc.constantFrom("int32", "uint32", "sint32", "string"),
  }),
  { selector: ({ number }) => number, maxLength: 8 },
);

function declare(name, list) {
  const line = ({ number, type, label, key }) => {
    const start =
      { map: `map<${key}, ${type}>`, oneof: type, unpacked: `repeated ${type}` }[label] ?? `${label} ${type}`;
    return `${start} f${number} = ${number}${label === "unpacked" ? " [packed = false]" : ""};`;
  };
  const [choices, others] = [true, false].map((wanted) =>
    list
      .filter(({ label }) => (label === "oneof") === wanted)
      .map(line)
      .join(" "),
  );
  return `message ${name} { ${others} ${choices && `oneof choice { ${choices} }`} }`;
}

function valuesOf(messages, name, depth = 0) {
  if (VALUES[name]) return VALUES[name];
  const list = depth > 2 ? [] : messages[name];
  const members = list.map(({ number, type, label, key }) => {
    const value = valuesOf(messages, type, depth + 1);
    const keys = KEYS[key].map((each) => (key === "string" ? `k${each}` : String(each)));
    const many = label === "map" ? fc.dictionary(keys, value, { maxKeys: 3 }) : fc.array(value, { maxLength: 3 });
    return [`f${number}`, ["map", "repeated", "unpacked"].includes(label) ? many : value];
  });
  const choices = list.filter(({ label }) => label === "oneof").map(({ number }) => `f${number}`);
  return fc.record(Object.fromEntries(members), { requiredKeys: [] }).map((value) => {
    const surplus = choices.filter((choice) => choice in value).slice(1);
    return Object.fromEntries(Object.entries(value).filter(([key]) => !surplus.includes(key)));
  });
}

async function* samples(seed) {
  for (const [index, messages] of fc
    .sample(fc.record({ Root: fields, Part: fields }), { seed, numRuns: 200 })
    .entries()) {
    const schema = `syntax = "proto3"; enum Colour { NONE = 0; RED = 1; BLACK = -1; } ${declare("Root", messages.Root)} ${declare("Part", messages.Part)}`;
    const type = protobuf.parse(schema).root.lookupType("Root");
    const values = fc.sample(valuesOf(messages, "Root"), { seed: index, numRuns: 6 });
    yield {
      ...(await bodyOf("protobuf", schema)),
      written: values.map((value) => Buffer.from(type.encode(type.fromObject(value)).finish())),
      theirs: (bytes) =>
        JSON.parse(JSON.stringify(type.toObject(type.decode(bytes), { longs: String, enums: String, bytes: String }))),
    };
  }
}

it("prints what protobufjs reads", async () => {
  for await (const { read, written, theirs } of samples(1)) {
    for (const bytes of written) expect(JSON.parse(read(bytes).json)).toEqual(theirs(bytes));
  }
});

it("merges two messages that are joined, as protobufjs does", async () => {
  for await (const { read, written, theirs } of samples(2)) {
    for (const [index, bytes] of written.entries()) {
      const joined = Buffer.concat([bytes, written.at(index - 1), bytes.subarray(0, index % 2 ? 0 : undefined)]);
      const { json } = read(joined);
      expect(JSON.parse(json)).toEqual(theirs(joined));
      // A repeated key would make the text longer than that of the parsed value.
      expect(json.length).toBe(JSON.stringify(JSON.parse(json)).length);
    }
  }
});

it("encodes what it prints to bytes that protobufjs reads as the same message", async () => {
  for await (const { read, write, written, theirs } of samples(3)) {
    for (const bytes of written) {
      const again = write(read(bytes).json);
      expect(theirs(again)).toEqual(theirs(bytes));
      expect(write(read(again).json)).toEqual(again);
    }
  }
});

it("gives JSON or a fault for any truncation or corruption", async () => {
  let faults = 0;
  for await (const { read, written } of samples(4)) {
    for (const bytes of written.slice(0, 2)) {
      for (let at = 0; at < Math.min(bytes.length, 60); at++) {
        const changed = [0xff, 0x0b, bytes[at] ^ 1, bytes[at] ^ 8].map((byte) =>
          Buffer.from(bytes).fill(byte, at, at + 1),
        );
        for (const { json, fault } of [bytes.subarray(0, at), ...changed].map(read)) {
          if (fault) faults++;
          else JSON.parse(json);
        }
      }
    }
  }
  expect(faults).toBeGreaterThan(1000);
});
