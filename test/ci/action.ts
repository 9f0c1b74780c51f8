import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { ENV, Folder } from "../support/folder.js";

/** Runs one step of action.yml as GitHub's runner does: with its defaults, its variables and its flags for bash. */
export function runAction(name, actionPath, workspace, given = {}, base = ENV) {
  const { inputs, runs } = parse(readFileSync("action.yml", "utf8"));
  const expand = (text) =>
    text.replace(/\$\{\{ inputs\.(\S+) \}\}/g, (_, key) => given[key] ?? inputs[key].default ?? "");
  const step = runs.steps.find((each) => each.name === name);
  const summary = join(Folder.with().path, "summary.md");
  const own = Object.fromEntries(Object.entries(step.env ?? {}).map(([key, value]) => [key, expand(value)]));
  const env = { ...base, CI: "true", GITHUB_ACTION_PATH: actionPath, GITHUB_STEP_SUMMARY: summary, ...own };
  const cwd = join(workspace.path, expand(step["working-directory"] ?? "."));
  const flags = ["--noprofile", "--norc", "-eo", "pipefail", "-c", expand(step.run)];
  return { ...spawnSync("bash", flags, { cwd, env, encoding: "utf8" }), summary };
}
