import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

export interface Runner {
  readonly name: string;
  readonly cwd: string;
  readonly argv: readonly [string, ...string[]];
}

/** Extra certificates slow each start of Node, and a CI job's variables would change the baseline. */
export const ENV = { PATH: process.env.PATH, HOME: process.env.HOME };

export function schemas(cwd: string, ...args: string[]): Runner {
  return { name: "schemas", cwd, argv: [process.execPath, resolve("bin/schemas.cjs"), ...args] };
}

export function outputOf(runner: Runner): Buffer {
  return run(runner, "pipe");
}

/** The fastest time of each, in ms. They take turns, so that a busy moment costs them alike. */
function race(rounds: number, runners: readonly Runner[]): number[] {
  const laps = Array.from({ length: rounds }, () =>
    runners.map((runner) => {
      const start = performance.now();
      run(runner, "ignore");
      return performance.now() - start;
    }),
  );
  return runners.map((_, lane) => Math.round(Math.min(...laps.map((lap) => lap[lane] ?? Infinity))));
}

/** Each time, and its ratio to the first. */
export function figureOf(title: string, rounds: number, runners: readonly Runner[]): string {
  const times = race(rounds, runners);
  const ratioOf = (time: number): string => ` (${(time / (times[0] ?? time)).toFixed(1)}×)`;
  const results = times.map((time, lane) => `${runners[lane]?.name} ${time} ms${lane > 0 ? ratioOf(time) : ""}`);
  return `${title}: ${results.join(", ")}`;
}

/** `schemas serve` on the folder's embedded registry, once it has said where it listens. */
export async function startServer(cwd: string): Promise<{ url: string; stop(): Promise<unknown> }> {
  const [command, ...args] = schemas(cwd, "serve", "--port", "0").argv;
  const child = spawn(command, args, { cwd, env: ENV, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "exit");
  const stop = (): Promise<unknown> => {
    child.kill();
    return ended;
  };
  for await (const url of createInterface(child.stdout)) return { url, stop };
  throw new Error("schemas serve did not start.");
}

function run({ cwd, argv: [command, ...args] }: Runner, output: "pipe" | "ignore"): Buffer {
  const result = spawnSync(command, args, { cwd, env: ENV, stdio: ["ignore", output, "pipe"], maxBuffer: Infinity });
  if (result.status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${result.error ?? result.stderr}`);
  return result.stdout;
}
