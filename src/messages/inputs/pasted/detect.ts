import { toBuffer } from "../../../formats/shared/wire/reader.js";
import { looksFramed } from "../../framing/frame.js";
import { findJsonEnd } from "../stream/json-texts.js";
import { isTombstone, splitLines } from "../stream/lines.js";
import { CERTAIN, type Head, type Match, type ReadContext, SAMPLE_BYTES } from "../stream/reader.js";
import { isWholeMessage, measureMessage } from "../stream/schema-help.js";
import { type Block, BlockSplitter } from "./blocks.js";
import { findLiterals } from "./find-literals.js";
import { standsAlone } from "./line-records.js";
import { PasteScanner } from "./scanner.js";
import { WrappedDump } from "./wrapped-dump.js";

/** The start of a paste shows what it is, and the limit keeps detection quick on a large file of hex. */
const MAX_PLAIN_LINES = 64;

/** Base64, Postgres's hex, and escapes with a separator between them. */
const HEX_OR_BASE64 = /^\s*(?:(?!..-..-)[\w+/=-]{8}[\w+/=-]*\s*$|\\x[\da-f]{4}[\da-f]*\s*$|\\x..[\s,:]+\\x..[\s,:])/i;

export async function detectPasted(head: Head, context: ReadContext): Promise<Match | undefined> {
  const { bytes, isText, isFinal } = head;
  if (!isText) return undefined;
  const lines = splitLines(bytes.subarray(0, SAMPLE_BYTES));
  // On a pipe, half a line can look like another form than the whole does.
  const hasWholeLine = isFinal || /\S[ \t]*[\r\n]/.test(head.text);
  if (hasWholeLine && !isFinal && !/[\r\n]$/.test(head.text)) lines.pop();
  const splitter = new BlockSplitter();
  const blocks = [...lines.flatMap((text, index) => splitter.add(text, index + 1)), ...splitter.finish()].filter(
    ({ lines: [text = ""] }) => text.trim() !== "" && !isTombstone(text.trim()),
  );
  const [first] = blocks;
  if (!first) return undefined;
  const found = hasWholeLine ? CERTAIN : {};
  if (first.kind === "dump") return found;
  if (first.kind === "wrapped") return detectWrapped(blocks.slice(0, MAX_PLAIN_LINES), head, context, found);
  if (HEX_OR_BASE64.test(first.lines[0] as string)) return undefined;

  const isJson = head.startsAsJson && isJsonValue(bytes.subarray(0, SAMPLE_BYTES));
  const text = first.lines.join("\n");
  const literals = findLiterals(text);
  const isAlone = standsAlone({ text, literals });
  const isFramed = isAlone && literals.some((literal) => looksFramed(literal.bytes));
  const evidence = isFramed ? "framed" : await findEvidence(blocks, context, isJson && !isAlone);
  // The numbers of an open list may be on their way, and are valid hex too.
  if (!evidence) return !isFinal && blocks.at(-1)?.kind === "list" && !isJson ? { isPending: true } : undefined;
  const { plainJson, help } = context;
  if (plainJson && (isJson || /^\s*"/.test(head.text))) {
    const isOtherwiseInvalid =
      plainJson.fits && !plainJson.fits(text) && !(plainJson.opensLists && plainJson.fits("0"));
    return isFramed && isOtherwiseInvalid ? found : undefined;
  }
  // JSON is a message in itself to a JSON Schema.
  if (isJson && context.mayBeBare && !context.plainJson && (await measureMessage(help, bytes, 0, true)).isText)
    return undefined;
  if (evidence === "framed") return found;
  return (isJson ? context.mayBeBare && isAlone : !plainJson || plainJson.expectsBare) ? {} : undefined;
}

/** Whether the bytes start with a JSON value that has its line to itself, or could do so. */
function isJsonValue(bytes: Buffer): boolean {
  const end = findJsonEnd(bytes);
  return (
    end === "truncated" ||
    (typeof end === "number" && /^[ \t]*([\r\n[{]|$)/.test(bytes.toString("latin1", end, end + 80)))
  );
}

/** `isInJson`: lists of numbers and strings are ordinary there, so only a notation that is used for bytes alone counts. */
async function findEvidence(
  blocks: readonly Block[],
  context: ReadContext,
  isInJson: boolean,
): Promise<"framed" | "bytes" | undefined> {
  const scanner = new PasteScanner(context);
  let evidence: "bytes" | undefined;
  for (const block of blocks) {
    if (block.kind === "dump") return "framed";
    // Lines of hex or base64 under a heading are still those inputs.
    if (block.kind === "wrapped" ? block.dump.isPlainHex : /^\s*[\w+/=]+\s*$/.test(block.lines[0] as string)) continue;
    if (isInJson && !/"Buffer"|data \[\[|b'\\/.test(block.lines.join("\n"))) continue;
    for await (const entry of scanner.read(block)) {
      if (entry.kind === "record" && entry.value && looksFramed(toBuffer(entry.value))) return "framed";
      if (entry.kind !== "record" || entry.value || entry.key) evidence = "bytes";
    }
  }
  return evidence;
}

/** A line of hex with a tool's full width may be a whole message, so only its schema or its framing shows that it goes on. */
async function detectWrapped(
  blocks: readonly Block[],
  head: Head,
  { help, plainJson, mayBeBare }: ReadContext,
  found: Match,
): Promise<Match | undefined> {
  for (const [index, block] of blocks.entries()) {
    if (block.kind !== "wrapped" || block.dump.isPlainHex) continue;
    const { bytes } = await block.dump.read(help);
    if (!looksFramed(bytes) && (!mayBeBare || (plainJson && !plainJson.expectsBare))) continue;
    const [first = "", second = ""] = block.lines;
    if (block.lines.length === 1) {
      if (index === 0) return found;
      continue;
    }
    const [start, next] = await Promise.all(
      [first, second].map(async (line) => (await WrappedDump.of(line)?.read(help))?.bytes),
    );
    if (!start || !(await isWholeMessage(help, start))) return found;
    // A Protobuf message is whole at the end of any field.
    const isOpenEnded = (await measureMessage(help, start)).end === "unknown";
    if (isOpenEnded && !(next && looksFramed(next) && next[0] === start[0]))
      return looksFramed(start) ? found : undefined;
    if (!isOpenEnded && next && !looksFramed(next) && next[0] === 0x0a) return found;
  }
  // The next row of a wrapped message may be on its way, so hex must not be certain yet.
  const last = blocks.at(-1);
  return !head.isFinal && blocks.length === 1 && last?.kind === "wrapped" && last.dump.isOpen
    ? { isPending: true }
    : undefined;
}
