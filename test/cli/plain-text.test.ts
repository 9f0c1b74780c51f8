import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, proto3, record } from "../support/schemas.js";

const SCHEMAS = {
  "main.avsc": (name, isText) => record("Main", field(name, isText ? "string" : "int")),
  "main.proto": (name, isText) => proto3(`message Main { ${isText ? "string" : "int32"} ${name} = 1; }`),
  "main.schema.json": (name, isText) =>
    `{"type":"object","properties":{"${name}":{"type":"${isText ? "string" : "integer"}"}},"required":["${name}"]}`,
};

describe.each(["__proto__", "constructor", "toString"])("a field named %s", (name) => {
  it.each(Object.entries(SCHEMAS))("is a field like any other in %s", (file, schemaOf) => {
    const message = `{"${name}":"a"}\n`;
    const folder = Folder.repository({
      [file]: schemaOf(name, true),
      "good.jsonl": message,
      "bad.jsonl": `{"${name}":[]}\n`,
    });
    const unframed = ["--schema", file, "--framing", "none"];
    folder.write({ dump: folder.run(["encode", "good.jsonl", ...unframed, "--output", "hex"]).stdout });
    expect(folder.run(["decode", "dump", ...unframed, "--proto-names"]).stdout).toBe(message);
    expect(["good", "bad"].map((each) => folder.run(["validate", `${each}.jsonl`, "--schema", file]).status)).toEqual([
      0, 1,
    ]);

    const { stdout } = folder.write({ [file]: schemaOf(name, false) }).run(["check-compat", "--format", "json"]);
    expect(JSON.parse(stdout).results).toMatchObject([
      { verdict: "incompatible", findings: [{ path: expect.stringContaining(name) }] },
    ]);
  });
});

it("a ref that starts with a dash is no option of git", () => {
  const folder = Folder.repository({ "order.avsc": ORDER });
  const config = { schemas: [{ files: "*.avsc", compatibility: "FULL_TRANSITIVE", since: "--output=written" }] };
  const runs = [
    folder.run(["check-compat", "--against", "git:--output=written"]),
    folder.run(["diff", "git:--output=written:order.avsc", "order.avsc"]),
    folder.write({ "schemas.config.json": config, "order.avsc": record("Order") }).run(["check-compat"]),
  ];
  for (const { status, stdout, stderr } of runs) {
    expect(stdout + stderr).toContain("--output=written");
    expect(status).toBe(2);
  }
  expect(readdirSync(folder.path).sort()).toEqual([".git", "order.avsc", "schemas.config.json"]);
});
