import type { Mismatch } from "./diagnostic.js";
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

export type ExampleResult = { readonly example: Example } | { readonly noExample: string };

/** The diagnostic for which an example is wanted, in terms of reader and writer. */
export interface ExampleRequest extends Pick<Mismatch, "rule" | "reader" | "writer"> {
  readonly direction: Direction;
  /** Set where the reader is a named consumer, whose schema may lack or rename what it does not use. */
  readonly consumer?: string | undefined;
}

/** Prepares the search for one pair of schemas, so that their findings share the work. */
export type ExampleFinder<Schema = unknown> = (
  pair: { readonly reader: Schema; readonly writer: Schema },
  budget: StepBudget,
) => (request: ExampleRequest) => ExampleResult;

export const NONE_FOUND: ExampleResult = { noExample: "none found" };

/** Appended to an example of a misread field when another finding makes the whole message unreadable. */
export const HIDDEN_BY_OTHER_FINDING = "For now, another finding keeps them from reading the message at all.";

const NO_HARM = "no value is harmed";

export function noHarmedValue(because: string): ExampleResult {
  return { noExample: `${NO_HARM}; the registry refuses this because ${because}` };
}

/** The result for a change that the registry accepts after all, which needs no reason for a refusal. */
export function withoutRefusalReason(result: ExampleResult): ExampleResult {
  return "noExample" in result && result.noExample.startsWith(NO_HARM) ? { noExample: NO_HARM } : result;
}

/** The subject of an example's outcome, always in the plural. A consumer that checks itself is named by its file. */
export function describeReaders({ direction, consumer }: ExampleRequest): string {
  if (consumer !== undefined) return `${direction === "backward" ? "Consumers with" : "Instances of"} ${consumer}`;
  return direction === "backward" ? "New consumers" : "Existing consumers";
}

/** Ends a search that cannot go on. Its message completes "none found; …". */
export class SearchAborted extends Error {}

const STEPS_FOR_A_FINDING = 300_000;
const STEPS_FOR_A_PAIR = 2_000_000;

/** Limits a search by steps and not by the clock, so that every machine finds the same examples. */
export class StepBudget {
  private spent = 0;
  private limit = STEPS_FOR_A_PAIR;

  startFinding(): void {
    this.limit = Math.min(this.spent + STEPS_FOR_A_FINDING, STEPS_FOR_A_PAIR);
    this.spend(0);
  }

  spend(steps = 1): void {
    this.spent = Math.min(this.spent + steps, this.limit);
    if (this.spent === this.limit) throw new SearchAborted("the search reached its limit");
  }
}

/** Runs a third-party library, which may reject a schema that the registry accepts. Its error then ends the search. */
export function abortOnLibraryError<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SearchAborted
      ? error
      : new SearchAborted(`${name} cannot work with this schema`, { cause: error });
  }
}
