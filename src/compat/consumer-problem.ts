import type { Anchor } from "./diagnostic.js";
import type { ReaderWriter, RuleContext } from "./rule.js";

export interface ConsumerSchemas<Schema> extends ReaderWriter<Schema> {
  /** The version that `writer` replaces, if any. Only a field that it wrote can count as lost. */
  readonly formerWriter?: Schema | undefined;
}

/** The direction and the dialect are there for the rules that a format reuses. No answer may depend on them. */
export interface ConsumerContext extends RuleContext {
  /** What a message calls the writer: "this version" or "the producer". */
  readonly writerName: string;
}

/**
 * What happens to one field when a consumer reads the writer's messages. The consumer may never have matched the
 * writer, so no text may speak of a change.
 */
export interface ConsumerProblem extends ReaderWriter<Anchor> {
  /** The id of the format's rule for the same mismatch between two versions. The example search goes by it. */
  readonly cause: string;
  /**
   * `rounds`: a double takes a long, as the format allows, and loses digits only beyond 2^53.
   * `falls-back`: the consumer gets what its own schema provides for a missing or unknown value.
   */
  readonly effect: "fails" | "misreads" | "rounds" | "falls-back";
  readonly path: string;
  /** Completes "billing fails on Order.email: …". */
  readonly reason: string;
  /** The edit to the consumer's schema, as an imperative clause: "give email a default". */
  readonly readerFix: string;
  /** The same for the writer's schema. */
  readonly writerFix: string;
}
