import { availableParallelism, cpus } from "node:os";

/** The main thread could not keep more threads busy. */
const MAX_THREADS = 4;
/** A run that ends sooner, as most that the kernel serves do, would lose more by starting a thread than it gains. */
const FIRST_SAMPLE_MS = 500;

/**
 * Returns a function that says how many threads to use now, from the number of idle cores. Each thread compiles all its
 * code again, so one that has to share a core makes the run slower.
 */
export function watchCores(): () => number {
  const limit = Math.min(availableParallelism(), MAX_THREADS);
  let last = sample();
  let interval = FIRST_SAMPLE_MS;
  return () => {
    if (limit === 1 || performance.now() - last.time < interval) return 1;
    const [before, now] = [last, sample()];
    [last, interval] = [now, Math.min(2 * interval, 5000)];
    const busyCores = (now.otherProcessesMs - before.otherProcessesMs) / (now.time - before.time);
    return Math.max(1, Math.min(limit, Math.round((now.cores || limit) - busyCores)));
  };
}

/** `otherProcessesMs` is the CPU time that all other processes have used. */
function sample(): { time: number; cores: number; otherProcessesMs: number } {
  const all = cpus();
  const busy = all.reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
  const { user, system } = process.cpuUsage();
  return { time: performance.now(), cores: all.length, otherProcessesMs: busy - (user + system) / 1000 };
}
