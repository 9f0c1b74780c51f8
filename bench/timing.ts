import { type SpawnSyncReturns, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

export interface Command {
  readonly name: string;
  readonly cwd: string;
  readonly argv: readonly [string, ...string[]];
  /** The default is 0. */
  readonly exitCode?: number;
  /** Undoes the last run before each timed one. It is not timed itself. */
  prepare?(): void;
}

/**
 * A minimal environment. Extra CA certificates slow Node's start, and a CI job's variables would change the baseline.
 */
export const ENV = { PATH: process.env.PATH, HOME: process.env.HOME };

export function schemas(cwd: string, ...args: string[]): Command {
  return { name: "schemas", cwd, argv: [process.execPath, resolve("bin/schemas.cjs"), ...args] };
}

export function captureOutput(command: Command): Buffer {
  return run(command, "pipe").stdout;
}

/** The fastest time of each command, in ms. The commands alternate, so that background load affects them equally. */
function timeFastest(rounds: number, commands: readonly Command[]): number[] {
  const timesByRound = Array.from({ length: rounds }, () =>
    commands.map((command) => {
      command.prepare?.();
      const start = performance.now();
      run(command, "ignore");
      return performance.now() - start;
    }),
  );
  return commands.map((_, index) => Math.round(Math.min(...timesByRound.map((round) => round[index] ?? Infinity))));
}

/** Times the commands, and returns a line with each time and its ratio to the first. */
export function measure(title: string, rounds: number, commands: readonly Command[]): string {
  const times = timeFastest(rounds, commands);
  const formatRatio = (time: number): string => ` (${(time / (times[0] ?? time)).toFixed(1)}×)`;
  const results = times.map(
    (time, index) => `${commands[index]?.name} ${time} ms${index > 0 ? formatRatio(time) : ""}`,
  );
  return `${title}: ${results.join(", ")}`;
}

/** Node runs this before the command, to print the process's peak memory last. */
const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

/** Times commands of `schemas`, and returns a line with the time and the peak memory of each. */
export function measureWithMemory(title: string, rounds: number, commands: readonly Command[]): string {
  const times = timeFastest(rounds, commands);
  const results = commands.map((command, index) => {
    const [node, ...args] = command.argv;
    const { stderr } = run({ ...command, argv: [node, "--import", PRINT_PEAK, ...args] }, "ignore");
    const kibibytes = Number(stderr.toString().trim().split("\n").at(-1));
    return `${command.name} ${times[index]} ms and ${Math.round(kibibytes / 1024)} MiB`;
  });
  return `${title}: ${results.join(", ")}`;
}

/** Starts `schemas serve` on the folder's embedded registry, and resolves once it has printed its URL. */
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

function run(
  { cwd, argv: [program, ...args], exitCode = 0 }: Command,
  output: "pipe" | "ignore",
): SpawnSyncReturns<Buffer> {
  const result = spawnSync(program, args, { cwd, env: ENV, stdio: ["ignore", output, "pipe"], maxBuffer: Infinity });
  if (result.status !== exitCode)
    throw new Error(`${program} ${args.join(" ")} failed: ${result.error ?? result.stderr}`);
  return result;
}
