import { describe, expect, it } from "vitest";
import { onboard, setCompat } from "../../src/index.js";
import { listSettingOrigins } from "../../src/project/config/origins.js";
import { settingOriginLines } from "../../src/report/setting-origins.js";
import { serverWith } from "../init/support.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN } from "../support/schemas.js";
import { CONFIG, errorOf, open, projectOf, settingsOf } from "./extends-support.js";

const FULL = { compatibility: "FULL" };
const [RENAMED, DECIMAL] = ["avro/field-renamed-without-alias", "avro/decimal-changed"];

describe("a config inherits", () => {
  it("every shared setting", () => {
    const shared = { ...FULL, policy: "LENIENT", failOn: "info", dialect: "confluent", registryVersion: "8.3" };
    const parent = { ...shared, rules: { [RENAMED]: "off" }, lint: "strict" };
    expect(settingsOf(projectOf({ "org.json": parent, [CONFIG]: { extends: "./org.json" } }))).toEqual(parent);
  });

  it("from later parents over earlier ones, and wins over all", () => {
    const project = projectOf({
      "a.json": { ...FULL, failOn: "info", policy: "LENIENT" },
      "b.json": { compatibility: "FORWARD", failOn: "risky" },
      [CONFIG]: { extends: ["./a.json", "./b.json"], failOn: "breaking" },
    });
    expect(settingsOf(project)).toEqual({ compatibility: "FORWARD", failOn: "breaking", policy: "LENIENT" });
  });

  it("each rule and each part of lint by itself", () => {
    const project = projectOf({
      "org.json": {
        rules: { [RENAMED]: "off", [DECIMAL]: "breaking" },
        lint: { preset: "strict", naming: { types: "PascalCase", fields: "snake_case" } },
      },
      [CONFIG]: { extends: "./org.json", rules: { [RENAMED]: "info" }, lint: { naming: { fields: "camelCase" } } },
    });
    expect(settingsOf(project)).toEqual({
      rules: { [RENAMED]: "info", [DECIMAL]: "breaking" },
      lint: { preset: "strict", naming: { types: "PascalCase", fields: "camelCase" } },
    });
  });

  it("through forty diamonds, reading each file once", () => {
    const diamonds = Array.from({ length: 40 }, (_, n) =>
      ["a", "b"].map((side) => [`${side}${n}.json`, { extends: [`./a${n + 1}.json`, `./b${n + 1}.json`] }]),
    );
    const ends = { "a40.json": { ...FULL, locked: true }, "b40.json": {}, [CONFIG]: { extends: "./a0.json" } };
    const project = projectOf({ ...Object.fromEntries(diamonds.flat()), ...ends });
    expect([project.config.compatibility, project.parents.files.length]).toEqual(["FULL", 81]);
  });

  it("nothing that describes the parent's own project, and says so", () => {
    const [local, warnings] = [{ ignore: ["*.avsc"], registry: { url: "stored" }, waivers: [] }, []];
    const files = { "org.json": { ...local, ...FULL }, [CONFIG]: { extends: "./org.json" } };
    expect(settingsOf(projectOf(files, { onWarning: (text) => warnings.push(text) }))).toEqual(FULL);
    expect(warnings).toEqual([expect.stringContaining('"ignore", "registry" and "waivers" of org.json cannot be')]);
  });
});

describe("a parent is found", () => {
  it.each([
    ["policy/org.json", { "team/policy/org.json": FULL }],
    ["../org.yaml", { "org.yaml": "compatibility: full" }],
    ["./org.jsonc", { "team/org.jsonc": '// Ours.\n{ "compatibility": "FULL" }' }],
    ["../package.json", { "package.json": { schemas: FULL } }],
    ["../policy/a.json", { "policy/a.json": { extends: "./b.json" }, "policy/b.json": FULL, "team/b.json": {} }],
    ["@acme/policy/strict.json", { "node_modules/@acme/policy/strict.json": FULL }],
    ["@acme/policy", { "node_modules/@acme/policy/config.json": FULL }],
    ["policy", { "node_modules/policy/schemas.config.yaml": "compatibility: FULL" }],
    ["policy/a.json", { "node_modules/policy/a.json": {}, "team/node_modules/policy/a.json": FULL }],
    ["policy/a.json", { "node_modules/policy/a.json": {}, "team/policy/a.json": FULL }],
  ])("as %s", (name, files) => {
    for (const folder of [Folder.with(), Folder.repository({ ".gitignore": "node_modules" })]) {
      folder.write({ ...files, [`team/${CONFIG}`]: { extends: name } });
      expect(settingsOf(open(folder.at("team")))).toEqual(FULL);
    }
  });

  it("through pnpm's links, with the packages that it depends on", () => {
    const store = "node_modules/.pnpm/policy@1/node_modules";
    const repository = Folder.repository({ ".gitignore": "node_modules", [CONFIG]: { extends: "policy" } })
      .write({ [`${store}/policy/config.json`]: { extends: "base" }, [`${store}/base/config.json`]: FULL })
      .link("node_modules/policy", ".pnpm/policy@1/node_modules/policy");
    expect(settingsOf(open(repository))).toEqual(FULL);
  });

  it("outside the repository", () => {
    const outside = Folder.with({ "org.json": FULL });
    expect(settingsOf(open(Folder.repository({ [CONFIG]: { extends: `${outside.path}/org.json` } })))).toEqual(FULL);
  });
});

