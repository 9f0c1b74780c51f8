import { describe, expect, it } from "vitest";
import { causes, check, marked, proto3, validate } from "../support/schemas.js";

const crate = (body) => proto3(`message Crate { ${body} }`);

it("accepts removed fields whose numbers are reserved as ranges", async () => {
  const before = crate("string sku = 1; int32 bay = 2; int32 row = 3; int32 bin = 4;");
  const after = crate('reserved 2 to 4, 100 to max; reserved "bay", "row", "bin"; string sku = 1;');
  expect(await check("protobuf", [before, after], { level: "FULL" })).toMatchObject({
    verdict: "compatible",
    findings: [],
  });
});

it("accepts a rename, and notes what it changes", async () => {
  expect(await check("protobuf", [crate("int32 kg = 1;"), crate("int32 mass = 1;")], { level: "FULL" })).toMatchObject({
    verdict: "compatible",
    findings: [
      { severity: "info", path: "Crate.mass", message: expect.stringContaining("JSON output and generated code") },
    ],
  });
});

describe("a number that is dropped and used again", () => {
  const history = [crate("int32 kg = 1; int32 price = 2;"), crate("int32 kg = 1;")];
  const verdictOf = async (reuse, level) =>
    (await check("protobuf", [...history, crate(`int32 kg = 1; ${reuse}`)], { level })).verdict;

  it("passes with the same type, as in the registry", async () => {
    expect(await verdictOf("int32 shelf = 2;", "FULL_TRANSITIVE")).toBe("compatible");
  });

  it("fails with another type, but only at a transitive level", async () => {
    expect(await verdictOf("string shelf = 2;", "FULL")).toBe("compatible");
    expect(await verdictOf("string shelf = 2;", "BACKWARD_TRANSITIVE")).toBe("incompatible");
  });
});

describe("where releases disagree", () => {
  const rows = [
    {
      change: "a member leaves a oneof that remains",
      versions: ["oneof o { int32 a = 1; int32 b = 2; }", "oneof o { int32 a = 1; } int32 b = 2;"],
      refusedBy: "8.3",
    },
    {
      change: "a field changes type as it enters a oneof",
      versions: ["int32 a = 1;", "oneof o { string a = 1; }"],
      refusedBy: "8.5",
    },
    {
      change: "a member is dropped as its oneof is renamed",
      versions: ["oneof o { int32 a = 1; int32 b = 2; }", "oneof p { int32 a = 1; }"],
      refusedBy: "8.5",
    },
    {
      change: "two oneofs merge",
      versions: ["oneof o { int32 a = 1; } oneof p { int32 b = 2; }", "oneof o { int32 a = 1; int32 b = 2; }"],
      refusedBy: "8.5",
    },
    {
      change: "a plain field is removed whose number a member of a oneof shares",
      versions: ["int32 c = 1; oneof o { int32 a = 1; int32 b = 2; }", "oneof o { int32 a = 1; int32 b = 2; }"],
      refusedBy: "8.3",
    },
    {
      change: "a member changes type while a later oneof has its number",
      versions: [
        "oneof o { int32 a = 1; } oneof p { bool b = 1; }",
        "oneof o { string a = 1; } oneof p { bool b = 1; }",
      ],
      refusedBy: "8.3",
    },
    {
      change: "a member is removed while a later oneof has its number",
      versions: [
        "oneof o { int32 a = 1; int32 c = 2; } oneof p { bool b = 1; }",
        "oneof o { int32 c = 2; } oneof p { bool b = 1; }",
      ],
      refusedBy: "8.3",
    },
    {
      change: "a member changes type while a later oneof has the name of its own",
      versions: [
        "oneof o { int32 a = 1; } oneof o { bool b = 2; }",
        "oneof o { string a = 1; } oneof o { bool b = 2; }",
      ],
      refusedBy: "8.5",
    },
  ];

  it.each(rows)("$change is refused by $refusedBy", async ({ versions, refusedBy }) => {
    const result = (registryVersion) => check("protobuf", versions.map(crate), { registryVersion });
    const message = expect.stringContaining(`Confluent ${refusedBy} refuses this`);
    expect(await result(undefined)).toMatchObject({ verdict: "incompatible", findings: [{ refusedBy, message }] });
    expect((await result(`${refusedBy}.1`)).verdict).toBe("incompatible");
    expect((await result(refusedBy === "8.3" ? "8.5" : "7.9.0")).verdict).toBe("compatible");
  });

  it.each([
    ["8.3-ccs", ["8.3"]],
    ["8.4-ccs", ["8.3", "8.5"]],
    ["8.5-ccs", ["8.5"]],
    ["8.5.0-ce", ["8.5"]],
    ["9-ccs", ["8.5"]],
  ])("%s follows the rules of %j, whatever its edition", async (registryVersion, releases) => {
    for (const { change, versions, refusedBy } of rows) {
      const { verdict } = await check("protobuf", versions.map(crate), { registryVersion });
      expect(verdict, change).toBe(releases.includes(refusedBy) ? "incompatible" : "compatible");
    }
  });

  it("8.3 alone sees a required field whose number a member of a oneof shares", async () => {
    const versions = ["required int32 c = 1; oneof o { int32 a = 1; }", "reserved 1;"].map(
      (body) => `message Crate { ${body} }`,
    );
    const { findings } = await check("protobuf", versions);
    expect(findings).toMatchObject([{ rule: "protobuf/required-field-unread", refusedBy: "8.3" }]);
  });

  it("names no release for what both refuse", async () => {
    const { findings } = await check("protobuf", [
      crate("oneof o { int32 a = 1; int32 b = 2; }"),
      crate("oneof o { int32 a = 1; }"),
    ]);
    expect(findings.map(({ refusedBy }) => refusedBy)).toEqual([undefined]);
  });
});

