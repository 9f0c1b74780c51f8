import type { Document } from "../../compat/format.js";
import type { Source } from "../../text/source.js";

/**
 * Patterns with which a tool such as `git grep` rules out files before they are read. A file that has the property must
 * have a line that matches; any other file may have one too. They are ASCII, in the syntax that JavaScript and Perl share.
 */
export interface LinePatterns {
  /** The files that the patterns hold for. Files in any other syntax have to be read. */
  readonly extensions: readonly string[];
  /** For a file that imports `target`, which `parse` gives as a document. `undefined`: any file may. */
  importing(target: Source, parse: () => Document | undefined): readonly string[] | undefined;
  /** For a file that defines a name. */
  defining?(name: string): readonly string[];
}

/** A JSON escape that stands for a printable ASCII character, and so may hide a name. */
export const ESCAPED_ASCII = String.raw`\\u00[2-7]`;

/** A pattern for a text. The bytes of a character outside ASCII depend on the file's encoding, so any match there. */
export function literalPattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[^ -~]+/g, ".*");
}
