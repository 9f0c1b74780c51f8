import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { runAction } from "../ci/action.js";
import { tryCommit } from "../ci/support.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN, ORDER_GROWN } from "../support/schemas.js";

/** pip and npm need the machine's own settings to find their packages. */
const ONLINE = { ...process.env, ...ENV };

/** This project as it would be cloned: its sources as they are now, with nothing installed or built. */
function published() {
  const clone = Folder.repository();
  const listing = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    encoding: "utf8",
  });
  const files = listing.split("\0").filter((file) => existsSync(file) && file !== "node_modules");
  for (const file of files) cpSync(file, join(clone.path, file));
  return clone.commit();
}

it("the pre-commit tool installs the hook from the repository, and git obeys it", () => {
  const [source, tools] = [published(), Folder.with()];
  const bin = join(tools.path, "venv/bin");
  const env = { ...ONLINE, PATH: bin + delimiter + ENV.PATH, PRE_COMMIT_HOME: join(tools.path, "cache") };
  const hooks = [{ id: "schemas-check-compat" }];
  const shop = Folder.repository({
    "order.avsc": ORDER,
    ".pre-commit-config.yaml": { repos: [{ repo: source.path, rev: source.git("rev-parse", "HEAD"), hooks }] },
  });
  const run = (command, ...args) => execFileSync(command, args, { cwd: shop.path, env, stdio: "pipe" });
  run("python3", "-m", "venv", join(tools.path, "venv"));
  run("pip", "install", "pre-commit");
  run("pre-commit", "validate-manifest", join(source.path, ".pre-commit-hooks.yaml"));
  run("pre-commit", "install", "--install-hooks");

  const stderr = expect.stringMatching(/breaks BACKWARD.*\{"id":1\}/s);
  expect(tryCommit(shop, { "order.avsc": ORDER_BROKEN }, env)).toMatchObject({ status: 1, stderr });
  expect(tryCommit(shop, { "order.avsc": ORDER_GROWN }, env)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Passed"),
  });
});

it("the GitHub action builds itself from a bare checkout, and finds a break", () => {
  const [source, shop] = [
    published(),
    Folder.repository({ "order.avsc": ORDER }).commit({ "order.avsc": ORDER_BROKEN }),
  ];
  expect(runAction("Build schemaproof", source.path, shop, {}, ONLINE)).toMatchObject({ status: 0 });
  const stdout = expect.stringContaining("::error file=order.avsc");
  expect(runAction("Check the schemas", source.path, shop)).toMatchObject({ status: 1, stdout });
});
