import { Budget, GaveUp } from "../../../compat/example.js";
import { Patterns } from "../examples/patterns.js";

/* Patterns run in RE2, so that none can stall a check. For one that RE2 cannot run, each answer here is no. */

const SAMPLE_LENGTHS = [0, 8, 64, 300];

/** Whether a pattern seems to match all that another does. Samples decide. */
export function coversPattern(wider: string, narrower: string): boolean {
  return (
    wider === narrower ||
    asked((patterns) => {
      const samples = SAMPLE_LENGTHS.flatMap((length) => [...patterns.samples(narrower, length)]);
      // A pattern without anchors also matches inside a longer text.
      const texts = samples.flatMap((text) => [text, `~${text}`, `${text}~`]);
      const matching = texts.filter((text) => patterns.test(narrower, text));
      return matching.length > 0 && matching.every((text) => patterns.test(wider, text));
    })
  );
}

export function matches(pattern: string, name: string): boolean {
  return asked((patterns) => patterns.test(pattern, name));
}

function asked(question: (patterns: Patterns) => boolean): boolean {
  try {
    return question(new Patterns(new Budget()));
  } catch (error) {
    if (error instanceof GaveUp) return false;
    throw error;
  }
}
