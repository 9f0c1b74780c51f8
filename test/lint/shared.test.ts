import { describe, expect, it } from "vitest";
import { findPatternFlaw } from "../../src/compat/lint/naming.js";
import { lintWith, paths } from "../support/lint-schema.js";
import { field, proto3, record } from "../support/schemas.js";

const TEXT = { type: "string" };
const object = (properties, more) => ({ type: "object", properties, ...more });
const words = (text) => text.trim().split(/\s+/);

/** Whether a rule reports the field of `Owner.field`, beside the other fields that are named. */
function reports(rule, type, path, ...others) {
  const [name, owner = "Kite"] = path.split(".").reverse();
  const schema = record(owner, field(name, type), ...others.map((other) => field(other, "int")));
  return lintWith(rule, "avro", schema).length > 0;
}

describe("lint/money-in-float", () => {
  const isMoney = (...names) => reports("money-in-float", "double", ...names);

  it.each(
    words(`price unitPrice prices2 PRICE_MAX price_per_kg cost_per_second price_in_usd total_usd amount_inr fees taxes
      amount balance previous_balance total_amount amount_due tax_amount order_total shipping_cost discount_amount
      order_line_total Order.total Order.grand_total Money.value Invoice.tip`),
  )("finds %s", (name) => expect(isMoney(name)).toBe(true));

  it.each(
    words(`tax_rate price_ratio pct_fee fee_in_percent fee_bps credit_score total_steps total value exchange_rate
      rain_amount amount_ml amount_of_sleep white_balance battery_charge query_cost priceless inr price_elasticity
      orders_total order_weight_total Order.total_weight Order.discount WaterLog.amount QueryPlan.cost`),
  )("is quiet on %s", (name) => expect(isMoney(name)).toBe(false));

  it("goes by a field for the currency or the unit", () => {
    expect([isMoney("value", "currency_code"), isMoney("amount", "unit")]).toEqual([true, false]);
  });

  it("looks through Avro's unions and lists, and only for floats", () => {
    const types = [["null", "float"], { type: "array", items: "double" }, "long", "string"];
    expect(types.map((type) => reports("money-in-float", type, "price"))).toEqual([true, true, false, false]);
  });

  it("knows Protobuf's wrappers and maps", () => {
    const schema = proto3(`import "google/protobuf/wrappers.proto"; message DoubleValue {}
      message Kite { float price = 1; google.protobuf.DoubleValue fee = 2; map<string, double> taxes = 3;
        int64 cost = 4; DoubleValue salary = 5; }`);
    expect(paths(lintWith("money-in-float", "protobuf", schema))).toEqual(["Kite.price", "Kite.fee", "Kite.taxes"]);
  });

  it("takes a JSON number for a float only where the schema says so", () => {
    const properties = {
      price: { type: "number" },
      fee: { type: ["number", "null"], format: "double" },
      tax: { oneOf: [{ type: "null" }, { $ref: "#/definitions/Float" }] },
    };
    const definitions = { Float: { type: "number", "connect.type": "float64" } };
    expect(paths(lintWith("money-in-float", "json", object(properties, { definitions })))).toEqual(["fee", "tax"]);
  });
});

