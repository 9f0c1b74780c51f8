// Explanations for the usual ways in which a message is damaged on its way from a topic into a dump.
import { isUtf8 } from "node:buffer";
import { toSlice } from "../../formats/shared/wire/reader.js";
import { counted, shorten } from "../../text/wording.js";
import { framingByMagic } from "./frame.js";

export const STRAY_NEWLINE = "A newline follows a message, as consumers add it. It is passed over.";

export function isText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.some((byte) => (byte < 0x20 && ![0x09, 0x0a, 0x0d].includes(byte)) || byte === 0x7f);
}

/** Confluent's prefix in base64 or in hex, and more. */
const ENCODED_MESSAGE = /\b(AAA[A-Z][\w+/]{8}|(0x)?0000[\da-fA-F]{12})/;

/** Explains why a message that starts with no known magic byte cannot be read. `advice` is added if it is binary. */
export function whyUnframed(message: Buffer, advice: string): string {
  if (message.length === 0) return "The message is empty: it has 0 bytes.";
  if (message[0] === 0 && message.length < 5) {
    return `The message has ${counted(message.length, "byte")}, less than the 5-byte prefix of Confluent framing.`;
  }
  // The first 4 KiB are enough to tell. Back up to a UTF-8 character boundary.
  let end = Math.min(message.length, 4096);
  while (end > 4092 && ((message[end] ?? 0) & 0xc0) === 0x80) end--;
  const text = message.toString("utf8", 0, end).trim();
  if (!isText(message.subarray(0, end))) {
    const first = message.toString("hex", 0, 1);
    return `The message starts with ${first}, which is no magic byte. ${advice}`;
  }
  if (/\[B@[\da-f]{4,8}\b/.test(text) && !/^\{/.test(text))
    return "The message is plain text in which [B@… is Java's name for a byte array, and not its bytes. Print them with Arrays.toString.";
  if (ENCODED_MESSAGE.test(text) && !text.startsWith("{"))
    return `The message is plain text without framing, which --show-unframed prints: "${shorten(text)}". It seems to hold a message in base64 or hex. Give that a line of its own, with nothing around it.`;
  if (!/^[[{]/.test(text))
    return `The message is plain text without framing, which --show-unframed prints: "${shorten(text)}". If it holds pasted bytes, give --input pasted.`;
  return "The message is plain JSON without framing, and needs no decoding. To print it, add --show-unframed. To frame it, use schemas encode.";
}

export const REPLACEMENT = Buffer.from("\ufffd");

/** A sentence to append to a message's failure, if its bytes show a known kind of damage. */
export function likelyCause(message: Buffer): string | undefined {
  if (message.includes(REPLACEMENT)) {
    return "It holds the replacement character (ef bf bd), so it seems to have been ruined by a pass through UTF-8 text. Dump it again, as bytes or in base64.";
  }
  if (isUtf8(message) && /^[\0-\xff]*[\x80-\x9f][\0-\xff]*$/.test(message.toString("utf8", 0, 4096))) {
    return "Its bytes seem to have been taken for Latin-1 text and saved as UTF-8. Dump it again, as bytes or in base64.";
  }
  const isConfluent = message[0] === 0 && framingByMagic(toSlice(message)) === "confluent";
  if (!isConfluent || !message.includes(message.subarray(0, 5), 5)) return undefined;
  return "Its prefix comes again inside it, so it may be several messages. Dump them with their lengths: kcat -f '%R%s'. If a console consumer printed them, give --input console.";
}
