import { fromBase64 } from "../../formats/wire/json-values.js";
import { looksFramed } from "../framing/frame.js";
import type { Input } from "../options.js";
import { MAX_BYTES } from "../record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { hexDigits, isTombstone } from "./lines.js";
import type { Window } from "./window.js";

export interface Detection {
  readonly input: Input;
  /** More bytes would not change it. */
  readonly isSure?: boolean;
  /** Another input that the bytes could just as well be. */
  readonly rival?: Input;
}

const ENOUGH_BYTES = 64 * 1024;
/** How long a pipe may be quiet before the likeliest reading of its bytes is taken. */
const PATIENCE_MS = 250;

/** `isBare`: messages without framing are expected. */
export async function detectInput(window: Window, name: string, isBare: boolean): Promise<Detection> {
  await window.fill(1);
  for (;;) {
    const found = /(^|[\\/])\d{20}\.log$/.test(name) ? SEGMENT : detect(window.bytes, window.ended, isBare);
    if (found.isSure || window.ended || window.bytes.length >= ENOUGH_BYTES) return found;
    if (!(await window.more(found.isSure === false ? undefined : PATIENCE_MS)) && !window.ended) return found;
  }
}

/** Whether an input is better taken for plain JSON than for what it was detected as. `42` is hex too. */
export function isPlainJson(head: Buffer, { input, isSure }: Detection, isBare: boolean): boolean {
  const text = head.toString("latin1", 0, ENOUGH_BYTES);
  const isOpen = input === "raw" || (!isSure && (input === "rest-proxy" || !isBare));
  return isOpen && !BINARY.test(text) && (!isBare || /^\s*[[{]/.test(text));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
const BINARY = /[\x00-\x08\x0b\x0c\x0e-\x1f]|^\xff/;

const SEGMENT: Detection = { input: "segment", isSure: true };
/** Too little has come to lean either way. */
const UNKNOWN: Detection = { input: "raw", isSure: false };

function detect(head: Buffer, ended: boolean, isBare: boolean): Detection {
  if (head.toString("latin1", 0, 4) === "Obj\x01") return { input: "container", isSure: true };
  if (isSegment(head)) return SEGMENT;
  const text = head.toString("latin1", 0, ENOUGH_BYTES);
  if (!BINARY.test(text)) {
    return /^\s*[[{]/.test(text) ? detectJson(text) : detectLines(text, ended || head.length >= ENOUGH_BYTES);
  }
  return head.length < 5 ? UNKNOWN : detectBinary(head, isBare);
}

/** If its first header is damaged, a segment is known by the batch that follows. */
function isSegment(head: Buffer): boolean {
  if (head.length < HEADER_BYTES) return false;
  const first = new BatchHeader(head, 0);
  if (first.isPlausible) return true;
  return first.size > 12 && first.size < head.length && new BatchHeader(head, first.size).isSound;
}

function detectJson(text: string): Detection {
  const has = (...keys: string[]): boolean => keys.every((key) => new RegExp(`"${key}"\\s*:`).test(text));
  const sure = (input: Input): Detection => ({ input, isSure: true });
  if (/^\s*\{\s*"deadLetter"\s*:/.test(text)) return sure("dead-letter");
  if (/^\s*\[/.test(text)) {
    if (has("partition", "offset", "value") || has("topic", "key", "value")) return sure("rest-proxy");
    return /^[\s[\]]+$/.test(text) ? { input: "rest-proxy", isSure: false } : { input: "raw" };
  }
  if (has("partition", "offset", "payload")) return sure("kcat");
  return has("records") && (has("eventSource") || has("partition", "offset")) ? sure("lambda") : { input: "raw" };
}

/** Hex is also valid base64, so the reading that gives framed messages decides. */
function detectLines(text: string, isWhole: boolean): Detection {
  const all = text.split(/[\r\n]/).map((line) => line.trim());
  const last = all.pop() ?? "";
  // The start of a line that is longer than what has been read must do.
  if (isWhole)
    all.push(
      text.length < ENOUGH_BYTES ? last : last.slice(0, last.includes(" ") ? last.lastIndexOf(" ") : last.length & ~3),
    );
  const lines = all.filter((line) => line !== "" && !isTombstone(line));
  if (lines.length === 0) return all.some(isTombstone) ? { input: "hex", isSure: false } : UNKNOWN;

  const hex = lines.flatMap((line) => hexDigits(line) ?? []).map((digits) => Buffer.from(digits, "hex"));
  const base64 = lines.flatMap((line) => fromBase64(line) ?? []);
  const [framedHex = 0, framedBase64 = 0] = [hex, base64].map(
    (list) => list.filter((bytes) => looksFramed(bytes)).length,
  );
  if (framedHex + framedBase64 > 0) return { input: framedHex >= framedBase64 ? "hex" : "base64", isSure: true };

  const padded = lines.filter((line) => line.length % 4 === 0 && fromBase64(line)).length;
  const nearlyHex = lines.filter((line) => /^(0x)?[\da-f ]+$/i.test(line)).length;
  if (2 * Math.max(nearlyHex, hex.length, padded) <= lines.length) return { input: "raw" };
  if (padded > Math.max(hex.length, nearlyHex)) return { input: "base64" };
  return { input: "hex", rival: padded === hex.length && lines.join("").length < 16 ? "base64" : undefined };
}

/** A length starts with zeros, as a Confluent message does. Lengths show themselves by leading to each other. */
function detectBinary(head: Buffer, isBare: boolean): Detection {
  let [at, whole, framed, empty] = [0, 0, 0, 0];
  let startsFramed = false;
  while (at + 4 <= head.length && whole < 8) {
    const length = head.readInt32BE(at);
    if (length < -1 || length > MAX_BYTES) break;
    const value = head.subarray(at + 4, at + 4 + Math.max(0, length));
    if (at === 0) startsFramed = length === -1 || looksFramed(value);
    at += 4 + Math.max(0, length);
    if (at > head.length) break;
    if (length === 0) empty++;
    else whole++;
    if (length === -1 || looksFramed(value)) framed++;
  }
  // The start of a segment also reads as a few lengths.
  const isSure = head.length >= HEADER_BYTES || head.readInt32BE(0) !== 0 || undefined;
  if (framed >= 2 || whole >= 4 || (framed === 1 && at === head.length)) return { input: "length-prefixed", isSure };
  const addsUp =
    at === head.length && (whole >= 2 || (isBare && whole + empty > 0) || (whole === 1 && !looksFramed(head)));
  if (addsUp || (startsFramed && (whole === 1 || head.length >= ENOUGH_BYTES))) return { input: "length-prefixed" };
  // One whole length, and no framing after it: the bytes are one Confluent message just as well.
  return { input: "raw", rival: at === head.length && whole === 1 && !empty ? "length-prefixed" : undefined };
}
