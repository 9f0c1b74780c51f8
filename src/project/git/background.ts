import { spawn } from "node:child_process";
import type { Environment } from "../config/environment.js";

/** Runs git without blocking. Resolves to its output, or to `undefined` if it fails. */
export function runInBackground(
  args: readonly string[],
  cwd: string,
  env: Environment,
  input?: string,
): Promise<Buffer | undefined> {
  return new Promise<Buffer | undefined>((resolve) => {
    const stdin = input === undefined ? "ignore" : "pipe";
    const git = spawn("git", args, { cwd, env, stdio: [stdin, "pipe", "ignore"] });
    const pieces: Buffer[] = [];
    git.on("error", () => resolve(undefined));
    git.on("close", (status) => resolve(status === 0 ? Buffer.concat(pieces) : undefined));
    git.stdout?.on("data", (piece: Buffer) => pieces.push(piece));
    git.stdin?.on("error", () => {}).end(input);
    // `spawn` throws for some failures, such as a command line that is too long.
  }).catch(() => undefined);
}
