import { expect, it } from "vitest";
import { field, proto3, record } from "../support/schemas.js";
import { avro, between, distinct, json, misfits, protobuf } from "./support.js";

const LAST_YEAR = [Date.UTC(2025, 0, 1), Date.UTC(2026, 0, 1)];

it.each([
  ["email", "string", /^[a-z._\d]+@example\.(com|org|net)$/],
  ["billingEmailAddress", "string", /@example\./],
  ["email_id", "string", /^ema-\d+$/],
  ["id", "string", /^hiv-\d+$/],
  ["firstname", "string", /^[A-Z][\w'-]+$/],
  ["phone_number", "string", /^\+1\d{3}55501\d\d$/],
  ["country_code", "string", /^[A-Z]{2}$/],
  ["currency", "string", /^[A-Z]{3}$/],
  ["imageURL", "string", /^https:\/\/example\.(com|org|net)\//],
  ["client_ip", "string", /^(192\.0\.2|198\.51\.100|203\.0\.113)\.\d+$/],
  ["ipv6", "string", /^2001:db8:/],
  ["sku", "string", /^[A-Z]{3}-\d{4}$/],
  ["price_usd", "string", /^\d+(\.\d\d?)?$/],
  ["note", "string", /^[A-Z].* .*\.$/],
  ["at_risk", "string", /^[a-z]+$/],
  ["created_at", "string", /^2025-\d\d-\d\dT[\d:.]+Z$/],
  ["created_at", "long", between(...LAST_YEAR)],
  ["created_at", "int", between(...LAST_YEAR.map((time) => time / 1000))],
  ["time_unix_nano", "long", between(...LAST_YEAR.map((time) => time * 1e6))],
  ["birth_date", "string", /^(19[4-9]|200)\d-\d\d-\d\d$/],
  ["response_time_ms", "long", between(1, 10_000)],
  ["age", "int", between(18, 80)],
  ["quantity", "int", between(1, 12)],
  ["grams", "long", between(50, 50_000)],
  ["lat", "double", between(-90, 90)],
  ["longitude", "float", between(-180, 180)],
])("%s as %s gets varied values of its kind", async (name, type, test) => {
  const values = (await avro(record("Hive", field(name, type)))).map((hive) => hive[name]);
  expect(misfits(values, test)).toEqual([]);
  expect(distinct(values).length).toBeGreaterThan(5);
});

it("reads a name together with that of its owner, and beside its siblings", async () => {
  const address = record("Address", field("state", "string"));
  const price = record("Price", field("value", "double"));
  const fields = [field("name", "string"), field("email", "string"), field("home", address), field("cost", price)];
  for (const { name, email, home, cost } of await avro(record("Row", ...fields))) {
    expect(email).toContain(name.split(" ")[0].toLowerCase().replace(/\W/g, ""));
    expect(home.state).toMatch(/^[A-Z]/);
    expect(cost.value).toSatisfy(between(1, 500));
  }
});

it("never updates or ends a thing before it began", async () => {
  const names = ["updated_at", "created_at", "end_time"];
  const rows = await avro(record("Row", ...names.map((name) => field(name, "long"))));
  expect(misfits(rows, (row) => row.created_at < row.updated_at && row.updated_at <= row.end_time)).toEqual([]);
});

it("uses the same table for Protobuf and JSON Schema", async () => {
  const schema = { properties: { emails: { type: "array", items: { type: "string" } } } };
  const rows = [...(await json(schema)), ...(await protobuf(proto3("message A { repeated string emails = 1; }")))];
  const emails = rows.flatMap((row) => row.emails ?? []);
  expect(misfits(emails, /@example\./)).toEqual([]);
  expect(distinct(emails).length).toBeGreaterThan(0.9 * emails.length);
});
