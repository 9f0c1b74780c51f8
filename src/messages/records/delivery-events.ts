// The events that `encode` yields only if it is given a topic.
import type { Position } from "./events.js";

export type ProduceEvent = TargetEvent | SendingEvent | DeliveryEvent;

/** The first event, before any broker is contacted. */
export interface TargetEvent {
  readonly kind: "target";
  /** `host:port`, with commas between several. */
  readonly brokers: string;
  readonly topic: string;
}

/** Every message has passed the checks. This comes before each batch, when no reply is awaited. */
export interface SendingEvent {
  readonly kind: "sending";
  readonly written: number;
  readonly total: number;
}

/** What was written. It is the last event, and comes before the error of a run that stops halfway. */
export interface DeliveryEvent {
  readonly kind: "delivery";
  readonly topic: string;
  /** After `invalid`, which means that a message has failed its checks, and after `dry-run`, nothing was sent. */
  readonly outcome: "complete" | "stopped" | "invalid" | "dry-run";
  /** The messages in the input. */
  readonly total: number;
  /** Those that failed their checks. */
  readonly failed: number;
  /** Those that the brokers have acknowledged. */
  readonly written: number;
  /** Those that were sent but neither acknowledged nor refused. They may be in the topic. */
  readonly unknown: number;
  /** Where the messages were written or, in a dry run, would be. */
  readonly partitions: readonly PartitionDelivery[];
  /** For a run that has stopped: the first message that was not acknowledged. */
  readonly resumeAt?: Position;
  /** How many messages after that one were acknowledged, by other partitions. Going on from there repeats them. */
  readonly writtenAfter?: number;
}

export interface PartitionDelivery {
  readonly partition: number;
  readonly count: number;
  /** Other producers' records may lie between these offsets. */
  readonly firstOffset?: number;
  readonly lastOffset?: number;
}
