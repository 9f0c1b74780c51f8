import { fromBase64 } from "../../formats/shared/wire/json-values.js";
import { looksFramed } from "../framing/frame.js";
import type { Input } from "../records/input-kinds.js";
import { MAX_BYTES } from "../records/record.js";
import { BatchHeader, HEADER_BYTES } from "./batch-header.js";
import { hexDigits, isTombstone } from "./lines.js";
import { QUIET_PIPE_MS, type Window } from "./stream/window.js";

export interface Detection {
  readonly input: Input;
  /** True: more bytes cannot change the guess. False: wait for more, however long. Unset: wait only briefly. */
  readonly isCertain?: boolean;
  /** Another kind of input that fits the bytes equally well. */
  readonly alternative?: Input;
}

const SAMPLE_BYTES = 64 * 1024;

/**
 * Guesses the kind of an input from its name and first bytes. `isBare` says that messages without framing are expected.
 */
export async function detectInput(window: Window, name: string, isBare: boolean): Promise<Detection> {
  await window.fill(1);
  for (;;) {
    const found = /(^|[\\/])\d{20}\.log$/.test(name) ? SEGMENT : detect(window.bytes, window.ended, isBare);
    if (found.isCertain || window.ended || window.bytes.length >= SAMPLE_BYTES) return found;
    if (!(await window.more(found.isCertain === false ? undefined : QUIET_PIPE_MS)) && !window.ended) return found;
  }
}

/** Whether to read an input as plain JSON instead of the detected kind. For example, `42` is valid hex too. */
export function isPlainJson(head: Buffer, { input, isCertain }: Detection, isBare: boolean): boolean {
  const text = head.toString("latin1", 0, SAMPLE_BYTES);
  const isUndecided = input === "raw" || (!isCertain && (input === "rest-proxy" || !isBare));
  return isUndecided && !BINARY.test(text) && (!isBare || /^\s*[[{]/.test(text));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
const BINARY = /[\x00-\x08\x0b\x0c\x0e-\x1f]|^\xff/;

const SEGMENT: Detection = { input: "segment", isCertain: true };
/** Too few bytes have arrived for a guess. */
const UNKNOWN: Detection = { input: "raw", isCertain: false };

function detect(head: Buffer, ended: boolean, isBare: boolean): Detection {
  if (head.toString("latin1", 0, 4) === "Obj\x01") return { input: "container", isCertain: true };
  if (isSegment(head)) return SEGMENT;
  const text = head.toString("latin1", 0, SAMPLE_BYTES);
  if (!BINARY.test(text)) {
    return /^\s*[[{]/.test(text) ? detectJson(text) : detectLines(text, ended || head.length >= SAMPLE_BYTES);
  }
  return head.length < 5 ? UNKNOWN : detectBinary(head, isBare);
}

/** A segment whose first header is damaged is recognised by its second batch. */
function isSegment(head: Buffer): boolean {
  if (head.length < HEADER_BYTES) return false;
  const first = new BatchHeader(head, 0);
  if (first.isPlausible) return true;
  return first.size > 12 && first.size < head.length && new BatchHeader(head, first.size).isIntact;
}

function detectJson(text: string): Detection {
  const has = (...keys: string[]): boolean => keys.every((key) => new RegExp(`"${key}"\\s*:`).test(text));
  const certain = (input: Input): Detection => ({ input, isCertain: true });
  if (/^\s*\{\s*"deadLetter"\s*:/.test(text)) return certain("dead-letter");
  if (/^\s*\[/.test(text)) {
    if (has("partition", "offset", "value") || has("topic", "key", "value")) return certain("rest-proxy");
    return /^[\s[\]]+$/.test(text) ? { input: "rest-proxy", isCertain: false } : { input: "raw" };
  }
  if (has("partition", "offset", "payload")) return certain("kcat");
  return has("records") && (has("eventSource") || has("partition", "offset")) ? certain("lambda") : { input: "raw" };
}

/** Hex is also valid base64, so prefer the encoding that decodes to framed messages. */
function detectLines(text: string, isWhole: boolean): Detection {
  const all = text.split(/[\r\n]/).map((line) => line.trim());
  const last = all.pop() ?? "";
  // If the sample ends inside a line, use as much of that line as can be decoded.
  if (isWhole)
    all.push(
      text.length < SAMPLE_BYTES ? last : last.slice(0, last.includes(" ") ? last.lastIndexOf(" ") : last.length & ~3),
    );
  const lines = all.filter((line) => line !== "" && !isTombstone(line));
  if (lines.length === 0) return all.some(isTombstone) ? { input: "hex", isCertain: false } : UNKNOWN;

  const hex = lines.flatMap((line) => hexDigits(line) ?? []).map((digits) => Buffer.from(digits, "hex"));
  const base64 = lines.flatMap((line) => fromBase64(line) ?? []);
  const [framedHex = 0, framedBase64 = 0] = [hex, base64].map(
    (list) => list.filter((bytes) => looksFramed(bytes)).length,
  );
  if (framedHex + framedBase64 > 0) return { input: framedHex >= framedBase64 ? "hex" : "base64", isCertain: true };

  const padded = lines.filter((line) => line.length % 4 === 0 && fromBase64(line)).length;
  const nearlyHex = lines.filter((line) => /^(0x)?[\da-f ]+$/i.test(line)).length;
  if (2 * Math.max(nearlyHex, hex.length, padded) <= lines.length) return { input: "raw" };
  if (padded > Math.max(hex.length, nearlyHex)) return { input: "base64" };
  return { input: "hex", alternative: padded === hex.length && lines.join("").length < 16 ? "base64" : undefined };
}

/** Tells length-prefixed from raw input. Both start with zeros, but real lengths each lead to the next length. */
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
  // A segment's first bytes also parse as a few lengths, so a leading zero is certain only after a whole header.
  const isCertain = head.length >= HEADER_BYTES || head.readInt32BE(0) !== 0 || undefined;
  if (framed >= 2 || whole >= 4 || (framed === 1 && at === head.length)) return { input: "length-prefixed", isCertain };
  const lengthsAddUp =
    at === head.length && (whole >= 2 || (isBare && whole + empty > 0) || (whole === 1 && !looksFramed(head)));
  if (lengthsAddUp || (startsFramed && (whole === 1 || head.length >= SAMPLE_BYTES)))
    return { input: "length-prefixed" };
  // One length that spans the input, with no framing after it, could equally be one Confluent message.
  return { input: "raw", alternative: at === head.length && whole === 1 && !empty ? "length-prefixed" : undefined };
}
