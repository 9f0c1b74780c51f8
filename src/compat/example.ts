import type { Mismatch } from "./finding.js";
import type { Direction } from "./level.js";

/** A message that the writer's schema allows, and that the reader refuses or misreads. */
export interface Example {
  /** The message as JSON text, as its writer means it. */
  readonly json: string;
  /** The body without framing, for Avro and Protobuf. */
  readonly hex?: string;
  /** The message's full name, for Protobuf. */
  readonly type?: string;
  /** What happened when it was read, as a sentence. */
  readonly outcome: string;
}

export type Evidence = { readonly example: Example } | { readonly noExample: string };

/** What a search is told of a finding. */
export interface Claim extends Pick<Mismatch, "rule" | "reader" | "writer"> {
  readonly direction: Direction;
}

/** Prepares the search for one pair of schemas, so that their findings share the work. */
export type ExampleFinder<Schema = unknown> = (
  pair: { readonly reader: Schema; readonly writer: Schema },
  budget: Budget,
) => (claim: Claim) => Evidence;

export const NONE_FOUND: Evidence = { noExample: "none found" };

/** Follows a misreading that was shown on its own field, where the whole message also fails. */
export const AMONG_OTHERS = "For now, another finding keeps them from reading the message at all.";

export function harmless(because: string): Evidence {
  return { noExample: `no value is harmed; the registry refuses this because ${because}` };
}

export function readersIn({ direction }: Claim): string {
  return direction === "backward" ? "New consumers" : "Existing consumers";
}

/** Ends a search that cannot go on. Its message completes "none found; …". */
export class GaveUp extends Error {}

const STEPS_FOR_A_FINDING = 300_000;
const STEPS_FOR_A_PAIR = 2_000_000;

/** Limits a search by steps and not by the clock, so that every machine finds the same examples. */
export class Budget {
  private spent = 0;
  private limit = STEPS_FOR_A_PAIR;

  startFinding(): void {
    this.limit = Math.min(this.spent + STEPS_FOR_A_FINDING, STEPS_FOR_A_PAIR);
    this.spend(0);
  }

  spend(steps = 1): void {
    this.spent = Math.min(this.spent + steps, this.limit);
    if (this.spent === this.limit) throw new GaveUp("the search reached its limit");
  }
}

/** Runs a library on a schema that the registry holds, and that the library may not take. */
export function withLibrary<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof GaveUp ? error : new GaveUp(`${name} cannot work with this schema`, { cause: error });
  }
}
