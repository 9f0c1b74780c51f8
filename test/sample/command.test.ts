import { describe, expect, it, onTestFinished, vi } from "vitest";
import { sample } from "../../src/index.js";
import { collect } from "../messages/support.js";
import { ENV, Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";
import { run } from "./support.js";

const HIVE = record("Hive", field("id", "string"), field("seen_at", "string"), field("note", ["null", "string"]));
const project = () => Folder.with({ "hives-value.avsc": JSON.stringify(HIVE) });
const FROM_FILE = ["sample", "--schema", "hives-value.avsc"];

describe("a seed", () => {
  const lines = async (options) => (await run("a.avsc", HIVE, options)).lines;

  it("gives the same values on any day, and a longer count extends them", async () => {
    const today = await lines({ seed: 7, count: 3 });
    onTestFinished(() => vi.useRealTimers());
    vi.useFakeTimers({ now: 0, toFake: ["Date"] });
    expect((await lines({ seed: "7", count: 2000 })).slice(0, 3)).toEqual(today);
    expect(await lines({ seed: "seven", count: 3 })).not.toEqual(today);
  });

  it("is not disturbed by another run in the same process", async () => {
    const [first, second] = await Promise.all([lines({ count: 2000 }), lines({ count: 2000 })]);
    expect(first).toEqual(second);
  });

  it("is new for each run, is named by --verbose, and repeats the run in any time zone", () => {
    const folder = project();
    const { stdout, stderr } = folder.run([...FROM_FILE, "--verbose"], { TZ: "Asia/Kathmandu" });
    const [, seed] = /^Seed: (\d+)$/m.exec(stderr);
    expect(folder.run([...FROM_FILE, "--seed", seed], { TZ: "America/Lima" }).stdout).toBe(stdout);
    expect(folder.run(FROM_FILE).stdout).not.toBe(stdout);
  });
});

it("prints values for a subject's version that validate and encode take", () => {
  const folder = project();
  folder.run(["register"]);
  const subject = ["--subject", "hives-value@1"];
  folder.write({ "hives.jsonl": folder.run(["sample", ...subject, "--count", "30"]).stdout });
  expect(JSON.parse(folder.run(["validate", "hives.jsonl", ...subject, "--format", "json"]).stdout)).toMatchObject({
    total: 30,
    passed: 30,
  });
  expect(folder.run(["encode", "hives.jsonl", ...subject, "--output", "hex"])).toMatchObject({ status: 0, stderr: "" });
});

it("stops without a word when its reader does", async () => {
  const running = project().start([...FROM_FILE, "--count", "999999999999"]);
  running.child.stdout.once("data", () => running.child.stdout.destroy());
  expect(await running).toMatchObject({ status: 0, stderr: "" });
});

it("warns that it follows no rule of a rule set", async () => {
  const entry = { files: "a.avsc", ruleSet: { domainRules: [{ name: "hide", type: "ENCRYPT" }] } };
  const { notes } = await run("a.avsc", HIVE, {
    files: { "schemas.config.json": JSON.stringify({ schemas: [entry] }) },
  });
  expect(notes).toEqual(["The values follow the schema of a.avsc, and not the rule hide (ENCRYPT)."]);
});

it.each([
  [["sample"], "No schema is named."],
  [[...FROM_FILE, "--subject", "a"], "The schema is named in two ways."],
  [[...FROM_FILE, "--count", "0"], "Write a whole number, 1 or more."],
  [[...FROM_FILE, "--seed", ""], "Write a number or a word."],
  [[...FROM_FILE, "--message", "Hive"], "--message names a Protobuf type, but hives-value.avsc is not Protobuf."],
])("refuses %j", (args, message) => {
  expect(project().run(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

it.each([{ count: 1.5 }, { count: "3" }, { seed: Number.NaN }, { seed: {} }, { schema: HIVE }])(
  "the library refuses %j",
  (options) =>
    expect(
      collect(sample({ cwd: project().path, env: ENV, schema: "hives-value.avsc", ...options })),
    ).rejects.toMatchObject({
      code: "invalid-options",
      message: expect.stringContaining(`sample: ${Object.keys(options)} must be`),
    }),
);
