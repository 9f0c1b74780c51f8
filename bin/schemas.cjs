#!/usr/bin/env node
const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");

const root = dirname(__dirname);
const launcher = join(root, "dist/launch.cjs");

if (existsSync(launcher)) {
  require(launcher).launch(process.argv.slice(2));
} else {
  // npm skips the build under --ignore-scripts, and npm 12 skips it whenever it installs a link to a clone.
  const fix = existsSync(join(root, "scripts/build.js"))
    ? `Run: npm run build --prefix "${root}"`
    : "Install it again with --ignore-scripts=false, or from a tarball that npm pack has made.";
  process.stderr.write(`error: schemaproof was installed without being built.\n${fix}\n`);
  process.exitCode = 2;
}
