// Runs the `console` blocks of a docs page as a reader would type them, and expects the output that the page shows.
import { spawn, spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { COMMAND, ENV, Folder } from "./folder.js";

/** Where the docs say that `schemas serve` listens. The server of a test takes a free port instead. */
const DOCUMENTED_URL = "http://127.0.0.1:8081";

/** The repository in which the docs' examples start, as docs/commands.md describes it. */
export function exampleProject() {
  const shop = Folder.repository();
  cpSync("fixtures/shop/schemas", join(shop.path, "schemas"), { recursive: true });
  return shop.commit();
}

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

/**
 * Types the commands into a shell that has `schemas`, and expects the page's output, except for commit ids.
 * `$?` is the previous step's exit code, and `schemas serve &` runs until the test ends.
 */
export async function follow(steps, folder, variables = {}) {
  const tools = Folder.with();
  symlinkSync(COMMAND, join(tools.path, "schemas"));
  const env = { ...ENV, ...variables, PATH: tools.path + delimiter + ENV.PATH };
  const shell = { cwd: folder.path, env, encoding: "utf8" };
  const withoutCommitIds = (text) => text.replace(/\([\da-f]{7}\)/g, "(commit)");
  let serverUrl = "the-page-has-started-no-server:";
  let status = 0;

  expect(steps.length).toBeGreaterThan(0);
  for (const { command, output } of steps) {
    let printed = "";
    if (/^schemas serve\b.* &$/.test(command)) {
      printed = await startServer(command.replace(/&$/, "--port 0"), shell);
      [serverUrl] = printed.split("\n");
    } else {
      const script = `exec 2>&1\n(exit ${status})\n${command.replaceAll(DOCUMENTED_URL, serverUrl)}`;
      ({ stdout: printed, status } = spawnSync("sh", ["-c", script], shell));
    }
    expect(withoutCommitIds(printed.replaceAll(serverUrl, DOCUMENTED_URL)), command).toBe(withoutCommitIds(output));
  }
}

/** Returns the two lines that `serve` prints once it listens. */
async function startServer(command, shell) {
  const server = spawn("sh", ["-c", `exec ${command} 2>&1`], shell);
  onTestFinished(() => void server.kill());
  const lines = [];
  for await (const line of createInterface(server.stdout)) if (lines.push(`${line}\n`) === 2) break;
  return lines.join("");
}
