import type { Repair } from "../../../compat/diagnostic.js";
import { getOrCompute } from "../../../text/collections.js";
import { insertAt } from "../../../text/replace.js";
import type { DefinitionNode, Token } from "./syntax-tree.js";

const indexes = new WeakMap<readonly Token[], { single: Map<string, Token>; ranges: Token[] }>();

/** Finds the entry of a `reserved` list that covers a number. Ranges include both ends. */
export function findReservation(reserved: readonly Token[], number: number): Token | undefined {
  const { single, ranges } = getOrCompute(indexes, reserved, () => ({
    single: new Map(reserved.map((entry) => [entry.text, entry])),
    ranges: reserved.filter(({ text }) => /^-?\d+ to /.test(text)),
  }));
  const containsNumber = ({ text }: Token): boolean => {
    const [from, to] = text.split(" to ");
    return Number(from) <= number && (to === "max" || number <= Number(to));
  };
  return single.get(`${number}`) ?? ranges.find(containsNumber);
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
