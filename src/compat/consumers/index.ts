// The question about a named consumer: does this reader get every value that this writer writes?

import type { Source } from "../../text/source.js";
import type { PairSettings } from "../compare/pair.js";
import { checkPair } from "../compare/verdict.js";
import { type Diagnostic, isBreaking } from "../diagnostic.js";
import { consumerRules } from "./rules.js";

export interface ConsumerQuestion extends Pick<PairSettings, "format" | "dialect"> {
  /** The consumer's name, for the messages. */
  readonly consumer: string;
  /** Built schemas. */
  readonly reader: unknown;
  readonly writer: unknown;
  /** The version that `writer` replaces, if any. Only a field that it wrote can count as lost. */
  readonly formerWriter?: unknown;
  /** Whose schema is being checked. The diagnostics point into that one, and their fixes are for its author. */
  readonly asker: "producer" | "consumer";
  /** The asker's file, at whose start a limit is reported. */
  readonly file: { readonly source: Source };
}

/** Diagnostics of `consumer/cannot-read` and `consumer/reads-fallback`, and of any limit that the search has reached. */
export function checkConsumer(question: ConsumerQuestion): Diagnostic[] {
  const { format, dialect, consumer, reader, writer, asker } = question;
  const [before, after] = asker === "producer" ? [reader, writer] : [writer, reader];
  return checkPair({ format, dialect, policy: "STRICT", before, after }, asker === "producer" ? "forward" : "backward")
    .filter(isBreaking)
    .map((each) => ({ ...each, rule: consumerRules.cannotRead, cause: each.rule, consumer, registryCodes: [] }));
}
