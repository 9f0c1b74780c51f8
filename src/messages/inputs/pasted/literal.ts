/** Bytes as one program printed them, somewhere in a text. */
export interface Literal {
  /** Where the literal ends in the text. */
  readonly end: number;
  readonly bytes: Buffer;
  /** The notation is used only for bytes. A list of numbers or a quoted string can be anything. */
  readonly isDistinct: boolean;
  /** Why the bytes are not the whole message, and how to get all of them. */
  readonly loss?: string;
  /** Why the literal cannot be read. */
  readonly fault?: string;
  /** Which of two possible readings was taken, and how to leave no doubt. */
  readonly doubt?: string;
}

/** One way of printing bytes. To add one, add it to the table in find-literals.ts. */
export interface Notation {
  /** Matches where a literal may start. It has no groups that capture. */
  readonly opener: RegExp;
  /** Reads from `start`, where `opener` has matched. It must not scan past another opener unless it returns a literal. */
  read(text: string, start: number, opener: string): Literal | undefined;
}

export const CUT_OFF = "These bytes are cut off. Paste all of them, or print the message in base64.";

/** Matches a sticky pattern at one position. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