describe("a parent that cannot be used is an error at its name", () => {
  it.each([
    ["./gone.json", {}, /^The parent .\/gone.json was not found/, /starts at the file that names it/],
    ["@acme/policy", {}, /was not found/, /Install the package/],
    ["https://example.com/org.json", {}, /is a URL/, /--extends/],
    ["./org.js", { "org.js": "module.exports = {}" }, /is a script/, /JSON or YAML/],
    ["./policy", { "policy/org.json": {} }, /is not a file/, /JSON or YAML/],
    ["./.env", { ".env": "A=1" }, /is neither JSON nor YAML/, /\.json/],
    ["./package.json", { "package.json": {} }, /has no "schemas" key/, /that key/],
    [`./${CONFIG}`, {}, /cycle: schemas.config.json → schemas.config.json/, /"extends"/],
  ])("%s", (name, files, message, fix) => {
    const error = errorOf(() => projectOf({ ...files, [CONFIG]: { extends: [name] } }));
    expect(error).toMatchObject({ message: expect.stringMatching(message), fix: expect.stringMatching(fix) });
    expect(error.place).toMatchObject({ file: CONFIG, line: 3, column: 5 });
  });

  it("in the file that closes a cycle", () => {
    const files = { "a.json": { extends: "./b.json" }, "b.json": { extends: "./a.json" } };
    const { message, place } = errorOf(() => projectOf({ ...files, [CONFIG]: { extends: "./a.json" } }));
    expect([message, place.file]).toEqual(["The parent ./a.json closes a cycle: a.json → b.json → a.json.", "b.json"]);
  });

  it("at the end of a very long chain", () => {
    const chain = Array.from({ length: 150 }, (_, n) => [`${n}.json`, { extends: `./${n + 1}.json` }]);
    expect(() => projectOf({ ...Object.fromEntries(chain), [CONFIG]: { extends: "./0.json" } })).toThrow(/than 100/);
  });

  it("behind a loop of links", () => {
    const folder = Folder.with({ [CONFIG]: { extends: "./a.json" } })
      .link("a.json", "b.json")
      .link("b.json", "a.json");
    expect(() => open(folder)).toThrow(/was not found/);
  });

  it("or at its own mistake", () => {
    const error = errorOf(() => projectOf({ "org.json": { failOn: "riski" }, [CONFIG]: { extends: "./org.json" } }));
    expect(error).toMatchObject({
      message: expect.stringContaining("Did you mean risky?"),
      place: { file: "org.json" },
    });
  });

  it.each([[{ extends: 1 }], [{ extends: [""] }], [{ extends: [{}] }], [{ locked: "yes" }]])(
    "and so is %j",
    (config) => {
      expect(() => projectOf({ [CONFIG]: config })).toThrow(new RegExp(`"${Object.keys(config)}"`));
    },
  );

  it("and a URL's password is not printed", () => {
    const error = errorOf(() => projectOf({ [CONFIG]: { extends: "https://me:hunter2@example.com/org.json" } }));
    expect(JSON.stringify([error.message, error])).not.toContain("hunter2");
  });
});

