// Runs the real command on a copy of fixtures/shop, in a git repository of its own.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const command = resolve("bin/schemas.cjs");
const shop = mkdtempSync(join(tmpdir(), "schemaproof-demo-"));
// In a hook or a CI job, git's variables would point the demo at the enclosing repository.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_")));

function git(...args) {
  const settings = ["user.name=demo", "user.email=demo@example.com", "commit.gpgsign=false", "core.hooksPath="];
  execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], {
    cwd: shop,
    env,
    stdio: "ignore",
  });
}

/** Prints a caption and a command, runs the command, and fails the demo if its exit code is not the expected one. */
function show(caption, args, expectedExit) {
  console.log(`\n# ${caption}\n$ schemas ${args.join(" ")}\n`);
  const { status } = spawnSync(process.execPath, [command, ...args], { cwd: shop, env, stdio: "inherit" });
  console.log(`(exit code ${status})`);
  if (status !== expectedExit) process.exitCode = 1;
}

try {
  cpSync("fixtures/shop/schemas", join(shop, "schemas"), { recursive: true });
  git("init");
  git("add", ".");
  git("commit", "-m", "Add the shop's schemas");

  const check = ["check-compat", "--against", "git:HEAD"];
  cpSync("fixtures/shop/changes", join(shop, "schemas"), { recursive: true });
  show("Somebody renames a field of the orders, and adds one to the payments.", check, 1);

  const orders = join(shop, "schemas/orders-value.avsc");
  writeFileSync(orders, readFileSync(orders, "utf8").replace('"email",', '"email", "aliases": ["customer_email"],'));
  show("They add the alias.", check, 0);
  show("The reviewer asks what changed.", ["diff", "--against", "git:HEAD"], 0);
} finally {
  rmSync(shop, { recursive: true, force: true });
}
