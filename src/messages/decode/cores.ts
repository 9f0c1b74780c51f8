import { availableParallelism, cpus } from "node:os";

/** With more, the main thread could not feed them, and memory would pass what is promised. */
const MOST_THREADS = 4;
/** The system counts its time in ticks of 10 ms. */
const SHORTEST_SAMPLE_MS = 50;

/**
 * Gives a function that says how many threads are worth having now. A thread must compile all its code again, so one
 * that has no core to itself makes a run slower.
 */
export function watchCores(): () => number {
  const most = Math.min(availableParallelism(), MOST_THREADS);
  let last = sample();
  let interval = SHORTEST_SAMPLE_MS;
  return () => {
    if (most === 1 || performance.now() - last.time < interval) return 1;
    const [before, now] = [last, sample()];
    [last, interval] = [now, Math.min(2 * interval, 5000)];
    const taken = (now.others - before.others) / (now.time - before.time);
    return Math.max(1, Math.min(most, Math.round((now.cores || most) - taken)));
  };
}

/** `others`: the milliseconds that other processes have run. */
function sample(): { time: number; cores: number; others: number } {
  const all = cpus();
  const busy = all.reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
  const { user, system } = process.cpuUsage();
  return { time: performance.now(), cores: all.length, others: busy - (user + system) / 1000 };
}
