import { describe, expect, test } from "vitest";
import { field, proto3, record } from "../support/schemas.js";
import { memoryRegistry } from "./support/servers.js";

const sent = (format, schema, references = []) => ({
  format,
  text: typeof schema === "string" ? schema : JSON.stringify(schema),
  references,
});

/** Whether two texts share an id, across subjects. */
async function sharesId(format, first, second, options = {}) {
  const registry = memoryRegistry();
  const [a, b] = [
    await registry.register("a", sent(format, first), options),
    await registry.register("b", sent(format, second), options),
  ];
  expect([a.accepted, b.accepted]).toEqual([true, true]);
  return a.id === b.id;
}

const ID = field("id", "int");
const message = (body) => proto3(`package p; message M { ${body} } message N {}`);

describe("two schemas are the same", () => {
  test.each([
    [
      "avro",
      "the order of standard attributes",
      record("A", ID),
      { fields: [{ type: "int", name: "id" }], name: "A", type: "record" },
    ],
    ["avro", "a wrapped primitive", record("A", ID), record("A", field("id", { type: "int" }))],
    ["avro", "the spelling of a namespace", record("n.A", ID), { ...record("A", ID), namespace: "n" }],
    ["avro", "the spelling of a fraction", '{"type":"int","x":0.00001}', '{"type":"int","x":1e-5}'],
    ["protobuf", "comments", message("int32 a = 1;"), message("// An a.\n int32 a = 1;")],
    [
      "protobuf",
      "the place of an enum",
      proto3("enum E { X = 0; } message M {}"),
      proto3("message M {} enum E { X = 0; }"),
    ],
    ["json", "white space", '{"type":"string"}', '{ "type":\n"string" }'],
  ])("in %s, whatever %s", async (format, _, first, second) =>
    expect(await sharesId(format, first, second)).toBe(true),
  );

  test.each([
    ["avro", "the order of custom attributes", { type: "int", a: 1, b: 2 }, { type: "int", b: 2, a: 1 }],
    ["protobuf", "the order of fields", message("int32 a = 1; int32 b = 2;"), message("int32 b = 2; int32 a = 1;")],
    ["protobuf", "qualified names", message("N n = 1;"), message(".p.N n = 1;")],
    ["protobuf", "the grouping of reserved numbers", message("reserved 2, 1;"), message("reserved 1; reserved 2;")],
    ["protobuf", "the line for proto2", "message M {}", 'syntax = "proto2"; message M {}'],
    [
      "protobuf",
      "a map's entry message",
      message("map<string, N> m = 1;"),
      message("repeated MEntry m = 1; message MEntry { option map_entry = true; string key = 1; N value = 2; }"),
    ],
    ["json", "the order of keys", { type: "string", title: "t" }, { title: "t", type: "string" }],
  ])("in %s, whatever %s, only if they are normalised", async (format, _, first, second) => {
    expect(await sharesId(format, first, second)).toBe(false);
    expect(await sharesId(format, first, second, { normalize: true })).toBe(true);
  });

  test.each([
    ["avro", "a doc", record("A", ID), { ...record("A", ID), doc: "d" }],
    ["avro", "an alias", record("A", ID), record("A", { ...ID, aliases: ["key"] })],
    ["avro", "a long default", `{"type":"long","x":9007199254740992}`, `{"type":"long","x":9007199254740993}`],
    ["protobuf", "the order of messages", proto3("message A {} message B {}"), proto3("message B {} message A {}")],
    ["protobuf", "an option", message("int32 a = 1;"), message("int32 a = 1 [deprecated = true];")],
    [
      "protobuf",
      "an option of an extension range",
      "message M { extensions 1 to 9; }",
      "message M { extensions 1 to 8; }",
    ],
    ["json", "the order of a list", { enum: [1, 2] }, { enum: [2, 1] }],
  ])("never in %s, where they differ in %s", async (format, _, first, second) => {
    expect(await sharesId(format, first, second, { normalize: true })).toBe(false);
  });

  test("within a subject, where one spells out what the other refers to", async () => {
    const registry = memoryRegistry();
    await registry.register("item", sent("avro", record("Item", ID)));
    const referring = sent("avro", record("Cart", field("item", "Item")), [
      { name: "Item", subject: "item", version: -1 },
    ]);
    const { id } = await registry.register("cart", referring);
    expect(
      await registry.lookup("cart", sent("avro", record("Cart", field("item", record("Item", ID))))),
    ).toMatchObject({ id, references: [{ version: 1 }] });
  });
});
