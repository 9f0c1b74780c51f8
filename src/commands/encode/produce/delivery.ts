import type { DeliveryEvent, PartitionDelivery, SendingEvent } from "../../../messages/records/delivery-events.js";
import type { Position } from "../../../messages/records/events.js";
import type { TopicWriter } from "../../../messages/topic/topic-writer.js";
import type { PlacedRecord } from "./placement.js";
import { Round } from "./round.js";

type Counts = Pick<DeliveryEvent, "written" | "unknown" | "partitions" | "resumeAt" | "writtenAfter">;

/** Sends records in order, and keeps count of what the brokers have acknowledged. */
export class Delivery {
  private written = 0;
  private unknown = 0;
  private writtenAfter = 0;
  private readonly partitions = new Map<number, PartitionDelivery>();
  /** The first record that has been read and is not acknowledged. */
  private resumeAt: Position | undefined;

  constructor(
    private readonly writer: TopicWriter,
    private readonly total: number,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get counts(): Counts {
    const { written, unknown, resumeAt, writtenAfter } = this;
    const partitions = [...this.partitions.values()].sort((a, b) => a.partition - b.partition);
    return { written, unknown, partitions, ...(resumeAt && { resumeAt, writtenAfter }) };
  }

  /** Ends early if the signal is aborted, and throws the error of a batch that is not acknowledged. */
  async *send(pieces: AsyncIterable<readonly PlacedRecord[]>): AsyncGenerator<SendingEvent> {
    let round = new Round(this.writer.limits);
    for await (const records of pieces) {
      for (const record of records) {
        if (!round.tryAdd(record)) {
          if (!(yield* this.sendRound(round))) return;
          round = new Round(this.writer.limits);
          round.tryAdd(record);
        }
        this.resumeAt ??= record.position;
      }
    }
    if (round.records.length > 0) yield* this.sendRound(round);
  }

  /** Returns whether the run goes on. */
  private async *sendRound({ batches, records }: Round): AsyncGenerator<SendingEvent, boolean> {
    yield { kind: "sending", written: this.written, total: this.total };
    if (this.signal?.aborted) return false;
    const outcomes = await this.writer.write(batches);
    let error: Error | undefined;
    for (const [partition, outcome] of outcomes) {
      const count = batches.get(partition)?.count ?? 0;
      if (outcome.kind === "written") this.addWritten(partition, count, outcome.offset);
      else error ??= outcome.error;
      if (outcome.kind === "unknown") this.unknown += count;
    }

    const areWritten = records.map(({ partition }) => outcomes.get(partition)?.kind === "written");
    const firstMissing = areWritten.indexOf(false);
    this.resumeAt = records[firstMissing]?.position;
    if (!error) return true;
    this.writtenAfter = areWritten.slice(firstMissing).filter(Boolean).length;
    // Closing the connections is how an abort ends the wait for a reply, so that error says nothing new.
    if (this.signal?.aborted) return false;
    throw error;
  }

  private addWritten(partition: number, count: number, offset: number | undefined): void {
    const before = this.partitions.get(partition) ?? { count: 0, firstOffset: offset };
    const lastOffset = offset === undefined ? undefined : offset + count - 1;
    this.partitions.set(partition, {
      partition,
      count: before.count + count,
      firstOffset: before.firstOffset,
      lastOffset,
    });
    this.written += count;
  }
}
