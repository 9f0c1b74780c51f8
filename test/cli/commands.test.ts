import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { COMMAND, ENV, Folder } from "../support/folder.js";
import { field, ORDER, ORDER_BROKEN, ORDER_GROWN, proto3, record } from "../support/schemas.js";

const ESCAPE = "\x1b";
const shop = (edits) => Folder.repository({ "order.avsc": ORDER, "refund.avsc": record("Refund") }).write(edits);
const headOf = (repository) => `git main (${repository.git("rev-parse", "--short=7", "HEAD")})`;

describe("check-compat", () => {
  it("prints the baseline, each finding with its frame, and the totals", () => {
    const repository = shop({
      "order.avsc": ORDER_BROKEN,
      "refund.avsc": record("Refund", field("reason", "string", { default: "" })),
      "user.avsc": record("User"),
    });
    expect(repository.run(["check-compat", "--no-examples"])).toMatchObject({
      status: 1,
      stderr: "",
      stdout: `Checking 3 schemas against ${headOf(repository)}

✖ order  order.avsc  breaks BACKWARD

  order.avsc:10:7  avro/field-added-without-default
  Order.email is new and has no default, so new consumers cannot read existing messages.

  10 │       "name": "email",
     │       ^^^^^^^^^^^^^^^

  Fix       Give the field a "default", or else make it optional: "type": ["null", …], "default": null.  (--fix applies it)
  Waiver    { "rule": "avro/field-added-without-default", "subject": "order", "path": "Order.email", "reason": "…" }

✔ refund  refund.avsc  1 field added; deploy in any order
+ user  user.avsc  new

1 breaking, 1 compatible, 1 new (not compared)
`,
    });
  });

  it("spells out a break in a shared file once, and leaves out the importers that it does not reach", () => {
    const shared = (type) => proto3(`message Used { ${type} n = 1; } message Other {}`);
    const user = (type) => proto3(`import "shared.proto"; message User { ${type} field = 1; }`);
    const repository = Folder.repository({
      "a.proto": user("Used"),
      "b.proto": user("Other"),
      "shared.proto": shared("int32"),
    });
    const lines = repository
      .write({ "shared.proto": shared("string") })
      .run(["check-compat"])
      .stdout.split("\n");
    expect(lines.filter((line) => /\.proto[ :]|compatible/.test(line))).toEqual([
      "✖ a  a.proto  breaks BACKWARD",
      "  shared.proto:2:16  protobuf/type-changed  Used.n, imported",
      "✖ shared.proto  breaks BACKWARD",
      "  shared.proto:2:16  protobuf/type-changed",
      "2 breaking, 1 compatible",
    ]);
  });

  it("prints the report as JSON", () => {
    const repository = shop({ "order.avsc": ORDER_BROKEN });
    const common = { format: "avro", level: "BACKWARD" };
    const finding = {
      rule: "avro/field-added-without-default",
      severity: "breaking",
      direction: "backward",
      waived: false,
      registryCodes: ["READER_FIELD_MISSING_DEFAULT_VALUE"],
      file: "order.avsc",
      line: 10,
      column: 7,
      path: "Order.email",
      message: expect.any(String),
      against: headOf(repository),
      fix: { description: expect.any(String), automatic: true },
    };
    expect(JSON.parse(repository.run(["--format", "json", "check-compat", "--no-examples"]).stdout)).toEqual({
      baseline: headOf(repository),
      unchecked: [],
      results: [
        { file: "order.avsc", subject: "order", ...common, verdict: "incompatible", findings: [finding] },
        { file: "refund.avsc", subject: "refund", ...common, verdict: "unchanged", findings: [] },
      ],
    });
  });

  it.each([
    [{ "order.avsc": ORDER_GROWN }, [], 0],
    [{ "order.avsc": ORDER_BROKEN }, ["--level", "forward-Transitive"], 0],
    [{ "order.avsc": "{" }, ["--level", "none"], 1],
    [{ "order.avsc": { ...ORDER, namespace: "shop" } }, [], 0],
    [{ "order.avsc": { ...ORDER, namespace: "shop" } }, ["--fail-on", "info"], 1],
    [{ "order.avsc": ORDER_BROKEN, "a.schema.json": { $ref: "https://example.com/a" } }, [], 2],
  ])("with %j and %j exits %i", (edits, flags, status) => {
    expect(shop(edits).run(["check-compat", ...flags])).toMatchObject({ status, stderr: "" });
  });

  it("keeps a schema's escape codes out of the terminal", () => {
    const repository = shop({ [`${ESCAPE}[2J.avsc`]: `{ "type": "\\u001b[31m\u009b" }` });
    const output =
      repository.run(["check-compat"]).stdout + repository.run(["check-compat", "--format", "json"]).stdout;
    expect(output).toContain("\\u001b[31m\\u009b");
    expect([output.includes(ESCAPE), output.includes("\u009b")]).toEqual([false, false]);
  });

  it("shows only the relevant part of a minified line", () => {
    const wide = (...more) =>
      JSON.stringify(record("Order", ...Array.from({ length: 99 }, (_, n) => field(`f${n}`, "int")), ...more));
    const { stdout } = Folder.repository({ "a.avsc": wide() })
      .write({ "a.avsc": wide(field("last", "int")) })
      .run(["check-compat"]);
    const [code, carets] = stdout.split("\n").filter((line) => line.includes("│"));
    expect(code.length).toBeLessThan(130);
    expect(code.slice(carets.indexOf("^"), carets.length)).toBe('"name":"last"');
  });

  it("ends quietly, with its verdict, when the reader closes the pipe", () => {
    const many = Object.fromEntries(Array.from({ length: 900 }, (_, n) => [`${n}.avsc`, "{"]));
    const script = `("${process.execPath}" "${COMMAND}" check-compat; echo "exit $?" >&2) | head -n 1`;
    expect(spawnSync("sh", ["-c", script], { cwd: shop(many).path, env: ENV, encoding: "utf8" }).stderr).toBe(
      "exit 1\n",
    );
  });
});

