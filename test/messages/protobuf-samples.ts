// Random Protobuf schemas, with messages that protobufjs writes.
import fc from "fast-check";
import protobuf from "protobufjs";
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

export async function* samples(seed) {
  for (const [index, messages] of fc
    .sample(fc.record({ Root: fields, Part: fields }), { seed, numRuns: 200 })
    .entries()) {
    const schema = `syntax = "proto3"; enum Colour { NONE = 0; RED = 1; BLACK = -1; } ${declare("Root", messages.Root)} ${declare("Part", messages.Part)}`;
    const type = protobuf.parse(schema).root.lookupType("Root");
    const values = fc.sample(valuesOf(messages, "Root"), { seed: index, numRuns: 6 });
    yield {
      schema,
      ...(await bodyOf("protobuf", schema)),
      written: values.map((value) => Buffer.from(type.encode(type.fromObject(value)).finish())),
      theirs: (bytes) =>
        JSON.parse(JSON.stringify(type.toObject(type.decode(bytes), { longs: String, enums: String, bytes: String }))),
    };
  }
}
