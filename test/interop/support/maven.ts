import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { resolve } from "node:path";

/** A folder that `fill` makes once, and that later runs find again. */
export function cached(name, fill) {
  const folder = resolve("node_modules/.cache/interop", name);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.${process.pid}`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  fill(draft);
  renameSync(draft, folder);
  return folder;
}

/** Runs a goal of Maven's dependency plugin, so that the user's own mirrors and proxies apply. */
export function maven(goal, properties, cwd) {
  const defines = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  const plugin = `org.apache.maven.plugins:maven-dependency-plugin:3.6.1:${goal}`;
  execFileSync("mvn", ["--batch-mode", "--quiet", plugin, ...defines], { cwd, stdio: ["ignore", 2, 2] });
}
