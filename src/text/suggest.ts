import { distance } from "fastest-levenshtein";

/** Returns " Did you mean x?", to append to a sentence, if the word looks like a misspelt candidate. Otherwise "". */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const lowered = word.toLowerCase();
  let best: string | undefined;
  // Swapping two letters costs two edits, so words of four letters or more are allowed at least two.
  let bestDistance = Math.max(word.length < 4 ? 1 : 2, Math.min(4, word.length >> 2)) + 1;
  for (const candidate of candidates) {
    if (candidate === word) continue;
    const edits = distance(lowered, candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? "" : ` Did you mean ${best}?`;
}
