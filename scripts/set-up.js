// Installs and builds whatever is missing or stale, so that any npm script works in a fresh clone.
import { spawnSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function newestIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) =>
    /(?<!\.generated)\.(tsx?|js|json)$/.test(name),
  );
  return Math.max(...files.map((name) => changedAt(join(folder, name))));
}

function run(args, env = process.env) {
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}

// `npm install` runs this script itself, possibly before it has written its record of node_modules.
const isInstalling = process.env.npm_lifecycle_event === "prepare";
const isStale = changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json");
if (!changedAt("node_modules/esbuild") || (isStale && !isInstalling)) {
  // A global install from a git URL hands its own settings down, which would send the build tools elsewhere.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix|location|omit)$/i.test(name)),
  );
  run([process.env.npm_execpath, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], env);
}

const sources = Math.max(
  newestIn("src"),
  newestIn("scripts"),
  changedAt("package.json"),
  changedAt("package-lock.json"),
);
if (changedAt("dist/.built") < sources) run(["scripts/build.js"]);

// In `npm install -g <git URL>`, npm first links its temporary clone into the global folder. It then unpacks the
// package through that link and deletes the clone, which leaves nothing. So the link is made a folder again.
if (process.env.npm_config_global === "true" && /git-clone\w+$/.test(process.cwd())) {
  const { npm_config_global_prefix: prefix = "", npm_package_name: name = "" } = process.env;
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(installed) === process.cwd()) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
