import { expect, it } from "vitest";
import { field, proto3, record } from "../support/schemas.js";
import { findingsOf } from "./support.js";

const crate = (...fields) => record("Crate", ...fields);
const holding = (...types) => types.map((type) => crate(field("x", type)));
const decimal = (precision, scale) => ({ type: "bytes", logicalType: "decimal", precision, scale });
const timestamp = (unit) => ({ type: "long", logicalType: `timestamp-${unit}` });
const debezium = (name) => ["null", { type: "long", "connect.name": `io.debezium.time.${name}` }];
const crates = (...bodies) => bodies.map((body) => proto3(`message Crate { ${body} }`));
const STRING = { type: "string" };

it("a decimal's new scale shows the same bytes as another amount", async () => {
  expect((await findingsOf("avro", [decimal(9, 2), decimal(9, 4)]))[0].example).toEqual({
    json: '"12.34"',
    hex: "0404d2",
    outcome: 'New consumers read (root), "12.34", as "0.1234".',
  });
});

it.each([
  [
    "avro",
    holding(timestamp("millis"), timestamp("micros")),
    'read Crate.x, "2026-01-31T13:05:00.000Z", as "1970-01-21T11:37:44.700000Z"',
  ],
  [
    "avro",
    holding(debezium("Timestamp"), debezium("MicroTimestamp")),
    "read Crate.x, 1769864700000, which stands for 2026-01-31T13:05:00.000Z, as 1970-01-21T11:37:44.700Z",
  ],
  ["avro", holding("long", "double"), "read Crate.x, 9007199254740993, as 9007199254740992"],
  ["avro", holding(decimal(6, 2), decimal(4, 2)), 'read Crate.x, "9999.99", which has more than their 4 digits'],
  ["avro", holding("string", { ...STRING, logicalType: "uuid" }), 'read Crate.x, "a", which is not a UUID'],
  [
    "avro",
    [crate(field("mail", "string")), crate(field("email", "string", { default: "a" }))],
    'drop mail, "b", and read Crate.email as "a"',
  ],
  [
    "avro",
    [crate(), ...["EUR", "USD"].map((code) => crate(field("x", "string", { default: code })))],
    'read Crate.x, which the message lacks, as "USD"',
  ],
  [
    "protobuf",
    crates("int32 kg = 1; int32 price = 2;", "int32 kg = 1;", "int32 kg = 1; int32 shelf = 2;"),
    "read Crate.price, 1, as shelf, 1",
  ],
  ["protobuf", crates("int64 n = 1;", "int32 n = 1;"), "read Crate.n, 4294967297, as 1"],
  ["protobuf", crates("bytes b = 1;", "string b = 1;"), "fail at Crate.b: it is not UTF-8"],
  [
    "protobuf",
    crates("enum S { NEW = 0; PAID = 1; } S s = 1;", "enum S { NEW = 0; VOID = 1; PAID = 2; } S s = 1;"),
    "read Crate.s, PAID, as VOID",
  ],
  [
    "protobuf",
    [1, 2].map((n) => `message Crate { optional int32 n = 1 [default = ${n}]; }`),
    "read Crate.n, unset and so 1, as 2",
  ],
  [
    "json",
    ["date", "date-time"].map((format) => ({ ...STRING, format })),
    'that check formats reject it: the message must match format "date-time"',
  ],
  [
    "json",
    [{ oneOf: [STRING] }, { oneOf: [STRING, { ...STRING, maxLength: 4 }] }],
    "reject it: the message fits more than one branch of oneOf",
  ],
])("a risky %s change shows its harm (%#)", async (format, versions, outcome) => {
  const findings = await findingsOf(format, versions);
  expect(findings).toMatchObject([{ severity: "risky", example: { outcome: `New consumers ${outcome}.` } }]);
});

it("a misreading says so where another finding stops the whole message", async () => {
  const versions = [crate(field("x", decimal(9, 2))), crate(field("x", decimal(9, 4)), field("y", "int"))];
  const [, risky] = await findingsOf("avro", versions);
  expect(risky.example.outcome).toMatch(/as "0.1234"\. For now, another finding keeps them from reading/);
});
