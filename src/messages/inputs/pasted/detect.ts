import { toBuffer } from "../../../formats/shared/wire/reader.js";
import { looksFramed } from "../../framing/frame.js";
import { findJsonEnd } from "../stream/json-texts.js";
import { isTombstone, splitLines } from "../stream/lines.js";
import { CERTAIN, type Head, type Match, type PlainJson, type ReadContext, SAMPLE_BYTES } from "../stream/reader.js";
import { measureMessage } from "../stream/schema-help.js";
import { type Block, BlockSplitter } from "./blocks.js";
import { detectWrapped } from "./detect-wrapped.js";
import { findLiterals } from "./find-literals.js";
import { standsAlone } from "./line-records.js";
import { PasteScanner } from "./scanner.js";

/** Base64, Postgres's hex, and escapes with a separator between them. */
const HEX_OR_BASE64 = /^\s*(?:(?!..-..-)[\w+/=-]{8}[\w+/=-]*\s*$|\\x[\da-f]{4}[\da-f]*\s*$|\\x..[\s,:]+\\x..[\s,:])/i;

/** A word, a rule or a table's border has only base64's characters too. */
const HEADING = /^\s*([A-Z]?[a-z]+|[-+=_]+)\s*$/;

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
  if (first.kind === "wrapped") return detectWrapped(blocks, head, context, found);
  const [firstLine = ""] = first.lines;
  if (HEX_OR_BASE64.test(firstLine) && !HEADING.test(firstLine)) return undefined;

  const isJson = head.startsAsJson && isJsonValue(bytes.subarray(0, SAMPLE_BYTES));
  const text = first.lines.join("\n");
  const literals = findLiterals(text);
  const isAlone = standsAlone({ text, literals });
  const isFramed = isAlone && literals.some((literal) => looksFramed(literal.bytes));
  const evidence = isFramed ? "framed" : await findEvidence(blocks, context, isJson && !isAlone);
  // The numbers of an open list may be on their way, and are valid hex too.
  if (!evidence) return !isFinal && blocks.at(-1)?.kind === "list" && !isJson ? { isPending: true } : undefined;
  const { plainJson, mayBeBare, help } = context;
  if (plainJson && (isJson || /^\s*"/.test(head.text)))
    return isFramed && isInvalidValue(text, plainJson) ? found : undefined;
  // JSON is a message in itself to a JSON Schema.
  if (isJson && mayBeBare && (await measureMessage(help, bytes, 0, true)).isText) return undefined;
  if (evidence === "framed") return found;
  const mayBeUnframed = isJson ? mayBeBare && isAlone : !plainJson || mayBeBare;
  return mayBeUnframed ? {} : undefined;
}

/** A list of numbers is plain JSON too, unless the schema takes neither the list nor its numbers. */
function isInvalidValue(text: string, { fits, opensLists }: PlainJson): boolean {
  return fits !== undefined && !fits(text) && !(opensLists && fits("0"));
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
