import { once } from "./collections.js";

/** Makes an iterable repeatable. The source is read once, and only as far as some iteration has gone. */
export function cacheIterable<T>(source: Iterable<T>): Iterable<T> {
  const iterator = once(() => source[Symbol.iterator]());
  const seen: IteratorResult<T>[] = [];
  return { [Symbol.iterator]: () => replay(seen, iterator) };
}

function* replay<T>(seen: IteratorResult<T>[], iterator: () => Iterator<T>): Iterator<T> {
  for (let index = 0; ; index++) {
    const next = seen[index] ?? iterator().next();
    seen[index] = next;
    if (next.done) return;
    yield next.value;
  }
}
