import {
  findReservation,
  listFurthest,
  listRanges,
  MAX_FIELD_NUMBER,
  type NumberRange,
} from "../../schema/reserved.js";
import type { Token } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { findRepeats, isOptionOn, type Place, type Refusal, refuse } from "./refusal.js";
import { remove } from "./repairs.js";
import type { FieldSymbol, MessageSymbol } from "./symbols.js";

const MAX_INT32 = 2 ** 31 - 1;

interface Member extends Place {
  readonly name: string;
  readonly number: number;
}

/** Field numbers, `reserved` and `extensions`. Two fields with one number are left to `protobuf/duplicate-number`. */
export function* checkNumbers(compilation: Compilation): Iterable<Refusal> {
  for (const field of compilation.list("field")) yield* checkFieldNumber(field);
  for (const message of compilation.list("message")) {
    const members = message.fields.map((field) => ({ ...field, number: field.node.number }));
    yield* checkReserved(message.path, message.reserved, members);
    yield* checkRanges(message.path, message.reserved, message.extensionRanges);
    yield* checkBounds(message);
    for (const member of members) {
      const range = findReservation(message.extensionRanges, member.number);
      if (!range) continue;
      const text = `protoc refuses ${member.path}, since its number, ${member.number}, is kept for extensions (${range.text}).`;
      yield refuse(member, text, "Give it another number, or narrow the range.");
    }
  }
  for (const { path, node } of compilation.list("enum")) {
    const members = node.constants.map((each) => ({ ...each, path: `${path}.${each.name}`, span: each }));
    yield* checkReserved(path, node.reserved, members);
    yield* checkRanges(path, node.reserved, []);
  }
}

function* checkFieldNumber(field: FieldSymbol): Iterable<Refusal> {
  const { number } = field.node;
  const start = `${field.path} has the number ${number}`;
  // An extension's upper limit is that of its range.
  if (number < 1 || (number > MAX_FIELD_NUMBER && !field.extendee)) {
    yield refuse(
      field,
      `${start}, and protoc allows only 1 to ${MAX_FIELD_NUMBER}.`,
      "Give it a free number in that range.",
    );
  } else if (number >= 19_000 && number <= 19_999) {
    yield refuse(
      field,
      `${start}, and protoc keeps 19000 to 19999 for itself.`,
      "Give it a number outside that range.",
    );
  }
}

function* checkReserved(path: string, reserved: readonly Token[], members: readonly Member[]): Iterable<Refusal> {
  const names = reserved.filter(({ text }) => text.startsWith('"'));
  for (const [span] of findRepeats(names, ({ text }) => text)) {
    yield refuse(
      { path, span },
      `${path} reserves ${span.text} twice, which protoc refuses.`,
      "Remove one.",
      remove(span),
    );
  }
  const quoted = new Set(names.map(({ text }) => text));
  for (const member of members) {
    if (findReservation(reserved, member.number)) {
      const message = `protoc refuses ${member.path}, since its number, ${member.number}, is reserved.`;
      yield refuse(member, message, "Give it a number that was never used.");
    }
    if (quoted.has(`"${member.name}"`)) {
      yield refuse(member, `protoc refuses ${member.path}, since its name is reserved.`, "Give it another name.");
    }
  }
}

function* checkRanges(path: string, reserved: readonly Token[], extensions: readonly Token[]): Iterable<Refusal> {
  const forExtensions = new Set(extensions);
  const describe = ({ entry }: NumberRange): string =>
    `${forExtensions.has(entry) ? "extensions" : "reserved"} ${entry.text}`;
  const all = listRanges([...reserved, ...extensions]);
  for (const range of all.filter(({ from, to }) => to < from)) {
    const message = `protoc refuses ${describe(range)} in ${path}, since the range ends before it starts.`;
    yield refuse({ path, span: range.entry }, message, "Put the lower number first.");
  }
  const ranges = all.filter(({ from, to }) => from <= to);
  const furthest = listFurthest(ranges);
  for (const [index, range] of ranges.entries()) {
    const earlier = furthest[index - 1];
    if (!earlier || earlier.to < range.from) continue;
    const inner = range.to <= earlier.to ? range : range.from === earlier.from ? earlier : undefined;
    const isRedundant = inner && !forExtensions.has(range.entry) && !forExtensions.has(earlier.entry);
    const message = `protoc refuses ${describe(range)} in ${path}, since it overlaps ${describe(earlier)}.`;
    const place = { path, span: range.entry };
    yield refuse(place, message, "List each number only once.", isRedundant ? remove(inner.entry) : undefined);
  }
}

/** A message's ranges are stored with an exclusive end, which must fit in 32 bits. */
function* checkBounds(message: MessageSymbol): Iterable<Refusal> {
  const { path, reserved, extensionRanges } = message;
  const lastExtension = isOptionOn(message, "message_set_wire_format") ? MAX_INT32 - 1 : MAX_FIELD_NUMBER;
  const lists = [
    { keyword: "reserved", entries: reserved, last: MAX_INT32 - 1 },
    { keyword: "extensions", entries: extensionRanges, last: lastExtension },
  ];
  for (const { keyword, entries, last } of lists) {
    for (const { from, to, entry } of listRanges(entries)) {
      if (from >= 1 && (to === Infinity ? from <= lastExtension : to <= last)) continue;
      const text = `protoc refuses ${keyword} ${entry.text} in ${path}, since field numbers run from 1 to ${MAX_FIELD_NUMBER}.`;
      yield refuse({ path, span: entry }, text, "Keep within those. Write max for the last.");
    }
  }
}
