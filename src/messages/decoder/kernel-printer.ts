import { Kernel } from "../../formats/shared/kernel/kernel.js";
import { toBuffer } from "../../formats/shared/wire/reader.js";
import type { Writer } from "../../formats/shared/wire/writer.js";
import { once } from "../../text/collections.js";
import type { SchemaId } from "../framing/frame.js";
import type { MessageRecord, RecordRun } from "../records/record.js";
import type { IdTally } from "./id-tally.js";
import type { MessageReader } from "./message-reader.js";

/** The most records in a row that go past the kernel untried. */
const MAX_PAUSE = 64;
/** The transcoder is done with a smaller input before the kernel and a plan have been compiled. */
const MIN_INPUT_BYTES = 2 ** 18;

/**
 * Prints the values of a run with the kernel. The kernel knows no framing: it only repeats what `MessageReader` has
 * done with an earlier message that started with the same bytes. All that it stops at is left to the caller.
 */
export class KernelPrinter {
  private readonly startKernel = once(() => Kernel.create());
  /** Set while the kernel has routes. */
  private kernel: Kernel | undefined;
  /** The schema id of each route that the kernel has. */
  private readonly routeIds: (SchemaId | undefined)[] = [];
  /** A container's values are not checked for a conversion to text, which its blocks would not survive. */
  private isGuarded = true;
  private inputBytes = 0;
  private printedCount = 0;
  private needsRoute = true;
  /** An attempt that prints nothing is wasted time, so each one in a row doubles the pause before the next. */
  private nextPause = 0;
  private pauseLeft = 0;

  constructor(
    private readonly messages: MessageReader,
    private readonly tally: IdTally | undefined,
  ) {}

  get isWorthStarting(): boolean {
    return this.inputBytes >= MIN_INPUT_BYTES;
  }

  countInput(bytes: number): void {
    this.inputBytes += bytes;
  }

  /** Prints as many values as it can from the index `first` on, and returns how many. */
  print(run: RecordRun, first: number, out: Writer): number {
    const { kernel } = this;
    if (!kernel || this.pauseLeft-- > 0) return 0;
    const { bytes, bounds } = run;
    const limit = this.isGuarded
      ? this.messages.guard.findUnsuspectedEnd(bytes, bounds[2 * first] as number)
      : bytes.length;
    const count = kernel.print(run, first, limit, out);
    this.needsRoute = kernel.lacksRoute;
    this.printedCount += count;
    this.pauseLeft = count > 0 ? 0 : this.nextPause;
    this.nextPause = count > 0 ? 0 : Math.min(2 * this.nextPause + 1, MAX_PAUSE);
    return count;
  }

  /** Call it right after `messages` has read a record of a run. */
  learn({ value, schema }: MessageRecord): void {
    const route = this.needsRoute && this.isWorthStarting && value ? this.messages.findRoute(value) : undefined;
    if (!route?.type.plan) return;
    const kernel = this.startKernel();
    if (!kernel?.addRoute(toBuffer(route.prefix), route.type.plan())) return;
    this.kernel = kernel;
    this.routeIds.push(route.id);
    this.isGuarded = schema === undefined;
    this.needsRoute = false;
    this.nextPause = 0;
    this.pauseLeft = 0;
  }

  /** Drops the routes, and tallies what they have printed. A prefix may mean something else in the next chunk. */
  forget(): void {
    const counts = this.kernel?.removeRoutes();
    if (!counts) return;
    for (const [index, id] of this.routeIds.splice(0).entries()) this.tally?.addValues(id, counts[index] as number);
    this.tally?.addTombstones(counts.reduce((left, count) => left - count, this.printedCount));
    this.kernel = undefined;
    this.printedCount = 0;
    this.needsRoute = true;
  }
}
