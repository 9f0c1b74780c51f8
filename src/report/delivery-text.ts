import type { DeliveryEvent, PartitionDelivery, TargetEvent } from "../messages/records/delivery-events.js";
import { counted } from "../text/wording.js";
import { positionText } from "./messages-text.js";
import { sanitize, type Terminal } from "./terminal.js";

export function targetText({ brokers, topic }: TargetEvent): string {
  return `Target: the topic ${sanitize(topic)}, in Kafka at ${sanitize(brokers)}\n`;
}

export function deliveryText(event: DeliveryEvent, terminal: Terminal): string {
  const lines = [headline(event, terminal), ...event.partitions.map(partitionText), ...resumeAdvice(event)];
  return `${lines.join("\n")}\n`;
}

function headline({ outcome, total, failed, written, topic: name }: DeliveryEvent, { paint }: Terminal): string {
  const [all, topic] = [counted(total, "message"), sanitize(name)];
  switch (outcome) {
    case "complete":
      return `${paint.green("✔")} ${all} written to ${topic}`;
    case "dry-run":
      return `${paint.green("✔")} ${all} would be written to ${topic}. Nothing was sent.`;
    case "invalid":
      return `${paint.red("✖")} Nothing was sent to ${topic}: ${failed} of ${all} failed.`;
    case "stopped":
      return `${paint.red("✖")} Stopped with ${written} of ${all} written to ${topic}`;
  }
}

function partitionText({ partition, count, firstOffset, lastOffset }: PartitionDelivery): string {
  const start = `  partition ${partition}: ${counted(count, "message")}`;
  if (firstOffset === undefined || lastOffset === undefined) return start;
  return `${start}, ${count === 1 ? `offset ${firstOffset}` : `offsets ${firstOffset} to ${lastOffset}`}`;
}

function* resumeAdvice({ written, unknown, resumeAt, writtenAfter = 0 }: DeliveryEvent): Generator<string> {
  if (unknown > 0) yield `Sent but not acknowledged, and so perhaps written: ${counted(unknown, "message")}.`;
  if (!resumeAt) return;
  yield `Go on from ${positionText(resumeAt)}, which has message ${written - writtenAfter + 1}. All before that one are written.`;
  if (writtenAfter) yield `That repeats ${counted(writtenAfter, "later message")}, written to other partitions.`;
}
