const QUOTE_LENGTH = 60;
const LIST_LENGTH = 8;

export function shorten(text: string): string {
  return text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH - 1)}…` : text;
}

/** "a", "a and b", "a, b and c"; a long list ends with a count of the rest. */
export function listOf(items: readonly string[], conjunction = "and"): string {
  const hidden = items.length - LIST_LENGTH;
  const shown = hidden > 1 ? [...items.slice(0, LIST_LENGTH), `${hidden} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}` : shown.join("");
}

export function plural(count: number, noun: string): string {
  if (count === 1) return noun;
  return /ch$/.test(noun) ? `${noun}es` : `${noun.replace(/(?<![aeiou])y$/, "ie")}s`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${plural(count, noun)}`;
}

/** "48,000". `toLocaleString` would load the locale data first. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** The same order on every machine, unlike `localeCompare`. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
