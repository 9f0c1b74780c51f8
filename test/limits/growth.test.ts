import { describe, expect, test } from "vitest";
import { Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { LARGE } from "./shapes.js";

const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=128" };
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

describe("500 renamed Avro branches, in a small heap", () => {
  test.for([
    ["plain fields", field("note", ["null", "string"])],
    ["a field's alias", field("note", "string", { aliases: ["remark"] })],
    ["a recursive field", field("cause", ["null", "Log"])],
  ])("with %s", ([, common]) => {
    const branches = (prefix) => times(500, (n) => record(`${prefix}${n}`, common, field(`f${n}`, "int")));
    const version = (prefix) => record("Log", field("entry", branches(prefix)));
    const folder = Folder.with({ "old.avsc": version("Old"), "new.avsc": version("New") });
    const { stdout } = folder.run(["check-compat", "new.avsc", "--against", "old.avsc"], SMALL_HEAP);
    expect(stdout.match(/from Old(\d+) to New\1\./g)).toHaveLength(500);
  });
});

test("a diff of mutually recursive definitions names the change once, by its shortest path", () => {
  const version = LARGE["60 JSON definitions that all hold each other"];
  const folder = Folder.repository(version(false)).write(version(true));
  const [{ changes }] = JSON.parse(folder.run(["diff", "--format", "json"], SMALL_HEAP).stdout).results;
  expect(changes).toMatchObject([{ kind: "retyped", path: "m59.v", severity: "breaking" }]);
});

describe("YAML aliases, in a small heap", () => {
  const nested = (levels, leaf) =>
    times(levels, (n) => `l${n}: &l${n} [${times(10, () => (n === 0 ? leaf : `*l${n - 1}`))}]\n`).join("");
  const merged = times(30, (n) => `m${n}: &m${n} ${n === 0 ? "{ a: 1 }" : `{ <<: [*m${n - 1}, *m${n - 1}] }`}\n`);

  describe.for(["main.schema.yaml", "schemas.config.yaml"])("in %s", (name) => {
    test.for([
      ["lists", nested(10, "0"), 6, "The YAML expands to over 1000000 values."],
      ["merged mappings", merged.join(""), 18, "The YAML expands to over 1000000 values."],
      ["long texts", nested(5, "x".repeat(1000)), 5, "The YAML expands to over 64000000 characters."],
      ["a cycle", "a: &a { b: [*a] }\n", 1, "The alias *a is inside its own anchor"],
    ])("are refused at the alias that is too much: %s", ([, text, line, message]) => {
      const folder = Folder.with({ [name]: `${text}type: object\n` });
      const { status, stdout, stderr } = folder.run(["lint", name], SMALL_HEAP);
      expect(stdout + stderr).toContain(message);
      expect(stdout + stderr).toContain(`${name}:${line}:`);
      expect(status).toBe(2);
    });
  });

  test("stand for the nearest anchor of their name before them", () => {
    const text = "type: object\ntitle: &t One\nx-first: *t\ndescription: &t Two\nx-second: *t\n";
    const { stdout } = Folder.with({ "main.schema.yaml": text }).run(["get", "main.schema.yaml"]);
    expect(JSON.parse(stdout)).toMatchObject({ "x-first": "One", "x-second": "Two" });
  });
});
