import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fix } from "../../src/commands/fix.js";
import { replaceFiles } from "../../src/project/files/replace.js";
import { ENV, Folder } from "../support/folder.js";
import { field, ORDER, ORDER_BROKEN, proto3, record } from "../support/schemas.js";

const read = (folder, name, encoding = "utf8") => readFileSync(join(folder.path, name), encoding);
const fixIn = (folder, options = {}) => fix({ cwd: folder.path, env: ENV, ...options });

/** The file after a fix, which a second run must leave alone. */
async function fixed(name, before, after, options = {}) {
  const folder = Folder.repository({ [name]: before }).write({ [name]: after });
  await fixIn(folder, options);
  expect(await fixIn(folder, options)).toEqual({ fixes: [], patch: "" });
  return read(folder, name);
}

const order = (...fields) => `{ "type": "record", "name": "Order", "fields": [\n${fields.join(",\n")}\n] }\n`;
const ID = '  { "name": "id", "type": "long" }';

describe("an Avro fix", () => {
  it.each([
    ['{ "name": "price", "type": "double" }', '{ "name": "price", "type": ["null", "double"], "default": null }'],
    ['{"name":"n","type":["null","int"],"doc":"N."}', '{"name":"n","type":["null","int"],"default":null,"doc":"N."}'],
    ['{ "name": "n", "type": ["int", "null"] }', '{ "name": "n", "type": ["null", "int"], "default": null }'],
    [
      '{\n\t"name": "n",\n\t"type": "int" // a count\n}',
      '{\n\t"name": "n",\n\t"type": ["null", "int"], // a count\n\t"default": null\n}',
    ],
    [
      '{\n "type": "int", // a count\n "name": "n"\n}',
      '{\n "type": ["null", "int"], // a count\n "default": null,\n "name": "n"\n}',
    ],
  ])("makes %s optional, in its own layout and without inventing a value", async (added, expected) => {
    expect(await fixed("order.avsc", order(ID), order(ID, added))).toBe(order(ID, expected));
  });

  it("adds an alias for a plain rename, and for a renamed type", async () => {
    const before = order(ID, '{ "name": "customer_email", "type": "string" }');
    const after = order(ID, '{ "name": "email", "type": "string" }').replace("Order", "Sale");
    expect(await fixed("order.avsc", before, after)).toBe(
      after
        .replace('"email"', '"email", "aliases": ["customer_email"]')
        .replace('"Sale"', '"Sale", "aliases": ["Order"]'),
    );
  });

  it.each([
    [
      "what may or may not be a rename",
      order('{ "name": "zip", "type": "int" }'),
      order('{ "name": "bay", "type": "int" }'),
    ],
    [
      "an alias that would not read the old values",
      order('{ "name": "a_b", "type": ["null", "int"] }'),
      order('{ "name": "aB", "type": "int" }'),
    ],
    ["a changed type", order(ID), order(ID.replace("long", "string"))],
  ])("leaves %s to the author", async (_, before, after) => {
    expect(await fixed("order.avsc", before, after)).toBe(after);
  });

  it("applies those that hold, beside one that does not", async () => {
    const [renamed, added] = ['{ "name": "aB", "type": "int" }', '{ "name": "n", "type": ["null", "long"] }'];
    const text = await fixed("order.avsc", order('{ "name": "a_b", "type": ["null", "int"] }'), order(renamed, added));
    expect(text).toBe(order(renamed, added.replace("] }", '], "default": null }')));
  });

  it("does not put back a default that the author took out", async () => {
    const [optional, bare] = [', "default": null', ""].map((more) =>
      order(ID, `{ "name": "n", "type": ["null", "int"]${more} }`),
    );
    const folder = Folder.repository({ "order.avsc": order(ID) }).commit({ "order.avsc": optional });
    const { fixes } = await fixIn(folder.write({ "order.avsc": bare }), { level: "BACKWARD_TRANSITIVE" });
    expect(fixes).toEqual([]);
  });

  it("edits YAML as YAML", async () => {
    const before = "type: record\nname: Order\nfields:\n  - name: id\n    type: long\n";
    const after = `${before}  - name: n # a count\n    type: int\n`;
    const text = await fixed("order.yaml", before, after, { paths: ["order.yaml"] });
    expect(text).toBe(`${before}  - name: n # a count\n    default: null\n    type: ["null", int]\n`);
  });
});

describe("a Protobuf fix", () => {
  it.each([
    [
      "{ // a crate\n\t// Mass.\n\tint32 kg = 1;\n}",
      '{ // a crate\n\treserved 2;\n\treserved "price";\n\t// Mass.\n\tint32 kg = 1;\n}',
    ],
    ["/* { */ { int32 kg = 1; }", '/* { */ { reserved 2; reserved "price"; int32 kg = 1; }'],
    ['{\n  reserved "price";\n  int32 kg = 1;\n}', '{\n  reserved 2;\n  reserved "price";\n  int32 kg = 1;\n}'],
  ])("reserves what was removed from %j", async (body, expected) => {
    const before = proto3("message Crate { int32 kg = 1; int32 price = 2; }");
    expect(await fixed("crate.proto", before, proto3(`message Crate ${body}`))).toBe(
      proto3(`message Crate ${expected}`),
    );
  });
});

