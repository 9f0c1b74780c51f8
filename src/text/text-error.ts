import type { Source, Span } from "./source.js";

/** Text that cannot be read any further, with the place and the way out. */
export class TextError extends Error {
  constructor(
    message: string,
    readonly span: Span,
    readonly fix?: string,
  ) {
    super(message);
  }
}

/** Text that may well be valid, but is beyond what this tool reads. */
export class LimitError extends TextError {}

/** For a look at a file whose faults, if it has any, are reported elsewhere. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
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

/** An unfinished merge explains a syntax error better than the token where the parser stopped. */
export function conflictIn(source: Source): TextError | undefined {
  const marker = /^(?:<{7}|>{7})(?: .*)?$|^={7}$/m.exec(source.text);
  if (!marker) return undefined;
  return new TextError(
    "The file holds merge-conflict markers.",
    { source, start: marker.index, end: marker.index + marker[0].length },
    "Finish the merge: keep one side, and delete the <<<<<<<, ======= and >>>>>>> lines.",
  );
}
