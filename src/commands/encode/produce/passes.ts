// The two passes over the encoded records: one that checks them, and one that hands them over for sending.
import type { PartitionDelivery } from "../../../messages/records/delivery-events.js";
import type { MessageEvent } from "../../../messages/records/events.js";
import { NoteFilter } from "../../../messages/records/notes.js";
import { note } from "../../../messages/records/record.js";
import { SchemaproofError } from "../../../text/errors.js";
import type { EncodedItem } from "../records/record-encoder.js";
import type { PlacedRecord, Placement } from "./placement.js";

interface CheckedInput {
  readonly total: number;
  readonly failed: number;
  readonly partitions: readonly PartitionDelivery[];
}

export async function* checkRecords(
  pieces: AsyncIterable<readonly EncodedItem[]>,
  placement: Placement,
): AsyncGenerator<MessageEvent, CheckedInput> {
  const notes = new NoteFilter();
  const counts = new Map<number, number>();
  let [total, failed] = [0, 0];
  for await (const items of pieces) {
    for (const item of items) {
      if (item.kind !== "note") total++;
      if (item.kind === "failure") failed++;
      if (item.kind !== "encoded") {
        yield item;
        continue;
      }
      const placed = placement.place(item);
      if (typeof placed === "string") {
        failed++;
        yield { kind: "failure", position: item.position, reason: placed };
        continue;
      }
      counts.set(placed.partition, (counts.get(placed.partition) ?? 0) + 1);
      for (const text of placement.findDoubts(item, placed)) {
        const passed = notes.pass(note(text, item.position));
        if (passed) yield passed;
      }
    }
  }
  const partitions = [...counts].sort(([a], [b]) => a - b).map(([partition, count]) => ({ partition, count }));
  return { total, failed, partitions };
}

/** A record can fail here only if registering has changed its size, by way of Protobuf's message indexes. */
export async function* placeRecords(
  pieces: AsyncIterable<readonly EncodedItem[]>,
  placement: Placement,
): AsyncGenerator<PlacedRecord[]> {
  for await (const items of pieces) {
    const records: PlacedRecord[] = [];
    for (const item of items) {
      if (item.kind === "note") continue;
      const placed = item.kind === "failure" ? item.reason : placement.place(item);
      if (typeof placed === "string")
        throw new SchemaproofError(`${item.position.file}, line ${item.position.line}: ${placed}`);
      records.push(placed);
    }
    yield records;
  }
}
