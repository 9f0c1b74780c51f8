// Installs and builds whatever is missing or stale, so that any npm script works in a fresh clone. With --rebuild it
// builds in any case. npm also runs this as `prepare`, when it packs the package or installs it from git.
import { spawnSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { join } from "node:path";

if (needsInstall()) install();
if (process.argv.includes("--rebuild") || needsBuild()) runNode(["scripts/build.js"]);
repairGlobalGitInstall();

function needsInstall() {
  if (!modifiedAt("node_modules/esbuild")) return true;
  // `npm install` runs `prepare` itself, possibly before it has written its record of node_modules.
  if (process.env.npm_lifecycle_event === "prepare") return false;
  return modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json");
}

function install() {
  // A global install passes its settings down in the environment, and they would install the build tools globally too.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix|location|omit)$/i.test(name)),
  );
  // The log level hides the engine warnings of two packages that ask for Node 22 and run on 20 (see docs/install.md).
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  runNode([process.env.npm_execpath, "ci", ...flags], env);
}

function needsBuild() {
  const sources = ["src", "kernel", "scripts"].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /(?<!\.generated)\.(tsx?|js|json)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const builtAt = modifiedAt("dist/.built");
  return [...sources, "package.json", "package-lock.json"].some((file) => modifiedAt(file) > builtAt);
}

/**
 * In `npm install -g <git URL>`, npm 10 and 11 first link their temporary clone into the global folder. They then
 * unpack the package through that link and delete the clone, which leaves nothing. So this replaces the link with a
 * folder.
 */
function repairGlobalGitInstall() {
  if (process.env.npm_config_global !== "true" || !/git-clone\w+$/.test(process.cwd())) return;
  const { npm_config_global_prefix: prefix = "", npm_package_name: name = "" } = process.env;
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(installed) === process.cwd()) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}

/** 0 for a path that does not exist. */
function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** All output goes to stderr, since the stdout of `npm pack` is the tarball's name. */
function runNode(args, env = process.env) {
  const { status } = spawnSync(process.execPath, args, { stdio: ["ignore", 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}
