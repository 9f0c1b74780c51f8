import { splitWords } from "../renames/words.js";

/** The words of a name in the singular, without its numbers: `unitPrices2` has `unit` and `price`. */
export function listNouns(name: string): string[] {
  return splitWords(name)
    .filter((word) => !/^\d/.test(word))
    .map((word) => word.replace(/(?<=..)ies$/, "y").replace(/(?<=x|ss)es$|(?<=..[^su])s$/, ""));
}

/** A set from words that are separated by white space. */
export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}
