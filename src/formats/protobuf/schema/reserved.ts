import type { Repair } from "../../../compat/diagnostic.js";
import { getOrCompute } from "../../../text/collections.js";
import { insertAt } from "../../../text/replace.js";
import { lastAtOrBefore } from "../../../text/source.js";
import type { DefinitionNode, Token } from "./syntax-tree.js";

export const MAX_FIELD_NUMBER = 2 ** 29 - 1;
export const MAX_ENUM_NUMBER = 2 ** 31 - 1;

/** An entry of `reserved` or `extensions` that gives numbers. It includes both ends, and `max` is `Infinity`. */
export interface NumberRange {
  readonly from: number;
  readonly to: number;
  readonly entry: Token;
}

/** The entries that give numbers and not a name, by their first number. */
export function listRanges(entries: readonly Token[]): NumberRange[] {
  const ranges = entries.flatMap((entry) => {
    const [from, to = from] = entry.text.split(" to ");
    return entry.text.startsWith('"') ? [] : { from: Number(from), to: to === "max" ? Infinity : Number(to), entry };
  });
  return ranges.sort((a, b) => a.from - b.from);
}

const indexes = new WeakMap<readonly Token[], { starts: number[]; furthest: NumberRange[] }>();

/** Finds an entry of `reserved` or `extensions` that covers a number. */
export function findReservation(entries: readonly Token[], number: number): Token | undefined {
  if (entries.length === 0) return undefined;
  const { starts, furthest } = getOrCompute(indexes, entries, () => {
    const ranges = listRanges(entries);
    return { starts: ranges.map(({ from }) => from), furthest: listFurthest(ranges) };
  });
  const range = furthest[lastAtOrBefore(starts, number)];
  return range && number <= range.to ? range.entry : undefined;
}

/** For each of the sorted ranges, the one that ends last among it and those before it. Ranges may overlap. */
export function listFurthest(ranges: readonly NumberRange[]): NumberRange[] {
  let furthest: NumberRange | undefined;
  return ranges.map((range) => {
    if (!furthest || range.to > furthest.to) furthest = range;
    return furthest;
  });
}

interface RemovedMember {
  readonly name: string;
  readonly number: number;
}

/** The statements that reserve a removed member's number and, unless it is reserved already, its name. */
export function listReservedStatements({ reserved }: DefinitionNode, { name, number }: RemovedMember): string[] {
  const quoted = JSON.stringify(name);
  return [`reserved ${number};`, ...(reserved.some(({ text }) => text === quoted) ? [] : [`reserved ${quoted};`])];
}

/** Matches from the end of a name through its opening brace, and on through any comments that end that line. */
const BODY_OPENING =
  /(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/)*\{((?:[ \t]|\/\*(?:(?!\*\/).)*\*\/)*(?:\/\/.*)?(?=\n))?/y;
/** Captures the indentation of the next line that is not blank, and its closing brace if it starts with one. */
const NEXT_LINE = /(?:[ \t]*\n)+([ \t]*)(\}?)/y;

/**
 * The fix that reserves a removed member. It inserts at the top of the body, so no comment is cut off from its field.
 */
export function reserve(definition: DefinitionNode, removed: RemovedMember): Repair {
  return () => {
    const { name } = definition;
    const { text } = name.source;
    BODY_OPENING.lastIndex = name.end;
    if (!BODY_OPENING.test(text)) return [];
    const offset = BODY_OPENING.lastIndex;
    NEXT_LINE.lastIndex = offset;
    const [, indent, closingBrace] = NEXT_LINE.exec(text) ?? [];
    const separator = indent === undefined ? " " : `\n${indent}${closingBrace ? detectIndent(text) : ""}`;
    return listReservedStatements(definition, removed).map((statement) =>
      insertAt(name, offset, separator + statement),
    );
  };
}

function detectIndent(text: string): string {
  return /^([ \t]+)\w/m.exec(text)?.[1] ?? "  ";
}
