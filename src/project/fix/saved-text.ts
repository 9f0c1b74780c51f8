import { Buffer } from "node:buffer";
import type { Source } from "../../text/source.js";

/** A file's text with its own line ends and byte-order mark, and the way back to its bytes. */
export interface SavedText {
  readonly text: string;
  /** `undefined` where the encoding has no byte for some character. */
  encode(text: string): Uint8Array | undefined;
}

/** `undefined` unless the bytes still hold `source`, and would be written back exactly as they are. */
export function savedTextOf(bytes: Uint8Array, source: Source): SavedText | undefined {
  const encoding = encodingOf(bytes, source);
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const encode = ENCODERS[encoding];
  const again = encode(text);
  const isIntact = again && Buffer.compare(again, bytes) === 0;
  return isIntact && text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") === source.text ? { text, encode } : undefined;
}

function encodingOf([first]: Uint8Array, { quirks }: Source): keyof typeof ENCODERS {
  if (quirks.includes("utf-16")) return first === 0xfe || first === 0 ? "utf-16be" : "utf-16le";
  return quirks.includes("windows-1252") ? "windows-1252" : "utf-8";
}

const ENCODERS = {
  "utf-8": (text: string) => Buffer.from(text),
  "utf-16le": (text: string) => Buffer.from(text, "utf16le"),
  "utf-16be": (text: string) => Buffer.from(text, "utf16le").swap16(),
  "windows-1252"(text: string) {
    const page = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    const bytes = Array.from(text, (character) => page.indexOf(character));
    return bytes.includes(-1) ? undefined : Buffer.from(bytes);
  },
};
