import { spawnSync } from "node:child_process";
import { ENV, Folder } from "../support/folder.js";

/** A property's name that is markup in every format. */
export const HOSTILE =
  '%0A\n::error::x ]]></failure><img src="x"> & `` @all [x](https://example.com) {0} \u001b[2J\uffff';
export const HOSTILE_FILE = "a,line=9 #1 & `b` 100%.schema.json";

export function hostileRepository() {
  return Folder.repository({ [HOSTILE_FILE]: { type: "object" } }).write({
    [HOSTILE_FILE]: { type: "object", properties: { [HOSTILE]: { type: "null" } } },
  });
}

/** A real `git commit` of all that has changed. Git sends a hook's output to stderr. */
export function tryCommit(folder, files, env = {}) {
  folder.write(files).git("add", "-A");
  return spawnSync("git", ["commit", "-m", "change"], { cwd: folder.path, env: { ...ENV, ...env }, encoding: "utf8" });
}
