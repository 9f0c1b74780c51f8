const MAX_QUOTE_LENGTH = 60;
const MAX_LIST_LENGTH = 8;

export function shorten(text: string): string {
  return text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH - 1)}…` : text;
}

/** The first `length` characters, and an ellipsis if there were more. */
export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** "a", "a and b", "a, b and c"; a long list ends with a count of the rest. */
export function joinList(items: readonly string[], conjunction = "and"): string {
  const hidden = items.length - MAX_LIST_LENGTH;
  const shown = hidden > 1 ? [...items.slice(0, MAX_LIST_LENGTH), `${hidden} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}` : shown.join("");
}

export function plural(count: number, noun: string): string {
  if (count === 1) return noun;
  return /ch$/.test(noun) ? `${noun}es` : `${noun.replace(/(?<![aeiou])y$/, "ie")}s`;
}

/** A count with its noun, such as "1 schema" or "2 schemas". */
export function counted(count: number, noun: string): string {
  return `${count} ${plural(count, noun)}`;
}

/** Adds thousands separators, as in "48,000". `toLocaleString` is avoided because it has to load locale data. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Compares by code unit, which gives the same order on every machine, unlike `localeCompare`. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
