// JavaScript's side of the kernel, a WebAssembly program that prints many messages as JSON in one call. Its source and
// its overview are in kernel/ at the top of the repository. A format builds a plan from the steps in read.ts and
// print.ts, instance.ts compiles it, and this file puts routes and messages into the kernel's memory.
import type { Slices } from "../wire/reader.js";
import type { Writer } from "../wire/writer.js";
import { KernelInstance } from "./instance.js";
import * as map from "./memory-map.js";
import type { Plan } from "./plan.js";

/** Which values are in the kernel's memory. `shift` turns an offset in their buffer into an address. */
interface Loaded {
  readonly values: Slices;
  readonly first: number;
  readonly last: number;
  readonly shift: number;
}

/** Little enough that the input and its output stay in the processor's cache. */
const USUAL_LOAD_BYTES = 2 ** 17;

export class Kernel {
  /** Whether `print` has stopped at a value for which there is no route. */
  lacksRoute = false;
  private routeCount = 0;
  private loaded: Loaded | undefined;

  private constructor(private readonly instance: KernelInstance) {}

  /** `undefined` where WebAssembly is missing. */
  static create(): Kernel | undefined {
    const instance = KernelInstance.create();
    return instance && new Kernel(instance);
  }

  /** Has the rest of each message that starts with `prefix` printed by `plan`. Returns false if there is no room. */
  addRoute(prefix: Uint8Array, plan: Plan): boolean {
    if (prefix.length > map.MAX_PREFIX_BYTES || this.routeCount === map.MAX_ROUTES) return false;
    const index = this.instance.link(plan);
    if (index === undefined) return false;
    const route = map.ROUTES + map.ROUTE_BYTES * this.routeCount++;
    const { bytes, words } = this.instance;
    bytes.set(prefix, route);
    words[(route + map.ROUTE_PREFIX_LENGTH) / 4] = prefix.length;
    words[(route + map.ROUTE_PLAN) / 4] = index;
    words[(route + map.ROUTE_COUNT) / 4] = 0;
    return true;
  }

  /** Returns how many messages each route has printed, in the order in which they were added. */
  removeRoutes(): number[] {
    const { routeCount: length, instance } = this;
    this.routeCount = 0;
    this.loaded = undefined;
    const countOf = (index: number) => instance.words[(map.ROUTES + map.ROUTE_BYTES * index + map.ROUTE_COUNT) / 4];
    return Array.from({ length }, (_, index) => countOf(index) as number);
  }

  /**
   * Prints a line for each value from the index `first` on, and returns how many. It stops once it has a good
   * amount of output, and at a value that it declines, has no route for, or that ends after the offset `limit`.
   */
  print(values: Slices, first: number, limit: number, out: Writer): number {
    const { exports, bytes } = this.instance;
    if (this.loaded?.values !== values || first >= this.loaded.last) this.loaded = this.load(values, first);
    const { first: base, last, shift } = this.loaded;
    try {
      exports.printValues(first - base, last - base, shift, limit, this.routeCount);
    } catch (error) {
      // A stack overflow declines the value. Types with very many fields can cause one within the limit on depth.
      if (!(error instanceof RangeError)) throw error;
    }
    const count = base + exports.getNextIndex() - first;
    this.lacksRoute = exports.hasStoppedForRoute() === 1;
    if (count > 0) out.append(bytes.subarray(map.OUTPUT, exports.getOutputEnd()));
    return count;
  }

  /** Copies in the next values. That is none if the first is too large. */
  private load(values: Slices, first: number): Loaded {
    const { bytes, words } = this.instance;
    const { bounds } = values;
    const start = bounds[2 * first] as number;
    const endOf = (index: number): number => Math.max(bounds[2 * index] as number, bounds[2 * index + 1] as number);
    let count = Math.min(bounds.length / 2 - first, map.MAX_VALUES);
    while (count > 1 && endOf(first + count - 1) - start > USUAL_LOAD_BYTES) count >>= 1;
    const end = endOf(first + count - 1);
    if (end - start > map.INPUT_BYTES) return { values, first, last: first, shift: 0 };
    words.set(bounds.subarray(2 * first, 2 * (first + count)), map.BOUNDS / 4);
    bytes.set(values.bytes.subarray(start, end), map.INPUT);
    return { values, first, last: first + count, shift: map.INPUT - start };
  }
}
