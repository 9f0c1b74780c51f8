import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { reflected } from "../../src/formats/protobuf/schema/descriptor/descriptor-proto.js";
import { decoded, H, hex, PACKING } from "./support.js";

const field = (name, number, type, more = {}) => ({
  name,
  number,
  label: "LABEL_OPTIONAL",
  ...(type.startsWith(".") ? { type: "TYPE_MESSAGE", typeName: type } : { type: `TYPE_${type}` }),
  ...more,
});
const file = (name, messages, more = {}) => ({
  name,
  package: name.split("/")[0],
  syntax: "proto3",
  messageType: Object.entries(messages).map(([message, fields]) => ({ name: message, field: fields })),
  ...more,
});
const toSet = (...files) => {
  const type = reflected("FileDescriptorSet");
  return Buffer.from(type.encode(type.fromObject({ file: files })).finish());
};

const MONEY = file("common/money.proto", { Money: [field("cents", 1, "INT32")] });
const ORDER = file(
  "shop/order.proto",
  {
    Order: [field("order_id", 1, "INT32", { jsonName: "ID" }), field("total", 2, ".common.Money")],
    Refund: [field("amount", 1, "INT32")],
  },
  { dependency: [MONEY.name] },
);
const PARCEL = file("post/parcel.proto", { Parcel: [field("kg", 1, "INT32")], Refund: [] });
const ALL = toSet(MONEY, ORDER, PARCEL);

const read = (set, options = {}, bytes = "08 01") =>
  decoded(hex(bytes), { files: { "set.bin": set }, schema: "set.bin", framing: "none", ...options });

it.each([
  ["binary", toSet(MONEY, ORDER)],
  ["gzip", gzipSync(toSet(MONEY, ORDER))],
  ["JSON", JSON.stringify({ file: [MONEY, ORDER] })],
])("reads a set in %s, from the file that no other imports", async (_, set) => {
  const { lines } = await read(set, { framing: "confluent" }, `${H} 00 08 01 12 02 08 05`);
  expect(lines).toEqual(['{"ID":1,"total":{"cents":5}}']);
});

it.each([
  [{ message: "Parcel" }, '{"kg":1}'],
  [{ schema: "set.bin#shop.Refund" }, '{"amount":1}'],
  [{ schema: "set.bin#common/money.proto" }, '{"cents":1}'],
  [{ schema: "set.bin#order.proto", message: "Refund" }, '{"amount":1}'],
])("picks a schema by %j", async (options, json) => {
  expect(await read(ALL, options)).toMatchObject({ lines: [json], notes: [] });
});

it.each([
  [ALL, {}, "set.bin holds several schemas: shop/order.proto and post/parcel.proto."],
  [ALL, { message: "Refund" }, "In set.bin, Refund could be shop.Refund or post.Refund."],
  [ALL, { schema: "set.bin#Ordr" }, "set.bin has no message Ordr. Did you mean Order?"],
  [ALL, { schema: "set.bin#x.proto" }, "set.bin has no file x.proto."],
  [gzipSync(ALL).subarray(0, 40), {}, "set.bin is damaged"],
  [ALL.subarray(0, 90), {}, "set.bin starts like a descriptor set, but is cut short"],
  [toSet({ ...MONEY, syntax: "editions", edition: "EDITION_2026" }), {}, 'The edition "2026" is unknown.'],
])("refuses a set that gives no one schema: %#", async (set, options, message) => {
  await expect(read(set, options)).rejects.toThrow(message);
});

it("names the flag that includes a missing import", async () => {
  await expect(read(toSet(ORDER))).rejects.toMatchObject({
    message: "set.bin lacks the imported common/money.proto, and so the type common.Money.",
    fix: expect.stringContaining("--include_imports"),
  });
});

it("does without an import that is built in or declares only options", async () => {
  const dependency = ["google/protobuf/duration.proto", "buf/validate/validate.proto"];
  const set = toSet(file("a/a.proto", { A: [field("wait", 1, ".google.protobuf.Duration")] }, { dependency }));
  expect((await read(set, {}, "0a 02 08 02")).lines).toEqual(['{"wait":"2s"}']);
});

it("keeps an edition's features", async () => {
  const fields = [
    field("a", 1, "INT32"),
    field("b", 2, ".a.A", { options: { features: { messageEncoding: "DELIMITED" } } }),
  ];
  const more = { syntax: "editions", edition: "EDITION_2023", options: { features: { fieldPresence: "IMPLICIT" } } };
  expect((await read(toSet(file("a/a.proto", { A: fields }, more)), {}, "08 00 13 14")).lines).toEqual(['{"b":{}}']);
});

it("takes a message type after the name of a .proto file", async () => {
  const options = { files: { "packing.proto": `\n\n\n${PACKING}` }, framing: "none" };
  expect((await decoded(hex("08 01"), { ...options, schema: "packing.proto#Lid" })).lines).toEqual(['{"open":true}']);
  await expect(decoded(hex("08 01"), { ...options, schema: "packing.proto#Lad" })).rejects.toThrow("no message Lad");
});

it("reads or refuses a set with any one byte damaged, and never crashes", async () => {
  const set = toSet(MONEY, ORDER);
  const outcomes = new Set();
  for (const at of set.keys()) {
    for (const mask of [0x01, 0x08, 0x80]) {
      const damaged = Buffer.from(set.with(at, set[at] ^ mask));
      outcomes.add(
        await read(damaged).then(
          () => "read",
          (error) => (error.name === "SchemaproofError" ? "refused" : error.stack),
        ),
      );
    }
  }
  expect(outcomes).toEqual(new Set(["read", "refused"]));
});

it("takes candidates from a set in a folder, and tries a bare body as each message", async () => {
  const note = 'syntax = "proto3"; message Note { string text = 7; } message Flag { bool on = 8; }';
  const inFolder = (files, bytes) => decoded(hex(bytes), { files, schema: "all", framing: "none" });
  const files = { "all/set.desc": ALL, "all/note.proto": note, "all/dump.pb": hex("0801") };
  expect(await inFolder(files, "12 02 08 05")).toMatchObject({
    lines: ['{"total":{"cents":5}}'],
    notes: [expect.stringContaining("all/set.desc#shop/order.proto (shop.Order)")],
  });
  expect((await inFolder(files, "40 01")).lines).toEqual(['{"on":true}']);
  expect((await inFolder(files, "08 01")).reasons).toEqual([expect.stringContaining("--schema and --message")]);

  const source = 'syntax = "proto3"; package common; message Money { int32 cents = 1; }';
  const both = { "all/set.binpb": toSet(MONEY), "all/money.proto": source };
  expect((await inFolder(both, "08 01")).lines).toEqual(['{"cents":1}']);
});
