import { Buffer } from "node:buffer";
import { formatCount } from "../../../text/wording.js";
import { drawWord } from "./identities.js";
import { findMeanings } from "./meanings.js";
import type { PatternSampler } from "./patterns.js";
import { NoValue, type Site } from "./site.js";

/** What a string should be like. The format that asks has the last word on each candidate. */
export interface TextWishes {
  readonly minLength?: number;
  readonly maxLength?: number;
  /** Draws a string of the format that the schema names. */
  readonly format?: (site: Site) => string;
  readonly patterns?: readonly PatternSampler[];
}

const MAX_LENGTH = 1_000_000;
const ROUNDS = 40;
/** How much longer than it must be a string is made, where its length has to be chosen. */
const SLACK = 12;
const NARROW = "https://example.com/".length;

/** A string that suits the site's name. */
export function drawText(site: Site): string {
  const [meaning] = findMeanings(site);
  if (meaning?.text) return meaning.text(site);
  return meaning?.number ? `${meaning.number(site, { max: Infinity, isWhole: false })}` : drawWord(site);
}

/** Strings that may meet the wishes, the most lifelike first. */
export function* drawTexts(site: Site, wishes: TextWishes): Iterable<string> {
  const { minLength = 0, maxLength = Infinity, format = drawText, patterns = [] } = wishes;
  const { random } = site;
  if (minLength > maxLength) return;
  requireSaneLength(site, minLength);
  for (let round = 0; round < ROUNDS; round++) {
    const text = format(site);
    yield text;
    if (round === 0 && patterns.length > 0) yield* [text.toLowerCase(), text.toUpperCase()];
    const length = random.integer(Math.min(Math.max(minLength, 1), maxLength), Math.min(maxLength, minLength + SLACK));
    for (const pattern of patterns) {
      const match = pattern.draw(random, round < 3, round % 2 === 0 ? undefined : length);
      // A pattern that is open at one end, such as `^https://`, matches with more text there.
      const rest = resize(site, drawWord(site), Math.max(1, minLength - match.length), Infinity);
      yield* round < 2 ? [match + rest, match] : [match, match + rest, rest + match, text + match];
    }
    // Cutting or padding spoils a value, so whole ones get a few chances first.
    if (round >= 3) yield (wishes.format ? resizeFormatted : resize)(site, text, minLength, maxLength);
    if (round >= ROUNDS / 2) yield random.faker.string.alphanumeric(length);
  }
}

/** Cuts a text, at the end of a word if it can, or adds words to it. */
function resize(site: Site, text: string, minLength: number, maxLength: number): string {
  let long = text;
  while (long.length < minLength) long += text.includes(" ") ? ` ${drawWord(site)}` : drawWord(site);
  if (long.length <= maxLength) return long;
  const lastSpace = long.lastIndexOf(" ", maxLength);
  return long.slice(0, lastSpace >= Math.max(1, minLength) ? lastSpace : maxLength);
}

/** The same for a string with a format. A URL or a path can change at its end, and an address or a host at its start. */
function resizeFormatted(site: Site, text: string, minLength: number, maxLength: number): string {
  // The top-level domain `test` is reserved too, and leaves room in a narrow field.
  const short = maxLength < NARROW ? text.replace(/example\.\w+/, "x.test") : text;
  const padding = resize(site, "", minLength - short.length, Math.max(0, minLength - short.length));
  return short.includes("/") ? (short + padding).slice(0, maxLength) : (padding + short).slice(-maxLength);
}

export function drawBytes(site: Site, size = site.random.integer(4, 16)): Buffer {
  requireSaneLength(site, size);
  return Buffer.alloc(size).map(() => site.random.integer(0, 255)) as Buffer;
}

/** Keys for a map: `count` different words. */
export function drawKeys(site: Site, count: number): string[] {
  const keys = new Set<string>();
  while (keys.size < count) {
    const word = drawWord(site);
    keys.add(keys.has(word) ? `${word}${keys.size}` : word);
  }
  return [...keys];
}

function requireSaneLength(site: Site, length: number): void {
  if (length > MAX_LENGTH) throw new NoValue(`its length is over ${formatCount(MAX_LENGTH)}, which is the limit`, site);
}
