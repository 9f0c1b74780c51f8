/** A place in a file, as a report gives it. */
export interface Place {
  /** Relative to the working directory, with `/`. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** For a code frame: the line's text, and how many of its characters are meant. */
  readonly excerpt: { readonly text: string; readonly width: number };
}

/** A run that can give no answer: wrong usage, a bad config, a baseline that cannot be had. */
export class SchemaproofError extends Error {
  override readonly name = "SchemaproofError";
  /** The way out. */
  readonly fix: string | undefined;
  readonly place: Place | undefined;

  constructor(message: string, details: { readonly fix?: string; readonly place?: Place } = {}) {
    super(message);
    this.fix = details.fix;
    this.place = details.place;
  }
}
