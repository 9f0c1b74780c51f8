import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { runAction } from "../ci/action.js";
import { tryCommit } from "../ci/support.js";
import { COMMAND, type Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN, ORDER_GROWN } from "../support/schemas.js";
import { cached } from "./support/maven.js";
import { commitAll, documented, ONLINE, publishTo, scratchFolders, shell, withNpm } from "./support/npm.js";

/** Up to 4.6.0, pre-commit installs a hook from the tarball of `npm pack`. Since then it installs from a git URL. */
const [OLD, NEWEST] = ["pre-commit==4.3.0", "pre-commit"];

const scratch = scratchFolders();
let source: Folder;
beforeAll(() => {
  source = publishTo(scratch());
});

/** The two blocks of docs/install.md: a whole config, and the `hooks` line that uses a global install. */
const configs = () =>
  documented("As a pre-commit hook", {
    "repository URL": source.path,
    "tag or commit": source.git("rev-parse", "HEAD"),
  });

async function expectHookToWork(release, config, npmEnv) {
  const libraries = cached(release, (draft) => {
    execFileSync("python3", ["-m", "venv", join(draft, "venv")]);
    execFileSync(join(draft, "venv/bin/pip"), ["install", "--quiet", "--target", join(draft, "lib"), release]);
  });
  const env = { ...npmEnv, PYTHONPATH: join(libraries, "lib"), PRE_COMMIT_HOME: scratch().path };
  // pre-commit would pass over a Node that is inside the home folder, and download another.
  const withSystemNode = `${config}default_language_version: { node: system }\n`;
  const shop = commitAll(scratch({ "order.avsc": ORDER, ".pre-commit-config.yaml": withSystemNode }));
  await shell(`python3 -m pre_commit validate-manifest ${source.path}/.pre-commit-hooks.yaml`, shop, env);
  await shell("python3 -m pre_commit install --install-hooks", shop, env);

  const stderr = expect.stringMatching(/breaks BACKWARD.*\{"id":1\}/s);
  expect(tryCommit(shop, { "order.avsc": ORDER_BROKEN }, env)).toMatchObject({ status: 1, stderr });
  expect(tryCommit(shop, { "order.avsc": ORDER_GROWN }, env)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Passed"),
  });
}

it.concurrent.each([
  [OLD, 10],
  [OLD, 11],
  [NEWEST, 10],
  [NEWEST, 11],
  [NEWEST, 12],
])("%s installs the hook with npm %i, and git obeys it", (release, major) =>
  expectHookToWork(release, configs()[0], withNpm(major, scratch())),
);

// npm 12 refuses a flag that the old pre-commit always passes, so that pair cannot install any Node hook.
it(`${OLD} with npm 12 runs the hook from a global install`, () => {
  const [[config, hooksLine], prefix] = [configs(), scratch()];
  mkdirSync(join(prefix.path, "bin"));
  symlinkSync(COMMAND, join(prefix.path, "bin/schemas"));
  return expectHookToWork(OLD, config.replace(/^ +hooks:.*\n/m, hooksLine), withNpm(12, prefix));
});

it("the GitHub action builds itself from a bare checkout, and finds a break", () => {
  const action = publishTo(scratch());
  const shop = commitAll(scratch({ "order.avsc": ORDER })).commit({ "order.avsc": ORDER_BROKEN });
  expect(runAction("Build schemaproof", action.path, shop, {}, ONLINE)).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("EBADENGINE"),
  });
  const stdout = expect.stringContaining("::error file=order.avsc");
  expect(runAction("Check the schemas", action.path, shop)).toMatchObject({ status: 1, stdout });
});