describe("lint/missing-doc", () => {
  const lint = (...args) => paths(lintWith("missing-doc", ...args));

  it("wants a doc on Avro's types and fields, and none on symbols", () => {
    const colour = { type: "enum", name: "Colour", symbols: ["RED"] };
    const kite = { ...record("Kite", field("a", colour, { doc: "A." }), field("b", "int", { doc: " " })), doc: "K." };
    expect(lint("avro", kite)).toEqual(["Kite.b", "Colour"]);
  });

  it("counts only doc comments in IDL, and says so", () => {
    const idl = "schema Kite;\n/** K. */ record Kite { /** A. */ int a; /* B. */ int b; }";
    const found = lintWith("missing-doc", "avro", idl, { file: "kite.avdl" });
    expect(found).toMatchObject([{ path: "Kite.b", fix: expect.stringContaining("/** comment */") }]);
  });

  it("counts Protobuf's leading and trailing comments, and Confluent's option", () => {
    const schema = proto3(`import "confluent/meta.proto";
      /* A kite. */
      message Kite {
        int32 a = 1; // Its span.
        int32 b = 2;
        // Its age.
        repeated int32 c = 3;
        int32 d = 4 [(confluent.field_meta).doc = "Its size."];
        // -----
        enum Colour { RED = 0; }
      }`);
    expect(lint("protobuf", schema)).toEqual(["Kite.b", "Kite.Colour"]);
  });

  it("counts the description of what a property refers to, and skips a property that is only narrowed", () => {
    const schema = object(
      { a: { $ref: "#/definitions/A" }, b: { type: "array", items: object({ c: TEXT }) }, gone: false },
      { oneOf: [{ properties: { b: { minItems: 1 } } }], definitions: { A: { description: "A." }, B: TEXT } },
    );
    expect(lint("json", schema)).toEqual(["(root)", "b", "b[].c", "$defs.B"]);
  });
});

describe("lint/naming", () => {
  const named = (...names) => record("Kite", ...names.map((name) => field(name, "int")));
  const lint = (format, schema, naming = {}) => lintWith("naming", format, schema, { naming });

  it.each([
    ["id line_length tail_length", []],
    ["id lineLength tailLength", []],
    ["line_length tailLength maxHeight", ["Kite.line_length"]],
    ["id line_length tailLength", ["Kite.tailLength"]],
    ["id tailLength line_length", ["Kite.line_length"]],
    ["_id __source_ts line_length", []],
  ])("wants Avro's fields to agree: %s", (names, expected) => {
    expect(paths(lint("avro", named(...words(names))))).toEqual(expected);
  });

  it("wants Avro's types in PascalCase, and lets each enum have its own style", () => {
    const enumOf = (name, ...symbols) => field(name.toLowerCase(), { type: "enum", name, symbols });
    const schema = record("kite_flight", enumOf("Wind", "CALM", "STORM", "breeze"), enumOf("Land", "de", "fr"));
    expect(paths(lint("avro", schema))).toEqual(["kite_flight", "Wind.breeze"]);
  });

  it("holds Protobuf to its style guide", () => {
    const schema = `message kite { optional int32 sha256Sum = 1; optional group Tail = 2 { optional int32 a = 3; }
      enum Wind { Calm = 0; } }`;
    const names = lint("protobuf", schema).map(({ fix }) => /to (\w+)/.exec(fix)[1]);
    expect(names).toEqual(["Kite", "sha256_sum", "CALM"]);
  });

  it("leaves alone JSON's titles, values and marked or dotted names", () => {
    const properties = { a_b: { enum: ["aB", "a_b"] }, "@type": TEXT, "http.statusCode": TEXT, c_d: TEXT, eF: TEXT };
    expect(paths(lint("json", object(properties, { title: "A kite" })))).toEqual(["eF"]);
  });

  it("puts the config's patterns in place of the convention, and wants them all", () => {
    const schema = proto3("message Kite { int32 lineLength = 1; int32 tail_length = 2; int32 tmpSpan = 3; }");
    expect(lint("protobuf", schema, { fields: ["camelCase", "^(?!tmp)"] })).toMatchObject([
      { path: "Kite.tail_length", fix: expect.stringContaining("to tailLength") },
      { path: "Kite.tmpSpan", message: expect.stringContaining("does not match ^(?!tmp)") },
    ]);
  });

  it.each([
    ["snake_case", undefined],
    ["Event", undefined],
    ["^[a-z]+Case$", undefined],
    ["snake-case", /Did you mean snake_case\?/],
    ["camelcase", /Did you mean camelCase\?/],
    ["PascleCase", /Did you mean PascalCase\?/],
    ["UpperCamelCase", /Did you mean PascalCase\?/],
    ["SCREAMING_SNAKE_CASE", /Did you mean UPPER_SNAKE_CASE\?/],
    ["Train-Case", /There is no naming style/],
    ["[a-z", /neither a naming style nor a regular expression/],
  ])("checks the pattern %s", (pattern, message) => {
    expect(findPatternFlaw(pattern)?.message).toEqual(message && expect.stringMatching(message));
  });
});

