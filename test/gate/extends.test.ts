import { describe, expect, it } from "vitest";
import { mockRegistry } from "../registry/support/servers.js";
import { IN_PULL_REQUEST } from "../support/ci.js";
import { Folder } from "../support/folder.js";
import { ORDER, record } from "../support/schemas.js";
import { CONFIG, change, digestOf } from "./support.js";

const POLICY = { locked: true, compatibility: "FULL", failOn: "risky" };
const LOOSE = { compatibility: "BACKWARD" };
const BASE = { "order.avsc": ORDER, ".gitignore": "node_modules\nsecret*\n.env\n" };
/** It meets BACKWARD, and breaks FULL. */
const EDIT = { "order.avsc": record("Order") };
const WEAKENED = ["fail", "order.avsc project/gate-weakened"];
const PACKAGE = "node_modules/@acme/policy/config.json";
const extending = (name) => ({ [CONFIG]: { extends: name } });

describe("a change cannot hide a break", () => {
  const tracked = { ...BASE, "base.json": POLICY, "org.json": { extends: "./base.json" }, ...extending("./org.json") };

  it.each([
    ["by editing a parent", { "base.json": LOOSE }],
    ["by cutting the chain", { "org.json": {}, "base.json": null }],
    ["by dropping extends", { [CONFIG]: {} }],
    [
      "by unlocking a parent",
      { "base.json": { ...POLICY, locked: false }, "org.json": { extends: "./base.json", ...LOOSE } },
    ],
  ])("%s", async (_, files) => {
    expect(await digestOf(change(tracked, { ...EDIT, ...files }))).toEqual(WEAKENED);
    expect(await digestOf(change(tracked, files))).toEqual(["pass"]);
  });

  it("by editing a file that --extends names, even together with a first config", async () => {
    for (const config of [{}, { [CONFIG]: {} }]) {
      const repository = change({ ...BASE, "org.json": POLICY }, { ...EDIT, "org.json": LOOSE, ...config });
      expect(await digestOf(repository, { extends: ["org.json"] })).toEqual(WEAKENED);
    }
  });

  it("by dropping a package, or by putting a file in its way", async () => {
    const before = { ...BASE, [PACKAGE]: POLICY, ...extending("@acme/policy/config.json") };
    for (const files of [{ [CONFIG]: {} }, { "@acme/policy/config.json": LOOSE }])
      expect(await digestOf(change(before, { ...EDIT, ...files }))).toEqual(WEAKENED);
  });

  it("by editing a package of the workspace", async () => {
    const repository = Folder.repository({
      ...BASE,
      "packages/policy/config.json": POLICY,
      ...extending("@acme/policy"),
    })
      .link("node_modules/@acme/policy", "../../packages/policy")
      .branch("work", { ...EDIT, "packages/policy/config.json": LOOSE });
    expect(await digestOf(repository)).toEqual(WEAKENED);
  });

  it("by pointing a link at another parent", async () => {
    const repository = Folder.repository({ ...BASE, "a.json": POLICY, "b.json": LOOSE, ...extending("./org.json") });
    repository.link("org.json", "a.json").commit().link("org.json", "b.json").branch("work", EDIT);
    expect(await digestOf(repository)).toEqual(WEAKENED);
  });

  it("by editing the parent of a subfolder's config", async () => {
    const before = { "team/order.avsc": ORDER, "org.json": POLICY, [`team/${CONFIG}`]: { extends: "../org.json" } };
    const repository = change(before, { "team/order.avsc": record("Order"), "org.json": LOOSE });
    expect(await digestOf(repository)).toEqual(["fail", "team/order.avsc project/gate-weakened"]);
  });

  it("by leaving a parent's edit out of the commit", async () => {
    const repository = Folder.repository(tracked).write(EDIT);
    repository.git("add", "order.avsc");
    const { results } = await repository.write({ "base.json": LOOSE }).check({ staged: true });
    expect(results).toMatchObject([{ level: "FULL", verdict: "incompatible" }]);
  });
});

