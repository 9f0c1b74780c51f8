import type { Source, Span } from "./source.js";

/** An error that stops a file from being parsed, with its span and a suggested fix. */
export class TextError extends Error {
  constructor(
    message: string,
    readonly span: Span,
    readonly fix?: string,
  ) {
    super(message);
  }
}

/** The text may be valid, but exceeds one of this tool's limits. */
export class LimitError extends TextError {}

/** Returns `undefined` in place of a `TextError`. Use it to inspect a file whose errors are reported elsewhere. */
export function ignoreTextError<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof TextError) return undefined;
    throw error;
  }
}

const MAX_NESTING = 500;

export function checkNesting(depth: number, span: Span): void {
  if (depth <= MAX_NESTING) return;
  const message = `The text is nested more than ${MAX_NESTING} levels deep, which is the limit.`;
  throw new LimitError(message, span, "Move inner types into definitions of their own.");
}

/** Finds git's conflict markers, which explain a syntax error better than the token where the parser stopped. */
export function findMergeConflict(source: Source): TextError | undefined {
  const marker = /^(?:<{7}|>{7})(?: .*)?$|^={7}$/m.exec(source.text);
  if (!marker) return undefined;
  return new TextError(
    "The file holds merge-conflict markers.",
    { source, start: marker.index, end: marker.index + marker[0].length },
    "Finish the merge: keep one side, and delete the <<<<<<<, ======= and >>>>>>> lines.",
  );
}
