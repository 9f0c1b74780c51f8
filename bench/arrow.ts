import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";

const CRATE = resolve("node_modules/.cache/arrow-peer");

/** Builds arrow-peer/, and returns the program. It is optional: without cargo this says so, and returns `undefined`. */
export function buildArrowPeer(): string | undefined {
  cpSync(resolve("bench/arrow-peer"), CRATE, { recursive: true, preserveTimestamps: true });
  const { error, status } = spawnSync("cargo", ["build", "--release", "--quiet"], { cwd: CRATE, stdio: "inherit" });
  if (status === 0) return join(CRATE, "target/release/arrow-peer");
  console.error(`arrow-avro is left out, since ${error ? "cargo is not installed" : "cargo could not build it"}.`);
  return undefined;
}
