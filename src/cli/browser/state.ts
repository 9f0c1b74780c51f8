import type { Key } from "ink";

/** What the user has done so far. It is all that a key can change. */
export interface State {
  readonly focus: "list" | "filter" | "page";
  readonly filter: string;
  /** Among the subjects that pass the filter. */
  readonly row: number;
  /** How many versions back from the latest. */
  readonly age: number;
  readonly showsDiff: boolean;
  readonly scroll: number;
}

export const START: State = { focus: "list", filter: "", row: 0, age: 0, showsDiff: false, scroll: 0 };

/** The highest value that each position can have, and how far a page key moves. */
export interface Bounds {
  readonly row: number;
  readonly age: number;
  readonly scroll: number;
  readonly page: number;
}

/** Every word of the filter must occur, in any letter case. */
export function filtered(subjects: readonly string[], filter: string): string[] {
  const words = filter.toLowerCase().split(" ");
  return subjects.filter((subject) => words.every((word) => subject.toLowerCase().includes(word)));
}

/** `undefined` where the key quits. */
export function afterKey(state: State, input: string, key: Key, bounds: Bounds): State | undefined {
  const { focus, filter } = state;
  const isTyping = focus === "filter";
  const letter = isTyping || key.ctrl ? "" : input;
  const steps = stepsOf(letter, key, bounds.page);
  if (steps !== 0 && focus === "page") return { ...state, scroll: clamp(state.scroll + steps, bounds.scroll) };
  if (steps !== 0) return { ...state, row: clamp(state.row + steps, bounds.row), age: 0, scroll: 0 };

  const refiltered = (text: string, next: State["focus"]): State => ({
    ...START,
    showsDiff: state.showsDiff,
    filter: text,
    focus: next,
  });
  if (key.escape) return focus === "page" ? { ...state, focus: "list" } : refiltered("", "list");
  if (key.return) return { ...state, focus: bounds.row < 0 ? "list" : "page" };
  if (isTyping && (key.backspace || key.delete)) return refiltered([...filter].slice(0, -1).join(""), "filter");
  if (isTyping) return key.ctrl || !input ? state : refiltered(filter + input.replace(/\p{Cc}/gu, ""), "filter");

  const older = +(key.leftArrow || letter === "h") - +(key.rightArrow || letter === "l");
  if (older !== 0) return { ...state, age: clamp(state.age + older, bounds.age), scroll: 0 };
  if (letter === "d" || key.tab) return { ...state, showsDiff: !state.showsDiff, scroll: 0 };
  // Fast typing and pasting arrive as one piece.
  if (letter.startsWith("/")) return refiltered(letter.slice(1).replace(/\p{Cc}/gu, ""), "filter");
  return letter === "q" ? undefined : state;
}

function stepsOf(letter: string, key: Key, page: number): number {
  if (key.downArrow || letter === "j") return 1;
  if (key.upArrow || letter === "k") return -1;
  if (key.pageDown || letter === " ") return page;
  if (key.pageUp) return -page;
  if (key.end || letter === "G") return Infinity;
  return key.home || letter === "g" ? -Infinity : 0;
}

function clamp(value: number, highest: number): number {
  return Math.max(0, Math.min(value, highest));
}
