import type { Repair } from "../../compat/finding.js";
import { remember } from "../../text/collections.js";
import { insertAt } from "../../text/replace.js";
import type { Definition, Word } from "./model.js";

const indexes = new WeakMap<readonly Word[], { single: Map<string, Word>; ranges: Word[] }>();

/** The entry of a `reserved` list that holds a number. Both ends of a range count. */
export function reservationOf(reserved: readonly Word[], number: number): Word | undefined {
  const { single, ranges } = remember(indexes, reserved, () => ({
    single: new Map(reserved.map((entry) => [entry.text, entry])),
    ranges: reserved.filter(({ text }) => /^-?\d+ to /.test(text)),
  }));
  const holds = ({ text }: Word): boolean => {
    const [from, to] = text.split(" to ");
    return Number(from) <= number && (to === "max" || number <= Number(to));
  };
  return single.get(`${number}`) ?? ranges.find(holds);
}

interface Retired {
  readonly name: string;
  readonly number: number;
}

export function reservedStatements({ reserved }: Definition, { name, number }: Retired): string[] {
  const quoted = JSON.stringify(name);
  return [`reserved ${number};`, ...(reserved.some(({ text }) => text === quoted) ? [] : [`reserved ${quoted};`])];
}

/** From a name to its opening brace, then the comments that end that line, if nothing else is on it. */
const OPENING = /(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/)*\{((?:[ \t]|\/\*(?:(?!\*\/).)*\*\/)*(?:\/\/.*)?(?=\n))?/y;
const NEXT_LINE = /(?:[ \t]*\n)+([ \t]*)(\}?)/y;

/** The statements go first in the body, where they part no comment from what it describes. */
export function reserve(definition: Definition, retired: Retired): Repair {
  return () => {
    const { name } = definition;
    const { text } = name.source;
    OPENING.lastIndex = name.end;
    if (!OPENING.test(text)) return [];
    const offset = OPENING.lastIndex;
    NEXT_LINE.lastIndex = offset;
    const [, indent, closes] = NEXT_LINE.exec(text) ?? [];
    const separator = indent === undefined ? " " : `\n${indent}${closes ? indentStep(text) : ""}`;
    return reservedStatements(definition, retired).map((statement) => insertAt(name, offset, separator + statement));
  };
}

function indentStep(text: string): string {
  return /^([ \t]+)\w/m.exec(text)?.[1] ?? "  ";
}