describe("lint/missing-metadata", () => {
  it.each([
    ["avro", '"int"'],
    ["json", "true"],
    ["protobuf", proto3("")],
  ])("reports each key that is absent or empty in %s", (format, schema) => {
    const requiredMetadata = ["owner", "team", "domain", "constructor"];
    const metadata = { properties: { Owner: "a", team: " ", domain: "kites" } };
    expect(lintWith("missing-metadata", format, schema, { requiredMetadata, metadata })).toMatchObject([
      { path: "metadata.properties.owner", message: expect.stringContaining('Is "Owner" misspelt?') },
      { path: "metadata.properties.team", message: expect.stringContaining("empty") },
      { path: "metadata.properties.constructor" },
    ]);
  });
});

describe("lint/untagged-personal-data", () => {
  const RULE = "untagged-personal-data";
  const lint = (format, schema, tags, more) => lintWith(RULE, format, schema, { metadata: { tags }, ...more });

  it.each(
    words(`email e_mail contactEmails phone_number firstname full_name date_of_birth ssn address_line2 ip_address iban
      customer_name Customer.name CustomerCreated.address`),
  )("finds %s", (name) => expect(reports(RULE, "string", name)).toBe(true));

  it.each(
    words(`name address email_subject hashed_email microphone host_name support_email server_ip_address
      Repository.full_name UserGroup.name Customer.product_name`),
  )("is quiet on %s", (name) => expect(reports(RULE, "string", name)).toBe(false));

  it("is quiet on a flag and on a structure", () => {
    expect(["boolean", record("Mail")].map((type) => reports(RULE, type, "email"))).toEqual([false, false]);
  });

  it("takes Avro's tags from the field, or from the metadata by the full name", () => {
    const fields = [
      field("email", "string", { "confluent:tags": ["PII"] }),
      ...words("ssn phone iban dob").map((name) => field(name, "string")),
    ];
    const tags = { "shop.Buyer.ssn": ["PII"], "**.phone": ["PII"], "Buyer.iban": ["PII"], "**.dob": [] };
    expect(paths(lint("avro", record("shop.Buyer", ...fields), tags))).toEqual(["Buyer.iban", "Buyer.dob"]);
  });

  it("advises only the metadata in IDL", () => {
    const [{ fix }] = lint("avro", "schema Buyer; record Buyer { string email; }", {}, { file: "buyer.avdl" });
    expect(fix).toMatch(/^List Buyer\.email under/);
  });

  it("takes Protobuf's tags from the option or the metadata", () => {
    const schema = proto3(`package shop; import "confluent/meta.proto"; import "google/type/date.proto";
      message Buyer { string email = 1 [(confluent.field_meta) = { tags: "PII" }]; string ssn = 2; google.type.Date dob = 3; }`);
    expect(paths(lint("protobuf", schema, { "shop.*.ssn": ["PII"] }))).toEqual(["Buyer.dob"]);
  });

  it("names a JSON property by the way to its value", () => {
    const Buyer = object({ email: { ...TEXT, "confluent:tags": ["PII"] }, ssn: TEXT, phone: TEXT });
    const schema = object(
      { buyers: { type: "array", items: { $ref: "#/definitions/Buyer" } } },
      { definitions: { Buyer } },
    );
    expect(lint("json", schema, { "$.buyers[*].ssn": ["PII"] })).toMatchObject([
      { path: "$defs.Buyer.phone", fix: expect.stringContaining("$.buyers[0].phone") },
    ]);
  });
});
