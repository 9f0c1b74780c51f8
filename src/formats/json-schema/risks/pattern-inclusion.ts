import { SearchAborted, StepBudget } from "../../../compat/example.js";
import { Patterns } from "../examples/patterns.js";

const SAMPLE_LENGTHS = [0, 8, 64, 300];

/**
 * Whether `wider` seems to match every text that `narrower` matches, judged by samples of `narrower`. The patterns run
 * in RE2, so that none can stall a check. If RE2 cannot run one, the answer is no.
 */
export function includesPattern(wider: string, narrower: string): boolean {
  if (wider === narrower) return true;
  const patterns = new Patterns(new StepBudget());
  try {
    const samples = SAMPLE_LENGTHS.flatMap((length) => [...patterns.samples(narrower, length)]);
    // A pattern without anchors also matches inside a longer text.
    const texts = samples.flatMap((text) => [text, `~${text}`, `${text}~`]);
    const matching = texts.filter((text) => patterns.test(narrower, text));
    return matching.length > 0 && matching.every((text) => patterns.test(wider, text));
  } catch (error) {
    if (error instanceof SearchAborted) return false;
    throw error;
  }
}