describe("the baseline", () => {
  it("keeps its own settings if its package is no longer installed, with a warning", async () => {
    const before = { ...BASE, [CONFIG]: { extends: "@acme/policy", compatibility: "FULL", failOn: "risky" } };
    const repository = change(before, { ...EDIT, [CONFIG]: {} });
    expect(await digestOf(repository)).toEqual(WEAKENED);
    expect((await repository.check()).warnings).toEqual([
      expect.stringMatching(/baseline's .*@acme\/policy was not found/),
    ]);
  });

  it.each([
    ["a first config", {}, extending("./org.json"), {}],
    ["an edited config", { [CONFIG]: {} }, extending("./org.json"), {}],
    ["--extends", {}, {}, { extends: ["org.json"] }],
  ])("does not miss a parent that arrives with %s", async (_, before, after, options) => {
    const repository = change(
      { ...BASE, ...before },
      { "org.json": { extends: "./base.json" }, "base.json": POLICY, ...after },
    );
    expect(await repository.check(options)).toMatchObject({
      outcome: "pass",
      failOn: "risky",
      warnings: [],
      unchecked: [],
    });
  });
});

it("--staged warns of a parent that the commit will lack", async () => {
  const repository = Folder.repository({ ...BASE, ...extending("./org.json") }).write({ "org.json": POLICY });
  expect((await repository.check({ staged: true })).warnings).toEqual([
    expect.stringMatching(/^org.json is not staged/),
  ]);
});

it("a subfolder's config can extend the root's, whose own keys are missed only in a run without it", async () => {
  const root = { ...POLICY, discover: true };
  const files = { [CONFIG]: root, [`team/${CONFIG}`]: { extends: `../${CONFIG}` }, "team/order.avsc": ORDER };
  const repository = change(files, { "team/order.avsc": record("Order") });
  expect(await repository.check()).toMatchObject({ outcome: "fail", warnings: [] });
  const warnings = [expect.stringContaining('"discover" of ../schemas.config.json')];
  expect(await repository.at("team").check()).toMatchObject({ outcome: "fail", warnings });
});

describe("a file that git does not track", () => {
  const SECRET = '{ "CANARY": "CANARY" }';
  const refusal = (repository, env) =>
    repository.check({ env }).then(
      () => "none",
      (error) => JSON.stringify([error.message, error]),
    );

  it.each([
    ["an ignored file", "./secret.json", { "secret.json": SECRET }],
    [".env", ".env", { ".env": "CANARY=CANARY" }],
    ["a path that leaves a package", "@acme/policy/../../../secret.json", { "secret.json": SECRET, [PACKAGE]: {} }],
    [
      "the parent of a package",
      "@acme/policy",
      { "secret.json": SECRET, [PACKAGE]: { extends: "../../../secret.json" } },
    ],
  ])("is never quoted if it is %s", async (_, name, files) => {
    const repository = change(BASE, extending(name)).write(files);
    for (const env of [{}, IN_PULL_REQUEST]) {
      const text = await refusal(repository, env);
      expect(text).toContain("The parent");
      expect(text).not.toContain("CANARY");
    }
  });

  it.each([
    ["a package's", "@acme/policy", PACKAGE],
    ["not ignored", "./written-by-job.json", "written-by-job.json"],
  ])("is quoted if it is %s, except in a pull request's CI", async (_, name, path) => {
    const repository = change(BASE, extending(name)).write({ [path]: SECRET });
    expect(await refusal(repository, {})).toContain("CANARY");
    expect(await refusal(repository, IN_PULL_REQUEST)).toMatch(/^(?!.*CANARY).*The parent/);
  });

  it("is read in a pull request's CI only if it is a package's, or the base commit or the job names it", async () => {
    const path = `${Folder.with({ "org.json": POLICY }).path}/org.json`;
    const failOn = async (repository, options = {}) =>
      (await repository.check({ env: IN_PULL_REQUEST, ...options })).failOn;
    await expect(failOn(change(BASE, extending(path)))).rejects.toThrow(/only the base commit's config/);
    expect(await failOn(change({ ...BASE, ...extending(path) }, EDIT))).toBe("risky");
    expect(await failOn(change(BASE, extending(path)), { extends: [path] })).toBe("risky");
    expect(await failOn(change(BASE, EDIT).write(extending(path)))).toBe("risky");
    expect(await failOn(change(BASE, extending("@acme/policy")).write({ [PACKAGE]: POLICY }))).toBe("risky");
  });

  it("is not reached through a committed link", async () => {
    const outside = Folder.with({ "config.json": POLICY });
    const repository = Folder.repository({ "order.avsc": ORDER }).link("node_modules/policy", outside.path);
    await expect(repository.branch("work", extending("policy")).check()).rejects.toThrow(/link that leads out/);
  });
});

it("a parent has no say in where to connect", async () => {
  const { url, requests } = await mockRegistry();
  const repository = change(BASE, { ...EDIT, "org.json": { registry: { url } }, ...extending("./org.json") });
  const { warnings } = await repository.check({ env: IN_PULL_REQUEST });
  expect([warnings, requests]).toEqual([[expect.stringContaining('"registry" of org.json')], []]);
});

it("a parent is no schema, even if a glob matches it", async () => {
  const config = { extends: "./org.json", schemas: [{ files: ["*.json", "*.avsc"] }] };
  const report = await change({ ...BASE, "org.json": LOOSE, [CONFIG]: config }, { "org.json": POLICY }).check();
  expect(report).toMatchObject({ outcome: "pass", results: [{ file: "order.avsc" }], unchecked: [] });
});
