import type { ConsumerProblem } from "../consumer-problem.js";
import { ROOT_PATH } from "../outline.js";

export interface Audience {
  /** The consumer's name, for the messages. */
  readonly consumer: string;
  /** Whose schema is being checked. The diagnostics point into that one, and their fixes are for its author. */
  readonly asker: "producer" | "consumer";
}

const VERBS: Record<ConsumerProblem["effect"], string> = {
  fails: "fails on",
  misreads: "misreads",
  rounds: "can misread",
  "falls-back": "reads a fallback for",
};

export function describeProblem(problem: ConsumerProblem, audience: Audience): { message: string; fix: string } {
  const { effect, path, reason } = problem;
  return {
    message: `${audience.consumer} ${VERBS[effect]} ${path === ROOT_PATH ? "the message" : path}: ${reason}.`,
    fix: describeFix(problem, audience),
  };
}

export function nameWriter({ asker }: Audience): string {
  return asker === "producer" ? "this version" : "the producer";
}

function describeFix({ effect, readerFix, writerFix }: ConsumerProblem, { consumer, asker }: Audience): string {
  if (effect === "falls-back") {
    return asker === "producer"
      ? `If ${consumer} needs the value, ${writerFix}.`
      : `If the value matters, ${readerFix}.`;
  }
  return asker === "producer"
    ? `In the schema of ${consumer}, ${readerFix}, and deploy it first. Or else ${writerFix}.`
    : `In this schema, ${readerFix}.`;
}
