import { describe, expect, it } from "vitest";
import { fixLint } from "../../src/commands/fix.js";
import { lint } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { lintWith, paths, repaired } from "../support/lint-schema.js";
import { causes, proto3 } from "../support/schemas.js";
import { COMPILED, REFUSED, REFUSED_AFTER_KARAPACE, REPAIRED, toFiles } from "./protoc-cases.js";

function check(schema, dialect) {
  const files = toFiles(schema);
  return lintWith("refused-by-protoc", "protobuf", files["main.proto"], {
    file: "main.proto",
    references: files,
    dialect,
  });
}

/** Several files are linted on disk, since how imports are found is part of the case. */
async function checkCase(schema) {
  if (typeof schema === "string") return check(schema);
  const { results } = await lint({ cwd: Folder.with(schema).path, env: ENV });
  const { verdict, findings } = results.find(({ file }) => file === "main.proto");
  expect(verdict).toBe("valid");
  return findings.filter(({ rule }) => rule === "lint/refused-by-protoc");
}

const finding = (path, part) => ({ path, message: expect.stringContaining(part) });

describe.each(Object.entries(REFUSED))("%s", (_, rows) => {
  it.each(rows)("%#: %s", async (schema, path, part) => {
    expect(await checkCase(schema)).toMatchObject([finding(path, part)]);
  });
});

it.each(REFUSED_AFTER_KARAPACE)("finds what only Karapace lets through: %s", (schema, path, part) => {
  expect(() => check(schema)).toThrow();
  expect(check(schema, "karapace")).toMatchObject([finding(path, part)]);
});

it.each(COMPILED)("is quiet on what protoc compiles, %#: %s", async (schema) => {
  expect(await checkCase(schema)).toEqual([]);
});

it("knows Confluent's options without a file", () => {
  const tagged = (value) =>
    proto3(`import "confluent/meta.proto"; message A { string a = 1 [(confluent.field_meta) = ${value}]; }`);
  expect(check(tagged('{ tags: ["PII"] params: [{ key: "a" value: "b" }] }'))).toEqual([]);
  expect(check(tagged('{ tag: "PII" }'))).toMatchObject([finding("A.a", "Did you mean tags?")]);
});

it("leaves two fields with one number to their own rule", () => {
  expect(check(proto3("message A { string a = 1; string b = 1; }"))).toEqual([]);
});

it("leaves an imported file's flaws to that file", () => {
  const files = {
    "main.proto": proto3('import "b.proto"; message A { B b = 1; }'),
    "b.proto": proto3("message B { string b = 0; }"),
  };
  expect(check(files)).toEqual([]);
});

it("makes one finding of the causes at one path", () => {
  const [only, ...others] = check(proto3("message A { reserved 0, -1, -2, -3, -4; }"));
  expect(others).toEqual([]);
  expect(only.message).toMatch(/reserved 0 .* reserved -1 .* reserved -2 .* It has 2 more causes here\.$/);
});

describe("where an import is missing", () => {
  const lacking = (body) => check(proto3(`package shop.v1; import "elsewhere.proto"; message A { ${body} }`));

  it.each([
    "map<string, Money> a = 1;",
    "map<string, shop.Money> a = 1;",
    "google.protobuf.Timestamp a = 1;",
    "string a = 1 [(validate.rules).string.min_len = 1];",
  ])("is quiet on what it may define or pass on: %s", (body) => {
    expect(lacking(body)).toEqual([]);
  });

  it.each(["string a = 0;", "map<string, A.Line> a = 1;", "string a = 1 [depracated = true];"])(
    "still finds %s",
    (body) => {
      expect(paths(lacking(body))).toEqual(["A.a"]);
    },
  );
});

describe("a repair", () => {
  it.each(REPAIRED)("edits %s", (before, after) => {
    expect(repaired(check(before))).toBe(after);
    expect(check(after)).toEqual([]);
  });

  it.each([
    "message A { google.protobuf.Timestamp a = 1; }",
    "message A { int32 a = 1 [default = 5]; }",
    "message A { reserved 1 to 5, 4 to 9; }",
    "message A { string a = 0 [packed = true]; }",
    'option go_package = "a"; option go_package = "b";',
  ])("is not offered for %s", (body) => {
    expect(check(proto3(body))).toMatchObject([{ repair: undefined }]);
  });

  it("is written by --fix", async () => {
    const [before, after] = REPAIRED[0];
    const folder = Folder.with({ "a.proto": before });
    await fixLint({ cwd: folder.path, env: ENV });
    expect(folder.read("a.proto")).toBe(after);
  });
});

describe("in a project", () => {
  const order = (fields) => ({ "order.proto": proto3(`message Order { reserved 2, 3; ${fields} }`) });

  it("is reported by lint, for a schema that is valid", async () => {
    const { results } = await lint({ cwd: Folder.with(order("string a = 2;")).path, env: ENV });
    expect(results.map((result) => [result.verdict, causes(result)])).toEqual([
      ["valid", ["lint/refused-by-protoc Order.a"]],
    ]);
  });

  it("is reported by a check only for what the change adds", async () => {
    const folder = Folder.repository({ ...order("string a = 2;"), "schemas.config.json": { lint: "recommended" } });
    const { results } = await folder.write(order("string b = 19000; string a = 2;")).check();
    expect(results.flatMap(causes)).toEqual(["lint/refused-by-protoc Order.b"]);
  });
});

it("copes with a very large schema", () => {
  const each = (write) => Array.from({ length: 20_000 }, (_, index) => write(index, 20_000 + index * 3)).join("\n");
  const fields = each(
    (index, number) =>
      `optional E f${index} = ${number} [default = C${index}]; reserved ${number + 1} to ${number + 2};`,
  );
  const constants = each((index) => `C${index} = ${index};`);
  expect(paths(check(`message A { ${fields} optional E last = 20001; } enum E { ${constants} }`))).toEqual(["A.last"]);
});
