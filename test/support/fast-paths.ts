import { expect } from "vitest";
import { readOptions } from "../../src/commands/compare-schemas/options.js";
import { compareTexts } from "../../src/commands/compare-schemas/texts.js";

/**
 * A walker may skip the rules for a pair that looks unchanged. A rule that is added later may care about just the
 * difference that such a fast path ignores, so this runs a comparison with and without the fast paths.
 */
export async function expectFastPathsHideNothing(name, options) {
  const hint = `${name}: a fast path hides this: see where the format reads context.exhaustive`;
  expect(await diagnose(options, false), hint).toEqual(await diagnose(options, true));
}

async function diagnose(options, exhaustive) {
  const { verdict, diagnostics } = await compareTexts(readOptions(options), { exhaustive });
  return [verdict, ...diagnostics.map(({ rule, direction, message }) => `${rule.id} ${direction}: ${message}`)];
}
