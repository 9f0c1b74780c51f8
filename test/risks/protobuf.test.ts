import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { causes, changes, check, proto3, risks } from "../support/schemas.js";

const crate = (members) => proto3(`message Crate { ${members} }`);
const crate2 = (members) => `message Crate { ${members} }`;
const state = (constants) => crate(`enum State { ${constants} } State state = 1;`);

describe("a change that the registry accepts", () => {
  it.each([
    [
      "swapped numbers",
      crate("int32 w = 1; int32 h = 2;"),
      crate("int32 w = 2; int32 h = 1;"),
      ["field-renumbered Crate.w", "field-renumbered Crate.h"],
    ],
    [
      "a whole oneof that goes",
      crate("oneof by { string a = 1; string b = 2; }"),
      crate(""),
      ["number-not-reserved Crate.a", "number-not-reserved Crate.b"],
    ],
    ["fixed to sfixed", crate("fixed32 n = 1;"), crate("sfixed32 n = 1;"), ["number-narrowed Crate.n"]],
    ["a number to bool", crate("uint32 n = 1;"), crate("bool n = 1;"), ["number-narrowed Crate.n"]],
    [
      "a map's narrower key",
      crate("map<int64, string> n = 1;"),
      crate("map<int32, string> n = 1;"),
      ["number-narrowed Crate.n"],
    ],
    ["a list of messages to one", crate("repeated Crate n = 1;"), crate("Crate n = 1;"), ["list-read-as-one Crate.n"]],
    [
      "a constant that moves as it gains a prefix",
      state("NONE = 0; PAID = 1;"),
      state("NONE = 0; HELD = 1; STATE_PAID = 2;"),
      ["constant-renumbered Crate.State.STATE_PAID"],
    ],
    [
      "another first constant in proto2",
      ...["A = 1; B = 2;", "B = 2; A = 1;"].map((each) => crate2(`enum E { ${each} } optional E e = 1;`)),
      ["default-changed Crate.e"],
    ],
    ["a group that goes", crate2("optional group Lid = 1 {}"), crate2(""), ["number-not-reserved Crate.Lid"]],
    [
      "a required field in a group",
      crate2("optional group Lid = 1 {}"),
      crate2("optional group Lid = 1 { required int32 n = 2; }"),
      ["field-now-required Crate.Lid.n"],
    ],
    [
      "an extension's type",
      ...["int32", "string"].map((type) => `${crate2("extensions 9;")} extend Crate { optional ${type} n = 9; }`),
      ["unchecked-change Crate.n"],
    ],
  ])("is risky for %s", async (_, before, after, expected) => {
    const result = await check("protobuf", [before, after]);
    expect([result.verdict, ...causes(result)]).toEqual(["compatible", ...expected.map((each) => `protobuf/${each}`)]);
  });

  it.each([
    [
      "fields reserved by a range",
      crate("string sku = 1; int32 bay = 2; int32 bin = 4; int32 far = 900;"),
      crate('reserved 2 to 4, 100 to max; reserved "bay"; string sku = 1;'),
    ],
    ["a new type under a new number, the old one reserved", crate("int32 n = 1;"), crate("reserved 1; string n = 2;")],
    ["uint32 to int64", crate("uint32 n = 1;"), crate("int64 n = 1;")],
    [
      "an enum to its numbers",
      state("NONE = 0; PAID = 1;"),
      crate("enum State { NONE = 0; PAID = 1; } uint32 state = 1;"),
    ],
    ["one number to a list", crate("int32 n = 1;"), crate("repeated int32 n = 1;")],
    ["a reserved constant", state("NONE = 0; PAID = 1;"), state("NONE = 0; reserved 1;")],
    [
      "an enum renamed with its prefixes",
      state("STATE_UNKNOWN = 0; STATE_PAID = 1;"),
      crate("enum Stage { STAGE_UNSPECIFIED = 0; STAGE_PAID = 1; STAGE_HELD = 2; } Stage state = 1;"),
    ],
    [
      "an enum renamed without them",
      state("STATE_PAID = 0;"),
      crate("enum Stage { STATE_PAID = 0; } Stage state = 1;"),
    ],
    ["a default of zero spelt out", crate2("optional double n = 1;"), crate2("optional double n = 1 [default = 0.0];")],
    [
      "an extension that becomes a field",
      `${crate2("extensions 9;")} extend Crate { optional int32 n = 9; }`,
      crate2("optional int32 n = 9;"),
    ],
    [
      "an option that goes",
      'import "google/protobuf/descriptor.proto"; extend google.protobuf.FieldOptions { optional int32 n = 50000; }',
      "message Crate {}",
    ],
  ])("is not for %s", async (_, before, after) => {
    const result = await check("protobuf", [before, after]);
    expect([result.verdict, ...risks(result)]).toEqual(["compatible"]);
  });

  it("is risky under 8.3 alone where 8.5 refuses it", async () => {
    const versions = [crate("int32 n = 1;"), crate("oneof by { string n = 1; }")];
    expect(causes(await check("protobuf", versions, { registryVersion: "8.3" }))).toEqual([
      "protobuf/unchecked-change Crate.n",
    ]);
    expect(causes(await check("protobuf", versions))).toEqual(["protobuf/type-changed Crate.n"]);
  });

  it("is found in an imported enum, which the registry never compares", async () => {
    const states = (paid) => proto3(`enum State { NONE = 0; PAID = ${paid}; }`);
    const main = proto3('import "state.proto"; message Crate { map<string, State> states = 1; }');
    const folder = Folder.repository({ "crate.proto": main, "state.proto": states(1) }).write({
      "state.proto": states(2),
    });
    const [importer] = (await folder.check()).results;
    expect(importer.findings).toMatchObject([{ rule: "protobuf/constant-renumbered", file: "state.proto" }]);
  });

  it("is marked by diff in the direction that the level guards", async () => {
    const under = async (level) =>
      (await changes("protobuf", crate("int32 n = 1;"), crate("int64 n = 1;"), { level })).changes;
    expect(await under("BACKWARD")).toMatchObject([{ severity: "safe" }]);
    expect(await under("FULL")).toMatchObject([{ severity: "risky", risks: [{ rule: "protobuf/number-narrowed" }] }]);
  });
});

describe("a number that is dropped and used again", () => {
  const priced = crate("int32 kg = 1; int32 price = 2;");
  const [dropped, reserved] = [crate("int32 kg = 1;"), crate("int32 kg = 1; reserved 2;")];
  const shelved = crate("int32 kg = 1; int32 shelf = 2;");

  it("draws a warning when it is dropped", async () => {
    expect(risks(await check("protobuf", [priced, dropped]))).toEqual(["protobuf/number-not-reserved Crate.price"]);
  });

  it.each([dropped, reserved])("says whose values the new field will read", async (between) => {
    const { verdict, findings } = await check("protobuf", [priced, between, shelved], { level: "FULL" });
    expect(verdict).toBe("compatible");
    expect(findings).toMatchObject([
      { rule: "protobuf/number-reused", message: expect.stringMatching(/shelf.*price/) },
    ]);
  });

  it.each([dropped, reserved])("is no risk for the field that had it", async (between) => {
    expect(causes(await check("protobuf", [priced, between, priced]))).toEqual([]);
  });

  it("is found for a constant too", async () => {
    const versions = ["NONE = 0; PAID = 1;", "NONE = 0;", "NONE = 0; HELD = 1;"].map(state);
    expect(causes(await check("protobuf", versions))).toEqual(["protobuf/number-reused Crate.State.HELD"]);
  });
});
