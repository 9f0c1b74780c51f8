import { once } from "./collections.js";

/** An iterable that reads its source once, and only as far as anybody asks. */
export function replayable<T>(source: Iterable<T>): Iterable<T> {
  const iterator = once(() => source[Symbol.iterator]());
  const seen: IteratorResult<T>[] = [];
  return {
    *[Symbol.iterator]() {
      for (let index = 0; ; index++) {
        const next = seen[index] ?? iterator().next();
        seen[index] = next;
        if (next.done) return;
        yield next.value;
      }
    },
  };
}
