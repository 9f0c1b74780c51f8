// A tool that takes bytes for text, such as jq, an editor or a String deserializer, changes the bytes from 80 up.
// What it leaves is often still a valid message, with other numbers in it, so a message that reads must be checked too.
import { isAscii, isUtf8 } from "node:buffer";
import { type Slice, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { REPLACEMENT } from "../framing/diagnose.js";
import { MessageFailure } from "../records/failure.js";

/** Returns the last message as JSON with all its fields, or `undefined` if its body is text anyway. */
type Reprint = () => Buffer | undefined;

/** Finds messages that were decoded as UTF-8, which puts the replacement character in place of each byte it refuses. */
export class ReplacementCheck {
  /** Messages share a buffer, so one search serves many. `bytes` has no replacement from `from` up to `next`. */
  private searched: { readonly bytes: Uint8Array; readonly from: number; readonly next: number } | undefined;

  /** Throws a `MessageFailure` if the message is valid UTF-8 and has the replacement character outside its strings. */
  check(message: Slice, reprint: Reprint): void {
    if (message.end <= this.findCleanEnd(message)) return;
    const bytes = toBuffer(message);
    const json = isUtf8(bytes) ? reprint() : undefined;
    // Strings are printed byte for byte, so any replacement that the JSON lacks is in a number, a length or binary data.
    if (!json || countReplacements(json) >= countReplacements(bytes)) return;
    throw new MessageFailure(
      "The message has been through a conversion to UTF-8 text, so its values would be wrong: it has the replacement character (ef bf bd) outside its strings. Dump it again, as bytes or in base64, and keep jq and editors away from raw bytes. If these are the real bytes, add --trust-bytes.",
    );
  }

  /** The offset up to which the buffer, from the message's start on, holds no whole replacement character. */
  findCleanEnd({ bytes, start, end }: Slice): number {
    let { searched } = this;
    if (searched?.bytes !== bytes || start < searched.from || start > searched.next) {
      const found = toBuffer(toSlice(bytes)).indexOf(REPLACEMENT, start);
      searched = { bytes, from: start, next: found < 0 ? bytes.length : found };
      // A buffer that holds just one message may be a library caller's, who can fill it again.
      this.searched = start > 0 || end < bytes.length ? searched : undefined;
    }
    return searched.next + REPLACEMENT.length - 1;
  }
}

function countReplacements(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(REPLACEMENT); at >= 0; at = bytes.indexOf(REPLACEMENT, at + 1)) count++;
  return count;
}

/** About one number of three bytes in 128 looks converted by chance, so it takes several different ones to be sure. */
const DISTINCT_CHARACTERS_NEEDED = 4;
/** A run whose first messages are all ASCII is not watched to its end, since that would slow it. */
const MAX_WATCHED_MESSAGES = 1000;

/**
 * Finds runs of messages that were decoded as Latin-1 and saved as UTF-8, which doubles each byte from 80 up. No single
 * message proves that, so this only warns. The first message that has any other such byte ends the watch.
 */
export class Latin1Watch {
  private readonly characters = new Set<string>();
  private messagesLeft = MAX_WATCHED_MESSAGES;

  get isWatching(): boolean {
    return this.messagesLeft > 0;
  }

  /** Returns the warning, once, when there is enough evidence. */
  observe(message: Slice, reprint: Reprint): string | undefined {
    this.messagesLeft--;
    const bytes = toBuffer(message);
    if (isAscii(bytes)) return undefined;
    const text = isUtf8(bytes) ? bytes.toString() : undefined;
    const json = text === undefined || /[^\0-\xff]/.test(text) ? undefined : reprint();
    if (text !== undefined && json) {
      const inStrings = new Set(json.toString().match(/[\x80-\xff]/g));
      for (const [character] of text.matchAll(/[\x80-\xff]/g))
        if (!inStrings.has(character)) this.characters.add(character);
      if (this.characters.size < DISTINCT_CHARACTERS_NEEDED) return undefined;
    }
    this.messagesLeft = 0;
    return (
      json &&
      "These messages seem to have been taken for Latin-1 text and saved as UTF-8, so their numbers may be wrong. Dump them again, as bytes or in base64, or undo it with iconv -f utf8 -t latin1."
    );
  }
}
