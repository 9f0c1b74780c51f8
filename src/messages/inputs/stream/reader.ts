// The interface of an input's reader. To add an input, implement it and add a row to the table in ../readers.ts.
import type { Input } from "../../records/input-kinds.js";
import { type Entry, note } from "../../records/record.js";
import type { SchemaHelp } from "./schema-help.js";
import type { Window } from "./window.js";

export interface InputReader<Output = readonly Entry[], Context = ReadContext> {
  /** If this input is named, a byte-order mark at its start is data. */
  readonly isBinary?: boolean;
  /** Whether an input that starts like this is of this kind. A kind without this method is only read if it is named. */
  detect?(head: Head, context: Context): Match | undefined | Promise<Match | undefined>;
  read(window: Window, context: Context): AsyncIterable<Output>;
}

/** The first bytes of an input. */
export interface Head {
  /** For a reader that has to look further ahead. It must take nothing. */
  readonly window: Window;
  readonly bytes: Buffer;
  /** The sample in Latin-1, which has one character for each byte. */
  readonly text: string;
  readonly isText: boolean;
  /** The text starts as a JSON object or list does. */
  readonly startsAsJson: boolean;
  /** The sample will not grow: the input has ended, or the sample has its full size. */
  readonly isFinal: boolean;
}

export interface Match {
  /** True: more bytes cannot change the guess. False: wait for more, however long. Unset: wait only briefly. */
  readonly isCertain?: boolean;
  /** This is no match yet, but the next bytes may make it one. No later reader is certain until the pipe goes quiet. */
  readonly isPending?: boolean;
  /** Another kind of input that fits the bytes equally well. */
  readonly alternative?: Input;
}

export const CERTAIN: Match = { isCertain: true };
export const SAMPLE_BYTES = 64 * 1024;

export interface ReadContext {
  readonly file: string;
  readonly help: SchemaHelp;
  /** `--framing none`: no message has framing. */
  readonly isBare: boolean;
  /** A message may lack framing, since its schema is given. */
  readonly mayBeBare: boolean;
  /** The command prints or sends keys and headers, so a doubt about them is worth a warning. */
  readonly usesKeys: boolean;
  /** Set if the command also takes plain JSON. */
  readonly plainJson?: PlainJson;
  /** Reads bytes that hold another input, such as those of a hex dump, as whichever of these kinds fits. */
  readAs(window: Window, inputs: readonly Input[]): AsyncIterable<readonly Entry[]>;
}

/** The settings of a command that also accepts plain JSON. */
export interface PlainJson {
  /** Whether a top-level array is a list of messages, rather than one message. */
  readonly opensLists: boolean;
  /** Whether binary messages without framing are expected too. */
  readonly expectsBare: boolean;
  /** Whether the command's schema, if it has one, allows the value in a JSON text. */
  readonly fits?: (json: string) => boolean;
}

export function ambiguityNote(file: string, input: Input, alternative: Input): Entry {
  const text = `This input is ambiguous: it is read as ${input}, but could be ${alternative}. Say which with --input.`;
  return note(text, { file });
}

/** Whether the text has a JSON member of each name, at any depth. */
export function hasMembers({ text, isText, startsAsJson }: Head, ...names: readonly string[]): boolean {
  return isText && startsAsJson && names.every((name) => new RegExp(`"${name}"\\s*:`).test(text));
}