describe("diff", () => {
  it("refuses a format that only check-compat and lint have", () => {
    const { status, stderr } = Folder.repository({ "order.avsc": ORDER }).run(["diff", "--format", "sarif"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("Only check-compat and lint have --format sarif")]);
  });

  it("prints a tree, the levels and who deploys first", () => {
    const repository = shop({
      "order.avsc": record("Order", field("id", "double", { doc: "Key" }), field("email", "string")),
    });
    expect(repository.run(["diff"])).toMatchObject({
      status: 0,
      stdout: `Comparing with ${headOf(repository)}

order  order.avsc
└─ Order
   ├─ id
   │  ├─ ~ type long → double  risky (avro/precision-lost)
   │  └─ ~ doc added: "Key"  safe
   └─ + email  field added: string  breaking

3 changes, 1 breaking and 1 risky under BACKWARD.
Satisfies no level: no order of deployment is safe.
`,
    });
  });

  it("takes git:<ref>:<path> as an operand, and prints JSON", () => {
    const { stdout } = shop({ "order.avsc": ORDER_BROKEN }).run([
      "diff",
      "git:HEAD:order.avsc",
      "order.avsc",
      "--format",
      "json",
    ]);
    const change = { kind: "added", path: "Order.email", severity: "breaking", line: 9, before: null, after: "string" };
    expect(JSON.parse(stdout).results).toMatchObject([
      { file: "order.avsc", subject: "order", levels: ["FORWARD"], changes: [change] },
    ]);
  });

  it("prints a text diff that is free of layout", () => {
    const edited = JSON.stringify({ fields: [{ type: "int", name: "id" }], name: "Order", type: "record" });
    const lines = shop({ "order.avsc": edited }).run(["diff", "--unified"]).stdout.split("\n");
    const changed = ["--- a/order.avsc", "+++ b/order.avsc", '-      "type": "long"', '+      "type": "int"'];
    expect(lines.filter((line) => /^[-+]/.test(line))).toEqual(changed);
  });

  it.each([
    [ORDER_GROWN, [], 0],
    [ORDER_GROWN, ["--exit-code"], 1],
    [JSON.stringify(ORDER), ["--exit-code"], 0],
    ["{", [], 2],
  ])("with %j and %j exits %i", (schema, flags, status) => {
    expect(shop({ "order.avsc": schema }).run(["diff", ...flags]).status).toBe(status);
  });
});

it.each([
  [["check-compat", "--level", "BACKWARDS"], "Did you mean BACKWARD?"],
  [["check-compat", "--stagde"], "Did you mean --staged?"],
  [["chek-compat"], "Did you mean check-compat?"],
  [["check-compat", "--against", "main"], "write git:main"],
  [["check-compat", "--config", "nowhere.json"], "nowhere.json does not exist"],
  [["diff", "order.avsc", "nowhere.avsc"], "nowhere.avsc does not exist"],
  [["diff", "git:HEAD:nowhere.avsc", "order.avsc"], "has no file nowhere.avsc"],
  [[], "Usage: schemas"],
])("%j exits 2 with the cause on stderr, and no stack trace", (args, words) => {
  const { status, stdout, stderr } = shop({}).run(args);
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  expect(stderr).not.toMatch(/^\s+at /m);
});

it.each([
  [[], { FORCE_COLOR: "1" }, true],
  [["--no-color"], { FORCE_COLOR: "1" }, false],
  [[], { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
  [[], {}, false],
])("with %j and %j, colour is %s", (flags, env, coloured) => {
  expect(
    shop({})
      .run(["check-compat", ...flags], env)
      .stdout.includes(ESCAPE),
  ).toBe(coloured);
});

it.each([[[]], [["check-compat"]], [["diff"]]])("%j --help shows examples", (command) => {
  expect(Folder.with().run([...command, "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Examples:"),
  });
});
