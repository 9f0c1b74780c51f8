import type { Finding } from "../../check/findings/finding.js";
import type { ConsumerStatus } from "../../check/targets/target.js";
import type { ChangeKind } from "../../compat/diff/edits.js";
import type { Direction, Level } from "../../compat/level.js";
import type { FormatName } from "../../formats/index.js";

export interface DiffReport {
  readonly baseline: string;
  /** A schema whose meaning is the same has a result only when it was named as an operand. */
  readonly results: readonly DiffResult[];
  readonly warnings: readonly string[];
}

export interface DiffResult {
  readonly file: string;
  /** Which schema of the file this is, where it has a root: a type's full name, or a JSON pointer. */
  readonly root?: string;
  readonly subject: string;
  readonly format: FormatName;
  /** The level that decides which changes are `breaking`. */
  readonly level: Level;
  /** The levels that this one change meets. */
  readonly levels: readonly Level[];
  readonly changes: readonly Change[];
  /** Where the schema has named consumers: what the changes mean for each. */
  readonly consumers?: readonly ConsumerStatus[];
  /** Why the versions could not be compared. */
  readonly errors?: readonly Finding[];
  /** With `normalised`: both versions and their imports, in one layout and key order. */
  readonly normalised?: { readonly before: string; readonly after: string };
}

export interface Change {
  readonly kind: ChangeKind;
  readonly path: string;
  /** The names in `path`, one by one. */
  readonly trail: readonly string[];
  readonly severity: "safe" | "risky" | "breaking";
  /** The directions in which it breaks, whether or not the level checks them. */
  readonly breaks: readonly Direction[];
  /** The harm that it does although the registry accepts it. */
  readonly risks?: readonly { readonly rule: string; readonly message: string; readonly consumer?: string }[];
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly before: string | null;
  readonly after: string | null;
}

export interface NormaliseOption {
  /** Adds the `normalised` texts to each result. */
  readonly normalised?: boolean;
}