describe("the file", () => {
  const [before, after, expected] = ["int32 price = 2;\r\n", "", 'reserved 2;\r\n  reserved "price";\r\n  '].map(
    (part, index) =>
      `// Größe\r\nsyntax = "proto3";\r\nmessage Crate {\r\n  ${index === 2 ? part : ""}int32 kg = 1;\r\n${index === 0 ? part : ""}}`,
  );

  it.each([
    ["UTF-8", (text) => Buffer.from(text)],
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16 with a mark", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16, big-endian", (text) => Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("stays in %s, with its line ends", async (_, encode) => {
    const folder = Folder.repository({ "crate.proto": encode(before) }).write({ "crate.proto": encode(after) });
    await fixIn(folder);
    expect(read(folder, "crate.proto", "hex")).toBe(encode(expected).toString("hex"));
  });

  it.skipIf(process.platform === "win32")("keeps its mode, and a link to it stays a link", async () => {
    const folder = Folder.repository({ "real/order.txt": ORDER });
    const [link, target] = [join(folder.path, "order.avsc"), join(folder.path, "real/order.txt")];
    symlinkSync("real/order.txt", link);
    folder.commit().write({ "real/order.txt": ORDER_BROKEN });
    chmodSync(target, 0o640);
    expect((await fixIn(folder)).fixes).toHaveLength(1);
    expect([lstatSync(link).isSymbolicLink(), statSync(target).mode & 0o777]).toEqual([true, 0o640]);
  });

  it("is not touched, nor is anything left behind, if another cannot be written", () => {
    const folder = Folder.with({ "a.avsc": "old" });
    const rewrites = ["a.avsc", "gone.avsc"].map((file) => ({
      file,
      path: join(folder.path, file),
      bytes: Buffer.from("new"),
    }));
    expect(() => replaceFiles(rewrites)).toThrow("gone.avsc cannot be written (ENOENT). No file was changed.");
    expect([readdirSync(folder.path), read(folder, "a.avsc")]).toEqual([["a.avsc"], "old"]);
  });

  it("is fixed once for all the schemas that import it", async () => {
    const importers = Object.fromEntries(
      ["A", "B"].map((name) => [`${name}.avsc`, record(name, field("order", "Order"))]),
    );
    const folder = Folder.repository({ ...importers, "order.avsc": ORDER }).write({ "order.avsc": ORDER_BROKEN });
    const { results } = await folder.check();
    expect(results.map(({ findings }) => findings[0].fix.automatic)).toEqual([true, true, true]);
    expect((await fixIn(folder)).fixes).toEqual([
      { file: "order.avsc", rule: "avro/field-added-without-default", path: "Order.email" },
    ]);
    expect((await folder.check()).outcome).toBe("pass");
  });

  it("is left alone where its finding is waived", async () => {
    const waivers = [{ rule: "avro/field-added-without-default", subject: "order", reason: "The topic is empty." }];
    const folder = Folder.repository({ "order.avsc": ORDER }).write({
      "order.avsc": ORDER_BROKEN,
      "schemas.config.json": { waivers },
    });
    expect((await fixIn(folder)).fixes).toEqual([]);
  });
});

describe("the command", () => {
  const broken = () => Folder.repository({ "in/order.avsc": ORDER }).write({ "in/order.avsc": ORDER_BROKEN });

  it("says what it fixed, and reports on what is left", () => {
    const folder = broken();
    expect(folder.run(["check-compat"]).stdout).toContain("(--fix applies it)");
    const { status, stdout } = folder.run(["check-compat", "--fix"]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/Fixed 1 finding in in\/order.avsc.*1 compatible/s)]);
  });

  it("prints a patch that git applies, and writes nothing, under --dry-run", () => {
    const folder = broken();
    const { status, stdout } = folder.at("in").run(["check-compat", "--fix", "--dry-run"]);
    expect([status, JSON.parse(read(folder, "in/order.avsc"))]).toEqual([1, ORDER_BROKEN]);
    writeFileSync(join(folder.path, "fix.patch"), stdout);
    folder.git("apply", "fix.patch");
    expect(folder.run(["check-compat"]).status).toBe(0);
  });

  it("lists the fixes in the JSON report", () => {
    const report = JSON.parse(broken().run(["check-compat", "--fix", "--format", "json"]).stdout);
    expect(report).toMatchObject({ results: [{ verdict: "compatible" }], fixes: [{ path: "Order.email" }] });
  });

  it.each([
    [["--fix", "--staged"], "without --staged"],
    [["--dry-run"], "--fix"],
  ])("refuses %s", (flags, wayOut) => {
    expect(broken().run(["check-compat", ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(wayOut),
    });
  });
});
