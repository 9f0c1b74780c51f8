import type { ErrorCode } from "../../text/errors.js";
import type { FailureEvent, Position } from "./events.js";

/**
 * Why one message cannot be read. It is thrown, but is not an `Error`: the run continues, and capturing a stack trace
 * costs more than decoding a message.
 */
export class MessageFailure {
  constructor(
    readonly reason: string,
    /** The field at which reading failed. */
    readonly path?: string,
    /** Whether the message is at fault, or its schema. */
    readonly code: Extract<ErrorCode, "invalid-message" | "unknown-schema" | "invalid-schema"> = "invalid-message",
  ) {}

  followedBy(sentence: string | undefined): MessageFailure {
    return sentence ? new MessageFailure(`${this.reason} ${sentence}`, this.path, this.code) : this;
  }
}

/** Returns the `MessageFailure` that `work` throws, if it throws one. */
export function catchFailure<T>(work: () => T): T | MessageFailure {
  try {
    return work();
  } catch (error) {
    if (error instanceof MessageFailure) return error;
    throw error;
  }
}

export function toFailureEvent(
  { position }: { readonly position: Position },
  { path, reason }: Pick<MessageFailure, "reason" | "path">,
): FailureEvent {
  return { kind: "failure", position, path, reason };
}
