import { SearchAborted, StepBudget } from "../../../compat/example.js";
import { Patterns } from "./patterns.js";

const SAMPLE_LENGTHS = [0, 8, 64, 300];

/**
 * Whether `wider` seems to match every text that `narrower` matches, judged by samples of `narrower`. The patterns run
 * in RE2, so that none can stall a check. The answer is `undefined` if RE2 cannot run one, or no sample is found
 * within the budget.
 */
export function includesPattern(wider: string, narrower: string): boolean | undefined {
  if (wider === narrower) return true;
  const patterns = new Patterns(new StepBudget());
  try {
    const samples = SAMPLE_LENGTHS.flatMap((length) => [...patterns.samples(narrower, length)]);
    // A pattern without anchors also matches inside a longer text.
    const texts = samples.flatMap((text) => [text, `~${text}`, `${text}~`]);
    const matching = texts.filter((text) => patterns.test(narrower, text));
    return matching.length > 0 ? matching.every((text) => patterns.test(wider, text)) : undefined;
  } catch (error) {
    if (error instanceof SearchAborted) return undefined;
    throw error;
  }
}
