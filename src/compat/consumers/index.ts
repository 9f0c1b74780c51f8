// The question about a named consumer: does this reader get every value that this writer writes?
//
// No registry is asked, so the level, the policy and the dialect play no part. The format says what happens to each
// field (../consumer-problem.ts), wording.ts speaks to whoever asks, and rules.ts has the rules that the answers are filed under.

import { type Source, spanKey } from "../../text/source.js";
import { LimitLog } from "../compare/limit-log.js";
import { type PairSettings, toDiagnostic } from "../compare/pair.js";
import type { ConsumerContext, ConsumerProblem } from "../consumer-problem.js";
import { anchorSpan, type Diagnostic, type RuleInfo } from "../diagnostic.js";
import type { Format } from "../format.js";
import { toBeforeAfter } from "../rule.js";
import { consumerRules } from "./rules.js";
import { type Audience, describeProblem, nameWriter } from "./wording.js";

export interface ConsumerQuestion extends Audience, Pick<PairSettings, "format" | "dialect"> {
  /** Built schemas. */
  readonly reader: unknown;
  readonly writer: unknown;
  /** The version that `writer` replaces, if any. Only a field that it wrote can count as lost. */
  readonly formerWriter?: unknown;
  /** The asker's file, at whose start a limit is reported. */
  readonly file: { readonly source: Source };
}

/** Diagnostics of `consumer/cannot-read` and `consumer/reads-fallback`, and of any limit that the search has reached. */
export function checkConsumer(question: ConsumerQuestion): Diagnostic[] {
  const { format, dialect, consumer, asker, file } = question;
  // The asker's schema stands where a comparison has the newer version, which is the one that diagnostics point into.
  const direction = asker === "producer" ? "forward" : "backward";
  const limits = new LimitLog(file);
  const context: ConsumerContext = {
    direction,
    dialect,
    policy: "STRICT",
    writerName: nameWriter(question),
    reportCutShort: (search) => limits.add(search, asker === "producer" ? search.writer : search.reader),
  };
  const problems = limits.attempt("Messages that it cannot read", () => format.consumerProblems(question, context));

  const diagnose = (problem: ConsumerProblem): Diagnostic => {
    const { reader, writer, path, effect } = problem;
    // A consumer that declares a double has chosen its precision. A producer cannot make that choice for it.
    const isTolerated = effect === "falls-back" || (effect === "rounds" && asker === "consumer");
    const rule = isTolerated ? consumerRules.readsFallback : consumerRules.cannotRead;
    const mismatch = { rule, registryCodes: [], reader, writer, path, ...describeProblem(problem, question) };
    const cause = findRule(format, problem.cause);
    return { ...toDiagnostic(mismatch, direction, toBeforeAfter(context, question)), consumer, cause };
  };
  return [
    ...withoutRepeats(problems).map(diagnose),
    ...limits
      .diagnostics()
      .map((limit) => ({ ...limit, consumer, message: `${consumer} was not checked in full. ${limit.message}` })),
  ];
}

/** One of the reader's types can meet several of the writer's. A fallback is not worth a note where a field is harmed. */
function withoutRepeats(problems: readonly ConsumerProblem[]): ConsumerProblem[] {
  const harmedPaths = new Set(problems.filter(({ effect }) => effect !== "falls-back").map(({ path }) => path));
  const seen = new Set<string>();
  return problems.filter(({ cause, effect, path, reader }) => {
    const key = `${cause} ${path} ${spanKey(anchorSpan(reader))}`;
    if (seen.has(key) || (effect === "falls-back" && harmedPaths.has(path))) return false;
    seen.add(key);
    return true;
  });
}

function findRule({ rules }: Format, id: string): RuleInfo {
  const rule = rules.find((each) => each.id === id);
  if (!rule) throw new Error(`The format has no rule ${id}.`);
  return rule;
}
