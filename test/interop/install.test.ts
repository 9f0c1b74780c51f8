// Runs the install commands of the README and of docs/install.md, as they are written there.
import { readFileSync, rmSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { ORDER, ORDER_BROKEN } from "../support/schemas.js";
import { commitAll, documented, publishTo, scratchFolders, shell, withNpm } from "./support/npm.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const scratch = scratchFolders();
const gitUrl = {};
beforeAll(() => {
  gitUrl["git URL"] = `git+file://${publishTo(scratch()).path}`;
});

const brokenShop = (files = {}) =>
  commitAll(scratch({ ...files, "order.avsc": ORDER })).write({ "order.avsc": ORDER_BROKEN });

/** The example message shows that the lazily loaded files were installed too. */
async function expectBreak(command, shop, env) {
  const message = expect.stringMatching(/breaks BACKWARD.*\{"id":1\}/s);
  await expect(shell(`${command} check-compat`, shop, env)).rejects.toMatchObject({ status: 1, message });
}

describe.concurrent.each([11, 12])("with npm %i", (major) => {
  it("the README's command installs a copy of a fresh clone", async () => {
    const [clone, env] = [publishTo(scratch()), withNpm(major, scratch())];
    const commands = readFileSync("README.md", "utf8").match(/^npm install .*/gm);
    const { stdout, stderr } = await shell(["npm --version", ...commands].join("\n"), clone, env);
    expect(stdout).toMatch(new RegExp(`^${major}\\.`));
    expect(stderr).not.toContain("EBADENGINE");
    rmSync(clone.path, { recursive: true });
    await expectBreak("schemas", brokenShop(), env);
  });

  it("a git URL installs globally", async () => {
    const [[script], env] = [documented("Globally", gitUrl), withNpm(major, scratch())];
    const { stdout, stderr } = await shell(script, scratch(), env);
    expect(stdout.split("\n")).toContain(version);
    expect(stderr).not.toContain("EBADENGINE");
    await expectBreak("schemas", brokenShop(), env);
  });

  it("a git URL installs into a project, where npx passes a leading flag on", async () => {
    const [[script], env] = [documented("In a project", gitUrl), withNpm(major, scratch())];
    const shop = brokenShop({ "package.json": {}, ".gitignore": "node_modules\n" });
    const { stdout, stderr } = await shell(script, shop, env);
    expect(stdout.split("\n")).toContain(version);
    expect(stderr).not.toContain("EBADENGINE");
    await expectBreak("npx --no -- schemas", shop, env);
  });
});

it.concurrent("a link that npm 12 did not build says what to run, and that mends it", async () => {
  const [clone, env] = [publishTo(scratch()), withNpm(12, scratch())];
  const failure = await shell("npm install -g .; schemas --version", clone, env).catch((error) => error);
  expect(failure).toMatchObject({ status: 2, stderr: expect.stringContaining("installed without being built") });
  await shell(/^Run: (.*)/m.exec(failure.stderr)[1], scratch(), env);
  await expectBreak("schemas", brokenShop(), env);

  const [, script] = documented("Globally");
  expect((await shell(script, clone, env)).stdout.split("\n")).toContain(version);
});
