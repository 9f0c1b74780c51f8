import { distance } from "fastest-levenshtein";

/** " Did you mean x?" for a likely misspelling of one of the candidates, to append to a sentence; else "". */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const lowered = word.toLowerCase();
  let best: string | undefined;
  // Two swapped letters cost two edits.
  let bestDistance = Math.max(word.length < 4 ? 1 : 2, Math.min(4, word.length >> 2)) + 1;
  for (const candidate of candidates) {
    if (candidate === word) continue;
    const edits = distance(lowered, candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? "" : ` Did you mean ${best}?`;
}
