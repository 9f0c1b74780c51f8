import { Buffer } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import { ignoreErrors } from "../../../text/errors.js";
import { writeModule } from "../wasm/module.js";
import { formatDouble, shortestFloat } from "../wire/json-numbers.js";
import { KERNEL_BASE64 } from "./binary.generated.js";
import { DATA } from "./memory-map.js";
import type { Plan } from "./plan.js";
import { PRIMITIVES } from "./primitives.js";

/** What JavaScript uses of kernel/index.ts. */
interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  readonly table: { grow(count: number, element: unknown): number };
  printValues(first: number, last: number, shift: number, limit: number, routeCount: number): void;
  getNextIndex(): number;
  getOutputEnd(): number;
  hasStoppedForRoute(): 0 | 1;
}

/** Only TypeScript's library for browsers declares this. */
declare const WebAssembly: {
  readonly Module: new (binary: Uint8Array) => object;
  readonly Instance: new <Exports>(module: object, imports: object) => { readonly exports: Exports };
};

const PAGE_BYTES = 2 ** 16;
/** The kernel copies a symbol's text 16 bytes at a time. */
const DATA_SLACK = 16;

let compiled: object | undefined;

/** The kernel's WebAssembly module with a memory of its own, and the plans that are linked to it. */
export class KernelInstance {
  readonly exports: KernelExports;
  /** Two views of the memory. Linking a plan may replace them. */
  bytes = Buffer.alloc(0);
  words = new Int32Array(0);
  private readonly linked = new Map<Plan, number | undefined>();
  private readonly stored = new Map<Uint8Array, number>();
  private dataEnd = DATA;

  private constructor() {
    const printAwkwardDouble = (out: number, value: number): number =>
      out + this.bytes.write(formatDouble(value), out, "latin1");
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
    const imports = { host: { printAwkwardDouble, shortestFloat } };
    this.exports = new WebAssembly.Instance<KernelExports>(compiled, imports).exports;
    this.reserve(DATA);
  }

  /**
   * Returns `undefined` where the kernel cannot run: under `node --jitless`, on a processor without SIMD, or under a
   * limit on virtual memory, of which WebAssembly reserves gigabytes.
   */
  static create(): KernelInstance | undefined {
    return ignoreErrors(() => new KernelInstance());
  }

  /**
   * Compiles a plan, and returns its index in the kernel's table of functions. Returns `undefined` if a type is beyond
   * WebAssembly's limits on a function, as one with tens of thousands of fields is.
   */
  link(plan: Plan): number | undefined {
    const { exports } = this;
    const compile = (): number => {
      const module = new WebAssembly.Module(writeModule(plan, PRIMITIVES, (data) => this.store(data)));
      const { main } = new WebAssembly.Instance<{ main: unknown }>(module, { kernel: exports }).exports;
      return exports.table.grow(1, main);
    };
    return getOrCompute(this.linked, plan, () => ignoreErrors(compile));
  }

  private store(data: Uint8Array): number {
    return getOrCompute(this.stored, data, () => {
      const address = this.dataEnd;
      this.dataEnd += data.length;
      this.reserve(this.dataEnd + DATA_SLACK);
      this.bytes.set(data, address);
      return address;
    });
  }

  private reserve(length: number): void {
    const { memory } = this.exports;
    if (length <= this.bytes.length) return;
    memory.grow(Math.ceil((length - memory.buffer.byteLength) / PAGE_BYTES));
    this.bytes = Buffer.from(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }
}
