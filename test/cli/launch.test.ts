import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ENV, Folder } from "../support/folder.js";

const USE = process.version.startsWith("v20.") ? "check" : "default";
const CACHE = `dist/cli-${process.version}-${process.arch}-${USE}.cache`;

/** A copy of the command, which has no bytecode cache yet. */
function install(files = ["bin/schemas.cjs", "dist/launch.cjs", "dist/cli.cjs"]) {
  const folder = Folder.with({ "a.avsc": '"int"', "old.avsc": '"int"' });
  for (const file of files) cpSync(file, join(folder.path, file));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder.path, env: ENV, encoding: "utf8" });
  const check = (...flags) => node(...flags, "bin/schemas.cjs", "check-compat", "a.avsc", "--against", "old.avsc");
  return { folder, node, check, inode: () => statSync(join(folder.path, CACHE)).ino };
}

const PASSES = { status: 0, stdout: expect.stringContaining("1 unchanged") };

describe("the bytecode cache", () => {
  it("is written by the first check, and kept by the next", () => {
    const { check, inode } = install();
    expect(check()).toMatchObject(PASSES);
    const first = inode();
    expect(check()).toMatchObject(PASSES);
    expect(inode()).toBe(first);
  });

  it("takes in the code that another run needs, and keeps what the first one needs", () => {
    const { node, check, inode } = install();
    const asXml = () => node("bin/schemas.cjs", "check-compat", "a.avsc", "--against", "old.avsc", "--format", "junit");
    check();
    const first = inode();
    expect(asXml().status).toBe(0);
    const second = inode();
    expect(second).not.toBe(first);
    expect(check()).toMatchObject(PASSES);
    expect(asXml().status).toBe(0);
    expect(inode()).toBe(second);
  });

  it("is replaced once when Node is started with other flags", () => {
    const { check, inode } = install();
    check();
    const first = inode();
    expect(check("--no-opt")).toMatchObject(PASSES);
    const second = inode();
    expect(second).not.toBe(first);
    expect(check("--no-opt")).toMatchObject(PASSES);
    expect(inode()).toBe(second);
  });

  it.each([
    ["has a damaged table", (bytes) => bytes.fill(0xfe, 4, 8)],
    ["has a zeroed page", (bytes) => bytes.fill(0, 4096, 8192)],
    ["is cut short", (bytes) => bytes.subarray(0, 8192)],
    ["is empty", () => ""],
  ])("is ignored and replaced when it %s", (_, damage) => {
    const { folder, check, inode } = install();
    check();
    folder.write({ [CACHE]: damage(readFileSync(join(folder.path, CACHE))) });
    const damaged = inode();
    expect(check()).toMatchObject(PASSES);
    expect(inode()).not.toBe(damaged);
  });

  it("does not run stale code for a changed bundle of the same length", () => {
    const { folder, node, check } = install();
    check();
    folder.write({ "dist/cli.cjs": folder.read("dist/cli.cjs").replace("Finds breaking", "Spots breaking") });
    expect(node("bin/schemas.cjs", "--help").stdout).toContain("Spots breaking");
  });

  it("is done without where nothing may be written", () => {
    const { folder, check } = install();
    // File modes do not stop root, but Node's permission model does.
    const restrict = process.allowedNodeEnvironmentFlags.has("--permission")
      ? "--permission"
      : "--experimental-permission";
    expect(check(restrict, "--allow-fs-read=*", "--allow-child-process")).toMatchObject(PASSES);
    expect(readdirSync(join(folder.path, "dist")).sort()).toEqual(["cli.cjs", "launch.cjs"]);
  });
});

it.each([
  ["a clone", ["scripts/build.js"], /^Run: npm run build --prefix "\/.*"$/m],
  ["a package", [], /^Install it again with --ignore-scripts=false/m],
])("%s that was never built says what to do", (_, files, fix) => {
  const { status, stderr } = install(["bin/schemas.cjs", ...files]).check();
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: schemaproof was installed without being built\.\n.*\n$/);
  expect(stderr).toMatch(fix);
});