describe("--extends", () => {
  it("refuses an empty file, which a failed download leaves", async () => {
    const folder = Folder.repository({ "order.avsc": '"int"', "org.yaml": "\n" });
    await expect(folder.check({ extends: "org.yaml" })).rejects.toThrow(/org.yaml .* is empty/);
  });

  it("needs no config, and may be repeated", () => {
    const outside = Folder.with({ first: { compatibility: "NONE" }, "second.yaml": "compatibility: FULL" });
    const repository = Folder.repository({ "order.avsc": ORDER });
    const flags = ["first", "second.yaml"].flatMap((name) => ["--extends", `${outside.path}/${name}`]);
    const report = JSON.parse(repository.run(["check-compat", "--format", "json", ...flags]).stdout);
    expect(report).toMatchObject({ results: [{ level: "FULL" }] });
  });

  it("comes before the config's own parents, so that it lowers none of them", () => {
    const files = { "ci.json": { compatibility: "BACKWARD", locked: true }, "team.json": FULL };
    expect(settingsOf(projectOf({ ...files, [CONFIG]: { extends: "./team.json" } }, { extends: "ci.json" }))).toEqual(
      FULL,
    );
  });

  it("exits 2 for a missing file", () => {
    const { status, stderr } = Folder.repository({ "order.avsc": ORDER }).run(["check-compat", "--extends", "x.json"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("x.json that --extends names was not found")]);
  });
});

describe("other commands", () => {
  const project = (parent) =>
    Folder.repository({ "order.avsc": ORDER, "org.json": parent, [CONFIG]: { extends: "./org.json" } });

  it("init adds to a config without copying or overriding what it inherits", async () => {
    const { url } = await serverWith({ "orders-value": ORDER });
    const repository = project({ ...FULL, policy: "STRICT", failOn: "risky", locked: true });
    const { warnings } = await onboard({ cwd: repository.path, env: ENV, registry: url, policy: "LENIENT" });
    expect(JSON.parse(repository.read(CONFIG))).toEqual({
      extends: "./org.json",
      discover: true,
      registry: { url },
      schemas: [{ files: expect.any(String), subject: "orders-value" }],
    });
    expect(warnings).toContain("The config has the policy STRICT already, so --policy was not written.");
  });

  it("set-compat --from-config sets the inherited level, also without a config", async () => {
    const { url, registry } = await serverWith({ order: ORDER });
    const { path } = Folder.repository({ "order.avsc": ORDER, "org.json": FULL });
    await setCompat({ cwd: path, env: ENV, registry: url, fromConfig: true, extends: ["org.json"] });
    expect((await registry.compatConfig("order")).level).toBe("FULL");
  });

  it("explain follows the inherited dialect", () => {
    const explain = (...flags) =>
      Folder.with({ "org.json": { dialect: "karapace" } }).run(["explain", "package-changed", ...flags]).stdout;
    expect(explain("--extends", "org.json")).toBe(explain("--dialect", "karapace"));
    expect(explain("--extends", "org.json")).not.toBe(explain());
  });

  it("a transitive check reads history from before the parent existed, without a warning", async () => {
    const repository = Folder.repository({ "order.avsc": ORDER }).commit({ "order.avsc": ORDER_BROKEN });
    repository.commit({ "org.json": { compatibility: "BACKWARD_TRANSITIVE" }, [CONFIG]: { extends: "./org.json" } });
    const { outcome, warnings } = await repository.write({ "order.avsc": { ...ORDER_BROKEN, doc: "Orders." } }).check();
    expect([outcome, warnings]).toEqual(["fail", []]);
  });
});

describe("the origin of each setting", () => {
  it("is the default where nothing sets it", () => {
    expect(listSettingOrigins(projectOf({}))).toEqual([
      { setting: "compatibility", value: "BACKWARD", from: "default" },
      { setting: "policy", value: "STRICT", from: "default" },
      { setting: "failOn", value: "breaking", from: "default" },
    ]);
  });

  it("is the file or the flag that had the last word", () => {
    const files = {
      "base.json": { rules: { [DECIMAL]: "breaking" } },
      "org.json": { extends: "./base.json", locked: true, ...FULL, lint: { requiredMetadata: ["owner"] } },
      [CONFIG]: {
        extends: "./org.json",
        compatibility: "NONE",
        lint: { preset: "strict", requiredMetadata: ["team"] },
      },
    };
    expect(settingOriginLines(listSettingOrigins(projectOf(files, { failOn: "info" })))).toEqual([
      "  compatibility               FULL         org.json (locked)",
      "  policy                      STRICT       default",
      "  failOn                      info         --fail-on",
      "  lint.preset                 strict       schemas.config.json",
      "  lint.requiredMetadata       owner, team  org.json and schemas.config.json (locked)",
      "  rules.avro/decimal-changed  breaking     base.json (locked)",
    ]);
  });
});