it("points at the type of a nested message's field, and of a map", async () => {
  const lid = (type) => crate(`message Lid { ${type} size = 1; map<string, ${type}> marks = 2; }`);
  const result = await check("protobuf", [lid("int32"), lid("float")]);
  expect(causes(result)).toEqual(["protobuf/type-changed Crate.Lid.size", "protobuf/type-changed Crate.Lid.marks"]);
  expect(marked(result)).toEqual(["float", "map<string, float>"]);
});

describe("validity", () => {
  it("reads reserved in a group, as protoc does, and says that the registry does not", async () => {
    const result = await validate(
      "protobuf",
      "message Crate { repeated group Slot = 1 { reserved 2; optional int32 kg = 3; } }",
    );
    expect([result.verdict, ...causes(result)]).toEqual(["compatible", "protobuf/reserved-in-group Crate.Slot"]);
  });

  it.each([
    [
      "nested option values",
      proto3(`import "google/protobuf/descriptor.proto";
        message Span { int32 lo = 1; repeated Span parts = 2; }
        extend google.protobuf.FieldOptions { Span span = 51000; }
        message Crate { int32 kg = 1 [(span) = { lo: 1 parts: { lo: 2 } parts { lo: 3 } }]; int32 cm = 2 [(span).lo = 4]; }`),
    ],
    [
      "the imports that the registry supplies",
      proto3(`import "confluent/type/decimal.proto"; import "google/type/date.proto";
        message Crate { confluent.type.Decimal price = 1; google.type.Date packed = 2; }`),
    ],
    ["an import that nothing uses and no file has", proto3('import "google/api/annotations.proto"; message Crate {}')],
    ["a map value that does not resolve", crate("map<string, Nowhere> m = 1;")],
    ["a service", proto3("message M {} service S { rpc Get(stream M) returns (M) { option deprecated = true; }; }")],
  ])("allows %s", async (_, text) => {
    expect(await validate("protobuf", text)).toMatchObject({ verdict: "compatible", findings: [] });
  });

  it.each([
    ['edition = "2023";', "edition", "editions"],
    [crate("required int32 a = 1;"), "required", "proto3 has no required"],
    ["message Crate { int32 a = 1; }", "int32", "no label"],
    [crate("strin a = 1;"), "strin", "Did you mean string?"],
    [crate("Timestamp a = 1;"), "Timestamp", "Did you mean google.protobuf.Timestamp?"],
    [crate("map<float, string> a = 1;"), "float", "cannot be float"],
    [crate("int32 a = 1\n int32 b = 2;"), "1", "semicolon is missing"],
    [crate("int32 a = 1; /* note */ int32 b = 2;"), "int32", "lets nothing follow"],
    [crate("reserved old;"), "old", "quoted name"],
    [crate("int32 a = 4294967296;"), "4294967296", "32 bits"],
    [proto3("mesage Crate {}"), "mesage", "Did you mean message?"],
    [proto3("message Crate {"), "{", "never closed"],
    [proto3("message Crate {} enum Crate {}"), "Crate", "defined twice"],
  ])("refuses %j", async (text, place, words) => {
    const result = await validate("protobuf", text);
    expect(result).toMatchObject({ verdict: "invalid", findings: [{ message: expect.stringContaining(words) }] });
    expect(marked(result)).toEqual([place]);
  });
});
