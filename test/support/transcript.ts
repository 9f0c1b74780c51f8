import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { COMMAND, ENV, Folder } from "./folder.js";

/** Each `$ command` of a page's `console` blocks, with the output that the page shows. A here-document belongs to its command. */
export function stepsOf(page) {
  const blocks = [...readFileSync(page, "utf8").matchAll(/^```console\n(.*?)^```/gms)].map(([, block]) => block);
  return blocks
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((step) => {
      const [, command, output] = /^([^\n]*<<'EOF'\n.*?\nEOF|[^\n]*)\n(.*)$/s.exec(step);
      return { command, output };
    });
}

/** Types the commands into a shell that has `schemas`, and expects the page's output but for the ids of commits. */
export function follow(steps, folder, variables = {}) {
  const tools = Folder.with();
  symlinkSync(COMMAND, join(tools.path, "schemas"));
  const env = { ...ENV, ...variables, PATH: tools.path + delimiter + ENV.PATH };
  const settled = (text) => text.replace(/\([\da-f]{7}\)/g, "(commit)");
  expect(steps.length).toBeGreaterThan(0);
  for (const { command, output } of steps) {
    const { stdout } = spawnSync("sh", ["-c", `exec 2>&1\n${command}`], { cwd: folder.path, env, encoding: "utf8" });
    expect(settled(stdout), command).toBe(settled(output));
  }
}
