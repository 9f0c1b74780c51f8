import { describe, expect, it } from "vitest";
import { causes, changes, check, proto3, validate } from "../support/schemas.js";

const RULE = "protobuf/duplicate-number";
const kite = (members) => proto3(`message Kite { ${members} }`);
const EXTENSIBLE = "message Kite { optional int32 a = 1; extensions 1 to 99; }";

describe("two fields with one number", () => {
  it.each([
    ["side by side", kite("int32 a = 1; int32 b = 1; int32 c = 0x1;"), ["Kite.b", "Kite.c"]],
    ["in a oneof", kite("int32 a = 1; oneof by { int32 b = 1; }"), ["Kite.b"]],
    ["in a nested message", kite("message Tail { int32 a = 1; map<string, int32> b = 1; }"), ["Kite.Tail.b"]],
    ["as a group", "message Kite { optional group Tail = 1 {} optional int32 b = 1; }", ["Kite.b"]],
    [
      "in a group",
      "message Kite { optional group Tail = 1 { optional int32 a = 2; optional int32 b = 2; } }",
      ["Kite.Tail.b"],
    ],
    ["as an extension", `${EXTENSIBLE} extend Kite { optional int32 b = 1; }`, ["Kite.b"]],
    [
      "as two extensions",
      `${EXTENSIBLE} extend Kite { optional int32 b = 9; } extend Kite { optional int32 c = 9; }`,
      ["Kite.c"],
    ],
    ["in two messages", kite("int32 a = 1; message Tail { int32 b = 1; }"), []],
    ["in and beside a group", "message Kite { optional group Tail = 1 { optional int32 a = 1; } }", []],
    ["as constants", proto3("enum Size { option allow_alias = true; S = 0; SMALL = 0; } message Kite {}"), []],
  ])("%s", async (_, schema, paths) => {
    expect(causes(await validate("protobuf", schema))).toEqual(paths.map((path) => `${RULE} ${path}`));
  });

  it("are found where the file extends an imported message", async () => {
    const references = { "kite.proto": `${EXTENSIBLE} extend Kite { optional int32 b = 9; optional int32 c = 9; }` };
    const text = 'import "kite.proto"; message Reel {} extend Kite { optional int32 d = 9; }';
    const result = await check("protobuf", [text], { after: { text, references } });
    expect(causes(result)).toEqual([`${RULE} Kite.d`]);
  });

  it("are a risk of the new field in a diff", async () => {
    const result = await changes("protobuf", kite("string a = 1;"), kite("string a = 1; string b = 1;"));
    expect(result.changes).toMatchObject([{ path: "Kite.b", severity: "risky", risks: [{ rule: RULE }] }]);
  });

  it("leave the verdict alone, and do not block a later change", async () => {
    const versions = ["", "string b = 1;", "string b = 1; string c = 2;"].map((more) => kite(`string a = 1; ${more}`));
    expect(await check("protobuf", versions.slice(0, 2))).toMatchObject({
      verdict: "compatible",
      findings: [{ rule: RULE }],
    });
    expect(causes(await check("protobuf", versions.slice(1)))).toEqual([]);
  });
});
