// In a repository of many schemas, git rules out the files that a change cannot reach. Each case here hides a file from a
// plain search, and expects the break all the same.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Repository } from "../../src/project/git/repository.js";
import { GitSnapshots } from "../../src/project/git/snapshots.js";
import { MIN_SEARCHED_FILES } from "../../src/project/git/text-search.js";
import { ENV, Folder } from "../support/folder.js";

const record = (name, fields) => JSON.stringify({ type: "record", name, fields }, null, 2);
const money = (type, name = "Money") => record(`shop.${name}`, [{ name: "cents", type }]);
const order = (type) => record("shop.Order", [{ name: "total", type }]);
const proto = (body) => `syntax = "proto3";\n${body}\n`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

function crowded(files, extension = "avsc") {
  const filler = (n) => (extension === "avsc" ? record(`Other${n}`, []) : proto(`message Other${n} {}`));
  const others = Array.from({ length: MIN_SEARCHED_FILES }, (_, n) => [`s/other${n}.${extension}`, filler(n)]);
  const config = { schemas: [{ files: "s/*" }] };
  return Folder.repository({ ...Object.fromEntries(others), "schemas.config.json": config, ...files });
}

function stage(folder, files) {
  folder.write(files).git("add", ...Object.keys(files));
  return folder;
}

async function changedVerdicts(folder, options = {}) {
  const verdicts = await folder.verdicts({ against: ["git:HEAD"], staged: true, ...options });
  return Object.fromEntries(Object.entries(verdicts).filter(([, verdict]) => verdict !== "unchanged"));
}

const BOTH_BREAK = { "s/money.avsc": "incompatible", "s/order.avsc": "incompatible" };

describe("an importer of a changed Avro type is found", () => {
  it.each([
    ["in plain text", "s/order.avsc", order("Money")],
    ["in UTF-16", "s/order.avsc", utf16(order("Money"))],
    ["behind an escape", "s/order.avsc", order("Money").replace("Money", "M\\u006fney")],
    ["in a registry's reply", "s/order.avsc", JSON.stringify({ schema: order("Money") }).replace("Mo", "M\\u006f")],
    ["in YAML", "s/order.yaml", "type: record\nname: shop.Order\nfields:\n  - name: total\n    type: Money\n"],
  ])("%s", async (_, file, text) => {
    const folder = stage(crowded({ "s/money.avsc": money("long"), [file]: text }), { "s/money.avsc": money("int") });
    expect(await changedVerdicts(folder)).toEqual({ "s/money.avsc": "incompatible", [file]: "incompatible" });
  });

  it("by a name that is not ASCII, in another encoding", async () => {
    const files = { "s/money.avsc": money("long", "Mönéy"), "s/order.avsc": Buffer.from(order("Mönéy"), "latin1") };
    const folder = stage(crowded(files), { "s/money.avsc": money("int", "Mönéy") });
    expect(Object.keys(await changedVerdicts(folder))).toEqual(Object.keys(BOTH_BREAK));
  });

  it("through another importer", async () => {
    const cart = record("shop.Cart", [{ name: "order", type: "Order" }]);
    const files = { "s/money.avsc": money("long"), "s/order.avsc": order("Money"), "s/cart.avsc": cart };
    const folder = stage(crowded(files), { "s/money.avsc": money("int") });
    expect(await changedVerdicts(folder)).toEqual({ ...BOTH_BREAK, "s/cart.avsc": "incompatible" });
  });

  it("by the name that the change has removed", async () => {
    const files = { "s/money.avsc": money("long"), "s/order.avsc": order("Money") };
    const folder = stage(crowded(files), { "s/money.avsc": money("long", "Cash") });
    expect(await changedVerdicts(folder)).toMatchObject({ "s/order.avsc": "invalid" });
  });

  it.each([
    ["the work tree no longer mentions it", (folder) => folder.write({ "s/order.avsc": order("int") })],
    ["the work tree lacks it", (folder) => folder.write({ "s/order.avsc": null })],
    [
      "git is told to assume that it is unchanged",
      (folder) =>
        folder.write({ "s/order.avsc": order("int") }).git("update-index", "--assume-unchanged", "s/order.avsc"),
    ],
    [
      "a sparse checkout leaves it out",
      (folder) => folder.git("sparse-checkout", "set", "--no-cone", "/*", "!order.avsc"),
    ],
    ["it is marked as binary", (folder) => folder.write({ ".git/info/attributes": "*.avsc binary" })],
    [
      "git's config changes what grep does",
      (folder) => {
        const settings = { "grep.patternType": "fixed", "color.ui": "always", "submodule.recurse": "true" };
        for (const setting of Object.entries(settings)) folder.git("config", ...setting);
      },
    ],
  ])("when %s", async (_, hide) => {
    const folder = crowded({ "s/money.avsc": money("long"), "s/order.avsc": order("Money") });
    hide(stage(folder, { "s/money.avsc": money("int") }));
    expect(await changedVerdicts(folder)).toEqual(BOTH_BREAK);
  });

  it("behind a link", async () => {
    const folder = crowded({ "s/money.avsc": money("long"), "elsewhere/order.avsc": order("Money") });
    stage(folder.link("s/order.avsc", "../elsewhere/order.avsc").commit(), { "s/money.avsc": money("int") });
    expect(await changedVerdicts(folder)).toEqual(BOTH_BREAK);
  });

  it("when git cannot search", async () => {
    const folder = crowded({ "s/money.avsc": money("long"), "s/order.avsc": order("Money") });
    const tools = Folder.with({ git: `#!/bin/sh\n[ "$1" = grep ] && exit 128\nPATH='${ENV.PATH}' exec git "$@"\n` });
    chmodSync(join(tools.path, "git"), 0o755);
    stage(folder, { "s/money.avsc": money("int") });
    expect(await changedVerdicts(folder, { env: { PATH: tools.path } })).toEqual(BOTH_BREAK);
  });
});

