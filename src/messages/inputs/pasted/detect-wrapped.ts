// Tells rows that a tool has wrapped from lines of hex that each hold a message.
import { looksFramed } from "../../framing/frame.js";
import type { Head, Match, ReadContext } from "../stream/reader.js";
import { isWholeMessage, measureMessage, type SchemaHelp } from "../stream/schema-help.js";
import type { Block } from "./blocks.js";
import { WrappedDump } from "./wrapped-dump.js";

/** The start of a paste shows what it is, and the limit keeps detection quick on a large file of hex. */
const MAX_BLOCKS = 64;

/** `found` is the answer if the input is a paste. */
export async function detectWrapped(
  blocks: readonly Block[],
  { isFinal }: Head,
  { help, mayBeBare }: ReadContext,
  found: Match,
): Promise<Match | undefined> {
  for (const [index, block] of blocks.slice(0, MAX_BLOCKS).entries()) {
    if (block.kind !== "wrapped" || block.dump.isPlainHex) continue;
    if (!mayBeBare && !looksFramed((await block.dump.read(help)).bytes)) continue;
    if (block.lines.length === 1 ? index === 0 : await isContinued(block.lines, help)) return found;
  }
  // The next row of a wrapped message may be on its way, so hex must not be certain yet.
  const [only, second] = blocks;
  return !isFinal && !second && only?.kind === "wrapped" && only.dump.isOpen ? { isPending: true } : undefined;
}

/** A line of a tool's full width may be a whole message, so only its schema or its framing shows that it goes on. */
async function isContinued(lines: readonly string[], help: SchemaHelp): Promise<boolean> {
  const [first, next] = await Promise.all(
    lines.slice(0, 2).map(async (line) => (await WrappedDump.of(line)?.read(help))?.bytes),
  );
  if (!first || !next || !(await isWholeMessage(help, first))) return true;
  if (looksFramed(next) && next[0] === first[0]) return false;
  // Protobuf is whole at the end of any field. After another format, a consumer's newline may start the next row.
  return (await measureMessage(help, first)).end === "unknown" ? looksFramed(first) : next[0] === 0x0a;
}
