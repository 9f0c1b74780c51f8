import { Buffer } from "node:buffer";
import type { Source } from "../../text/source.js";

/** A file's text with its original line ends and byte-order mark, and the encoder for its original encoding. */
export interface SavedText {
  readonly text: string;
  /** Returns `undefined` if the encoding cannot represent some character. */
  encode(text: string): Uint8Array | undefined;
}

/**
 * Decodes a file for editing. Returns `undefined` if it no longer matches `source`, or would not encode back to the
 * same bytes.
 */
export function readSavedText(bytes: Uint8Array, source: Source): SavedText | undefined {
  const encoding = detectEncoding(bytes, source);
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const encode = ENCODERS[encoding];
  const reencoded = encode(text);
  const isIntact = reencoded && Buffer.compare(reencoded, bytes) === 0;
  return isIntact && text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") === source.text ? { text, encode } : undefined;
}

function detectEncoding([first]: Uint8Array, { quirks }: Source): keyof typeof ENCODERS {
  if (quirks.includes("utf-16")) return first === 0xfe || first === 0 ? "utf-16be" : "utf-16le";
  return quirks.includes("windows-1252") ? "windows-1252" : "utf-8";
}

const ENCODERS = {
  "utf-8": (text: string) => Buffer.from(text),
  "utf-16le": (text: string) => Buffer.from(text, "utf16le"),
  "utf-16be": (text: string) => Buffer.from(text, "utf16le").swap16(),
  "windows-1252"(text: string) {
    const codePage = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    const bytes = Array.from(text, (character) => codePage.indexOf(character));
    return bytes.includes(-1) ? undefined : Buffer.from(bytes);
  },
};