describe("the definition of an Avro type that a changed schema uses is found", () => {
  const edited = record("shop.Order", [
    { name: "total", type: "Money" },
    { name: "note", type: "string", default: "" },
  ]);

  it.each([
    ["in plain text", money("long")],
    ["in one line", JSON.stringify(JSON.parse(money("long")))],
    ["with its name on the next line", money("long").replace(' "shop.Money', '\n"shop.Money')],
    ["with its colon on the next line", money("long").replace(': "shop.Money', '\r\n: "shop.Money')],
    ["behind a comment", money("long").replace('"shop.Money', '/* Cash? */ "shop.Money')],
    ["behind an escape", money("long").replace('"name"', '"n\\u0061me"')],
    ["in UTF-16", utf16(money("long"))],
    ["in a registry's reply", JSON.stringify({ schema: money("long") })],
  ])("%s", async (_, text) => {
    const folder = stage(crowded({ "s/money.avsc": text, "s/order.avsc": order("Money") }), { "s/order.avsc": edited });
    expect(await changedVerdicts(folder)).toEqual({ "s/order.avsc": "compatible" });
  });

  it("with the types that it uses in its turn", async () => {
    const files = {
      "s/money.avsc": money("Coin"),
      "s/coin.avsc": money("int", "Coin"),
      "s/order.avsc": order("Money"),
    };
    const folder = stage(crowded(files), { "s/order.avsc": edited });
    expect(await changedVerdicts(folder)).toEqual({ "s/order.avsc": "compatible" });
  });

  it("in an old commit, in a file that no longer has it", async () => {
    const folder = crowded({ "s/other0.avsc": money("string"), "s/order.avsc": order("Money") });
    folder.commit({ "s/other0.avsc": record("Other0", []), "s/money.avsc": money("long") });
    stage(folder, { "s/order.avsc": edited });
    expect(await changedVerdicts(folder)).toEqual({ "s/order.avsc": "compatible" });
    expect(await changedVerdicts(folder, { level: "BACKWARD_TRANSITIVE" })).toEqual({ "s/order.avsc": "incompatible" });
  });
});

it.each([
  'import "money.proto";',
  "import public 'money.proto';",
  'import "mon" "ey.proto";',
  'import "mon"\n"ey.proto";',
  'import\n"m\\x6fney.proto";',
  'import "other0.proto"; import "m\\157ney.proto";',
])("a changed .proto file is found to be imported by %j", async (statement) => {
  const cents = (type) => proto(`message Money { ${type} cents = 1; }`);
  const importer = proto(`${statement}\nmessage Order { Money total = 1; }`);
  const folder = crowded({ "s/money.proto": cents("int64"), "s/order.proto": importer }, "proto");
  stage(folder, { "s/money.proto": cents("string") });
  expect(Object.keys(await changedVerdicts(folder))).toEqual(["s/money.proto", "s/order.proto"]);
});

it("rules out the files without a match, but none whose text git has not seen", async () => {
  const folder = crowded({ "s/order.avsc": order("Money") });
  stage(folder, { "s/other0.avsc": '"int"' }).write({ "s/other1.avsc": '"int"' });
  const git = new GitSnapshots(Repository.discover(folder.path, ENV) as Repository);
  const [staged, committed] = [git.staged(), git.commit(folder.git("rev-parse", "HEAD"))];
  await staged.search({ patterns: ["Money"], extensions: [".avsc"] });
  const left = (snapshot) =>
    [...snapshot.paths()]
      .filter((path) => !snapshot.pathsWithout(["Money"]).has(path))
      .map((path) => path.slice(folder.path.length + 1));
  expect(left(staged)).toEqual(["s/order.avsc", "s/other1.avsc", "schemas.config.json"]);
  expect(left(committed)).toEqual(["s/order.avsc", "s/other0.avsc", "s/other1.avsc", "schemas.config.json"]);
  expect(staged.pathsWithout(["Money", "Order"])).toBeUndefined();
});
