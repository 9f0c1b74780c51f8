import type { Key } from "ink";

/** Everything that a key press can change. */
export interface State {
  readonly focus: "list" | "filter" | "page";
  readonly filter: string;
  /** The selected subject's index among those that pass the filter. */
  readonly row: number;
  /** The selected version, counted back from the latest, which is 0. */
  readonly age: number;
  readonly showsDiff: boolean;
  readonly scroll: number;
}

export const INITIAL_STATE: State = { focus: "list", filter: "", row: 0, age: 0, showsDiff: false, scroll: 0 };

/** The highest value of each position in `State`, and the number of lines that Page Down moves. */
export interface Bounds {
  readonly row: number;
  readonly age: number;
  readonly scroll: number;
  readonly page: number;
}

/** Every word of the filter must occur, in any letter case. */
export function filterSubjects(subjects: readonly string[], filter: string): string[] {
  const words = filter.toLowerCase().split(" ");
  return subjects.filter((subject) => words.every((word) => subject.toLowerCase().includes(word)));
}

/** The state after a key press, or `undefined` if the key quits. */
export function applyKey(state: State, input: string, key: Key, bounds: Bounds): State | undefined {
  const { focus, filter } = state;
  const isTyping = focus === "filter";
  const letter = isTyping || key.ctrl ? "" : input;
  const steps = verticalSteps(letter, key, bounds.page);
  if (steps !== 0 && focus === "page") return { ...state, scroll: clamp(state.scroll + steps, bounds.scroll) };
  if (steps !== 0) return { ...state, row: clamp(state.row + steps, bounds.row), age: 0, scroll: 0 };

  const withFilter = (text: string, next: State["focus"]): State => ({
    ...INITIAL_STATE,
    showsDiff: state.showsDiff,
    filter: text,
    focus: next,
  });
  if (key.escape) return focus === "page" ? { ...state, focus: "list" } : withFilter("", "list");
  if (key.return) return { ...state, focus: bounds.row < 0 ? "list" : "page" };
  if (isTyping && (key.backspace || key.delete)) return withFilter([...filter].slice(0, -1).join(""), "filter");
  if (isTyping) return key.ctrl || !input ? state : withFilter(filter + input.replace(/\p{Cc}/gu, ""), "filter");

  const older = +(key.leftArrow || letter === "h") - +(key.rightArrow || letter === "l");
  if (older !== 0) return { ...state, age: clamp(state.age + older, bounds.age), scroll: 0 };
  if (letter === "d" || key.tab) return { ...state, showsDiff: !state.showsDiff, scroll: 0 };
  // Pasted or quickly typed text arrives as one input, so the filter may follow the slash.
  if (letter.startsWith("/")) return withFilter(letter.slice(1).replace(/\p{Cc}/gu, ""), "filter");
  return letter === "q" ? undefined : state;
}

function verticalSteps(letter: string, key: Key, page: number): number {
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
