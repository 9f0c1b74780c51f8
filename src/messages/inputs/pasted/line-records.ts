// Decides which of the literals in a line are messages, and which are keys, headers or just text.
import { toSlice } from "../../../formats/shared/wire/reader.js";
import { looksFramed } from "../../framing/frame.js";
import type { Position } from "../../records/events.js";
import { damage, type Entry, type Header, type MessageRecord, note } from "../../records/record.js";
import type { PlacedLiteral } from "./find-literals.js";

export interface PastedLine {
  readonly text: string;
  readonly literals: readonly PlacedLiteral[];
  readonly position: Position;
  /** The headings of the table that the line is a row of. */
  readonly columns?: readonly string[];
}

type Role = "key" | "value" | "header" | "other" | "unnamed";

/** A literal with nothing around it but what its language needs. */
export function standsAlone({ text, literals: [only, second] }: Pick<PastedLine, "text" | "literals">): boolean {
  if (!only || second) return false;
  return (
    /^\s*(bytearray\(|bytes\(|new |vec!|&|\{\s*"type":\s*|[[(])?$/.test(only.before) &&
    /^[\s,;)}\]]*$/.test(text.slice(only.end))
  );
}

export function readLine(line: PastedLine): Entry[] {
  const { text, literals, position } = line;
  const [only] = literals;
  if (only && standsAlone(line)) return toEntries(only, line, {});
  const roles = findRoles(line);
  const withRole = (role: Role): PlacedLiteral[] => literals.filter((_, index) => roles[index] === role);
  const [keys, named] = [withRole("key"), withRole("value")];
  const unnamed = withRole("unnamed").filter(({ isDistinct, bytes }) => isDistinct || looksFramed(bytes));
  const isTombstone = named.length === 0 && hasNullValue(line) && (keys.length > 0 || /Record\(|\|/.test(text));
  const values = named.length > 0 || isTombstone ? named : unnamed;
  const notes: Entry[] = [];
  const isList = values[0]?.before.endsWith("[") && /^,?\s*$/.test(values[1]?.before ?? "");
  if (named.length === 0 && values.length === 2 && keys.length === 0 && !isList) {
    notes.push(
      note(
        "A line has two runs of bytes, which are read as a key and a value. If both are messages, give each a line.",
        position,
      ),
    );
    keys.push(values.shift() as PlacedLiteral);
  }
  if (/deserializing key for/i.test(text) && values.length > 0) notes.push(note(KEY_FAILED, position));
  if (values.length > 1)
    notes.push(
      note("A line has several runs of bytes, and each is read as a message. Take out any that are keys.", position),
    );

  const key = keys.length === 1 && values.length <= 1 && !keys[0]?.loss && !keys[0]?.fault ? keys[0] : undefined;
  const members =
    values.length > 1
      ? {}
      : { key: key && toSlice(key.bytes), headers: readHeaders(withRole("header")), ...readPlace(line) };
  if (keys.length > 0 && !(key && (isTombstone || values.length > 0))) notes.push(note(KEY_PASSED_OVER, position));
  if (isTombstone) return [...notes, { kind: "record", position, ...members, value: null }];
  return [...notes, ...values.flatMap((value) => toEntries(value, line, members))];
}

export const KEY_FAILED = "The exception is about a key, so these bytes are a key and not a value.";
export const KEY_PASSED_OVER = "The bytes of a key are passed over. To decode a key, paste its bytes alone.";

function toEntries(
  { bytes, start, end, fault, loss, doubt }: PlacedLiteral,
  { text, position }: PastedLine,
  members: Partial<MessageRecord>,
): Entry[] {
  if (fault) return [damage(position, fault, Buffer.from(text.slice(start, end), "latin1"))];
  return [
    ...(doubt ? [note(doubt, position)] : []),
    { kind: "record", position, ...members, value: toSlice(bytes), loss },
  ];
}

/** The name just before a literal, as in `key=`, `"value": ` or `key_bytes = bytearray(`. */
const NAME = /([\w.-]+)(?:\(\))?["']?(?:\s*[=:|]\s*|\s+)(?:bytearray\(|new |\{\s*"type":\s*|["'])?$/;
const HEADER_NAME = /\('([^']+)', $/;

function findRoles({ literals, columns }: PastedLine): Role[] {
  let [column, isInHeaders] = [0, false];
  return literals.map(({ before, isDistinct, bytes }): Role => {
    column += before.split("|").length - 1;
    const near = before.slice(-80);
    const name = columns?.[column] ?? NAME.exec(near)?.[1] ?? "";
    if (HEADER_NAME.test(near)) return "header";
    // An error that quotes the magic byte which it found, and the one which it expected.
    if (bytes.length === 1 && /^(byte|expected)$/.test(name)) return "other";
    const isBytes = isDistinct || looksFramed(bytes) || columns !== undefined;
    isInHeaders =
      /headers["']?\s?[=:]\s?(\w+\(|[[{])(?![\]})])[^\]}]*$/i.test(before.slice(-1000)) ||
      (isInHeaders && !/[\]}]/.test(before));
    if (/(^|[._-])key(s|[_-]?bytes)?$/i.test(name) || /[a-z]Key$/.test(name)) return isInHeaders ? "other" : "key";
    if (isInHeaders && !/Record/.test(near)) return "other";
    if (/(value|payload)$/i.test(name) && isBytes) return "value";
    // An indented property among others, as Node prints a record's headers.
    const isProperty = columns !== undefined || /(^|\n)[ \t]+["']?[\w.-]+["']?: $/.test(before.slice(-300));
    return isProperty && !looksFramed(bytes) ? "other" : "unnamed";
  });
}

function hasNullValue({ text, columns }: PastedLine): boolean {
  if (columns) return /^null$/i.test(text.split("|")[columns.indexOf("value")]?.trim() ?? "");
  return /\b[Vv]alue["']? *[=:|] ?(None|null|NULL|nil)\b/.test(text);
}

function readHeaders(literals: readonly PlacedLiteral[]): Header[] | undefined {
  const toHeader = ({ before, bytes }: PlacedLiteral): Header => ({
    key: Buffer.from(HEADER_NAME.exec(before.slice(-80))?.[1] ?? "", "latin1").toString(),
    value: toSlice(bytes),
  });
  return literals.length > 0 ? literals.map(toHeader) : undefined;
}

/** The topic and the position, where the text around the bytes gives them. */
function readPlace({
  text,
  literals,
  position,
  columns,
}: PastedLine): Pick<MessageRecord, "topic" | "timestamp" | "position"> {
  const around = [...literals.map(({ before }) => before), text.slice(literals.at(-1)?.end ?? 0)].join(" ");
  const find = (name: string, value: string): string | undefined =>
    columns
      ? new RegExp(`^${value}$`).exec(around.split("|")[columns.indexOf(name)]?.trim() ?? "")?.[0]
      : new RegExp(`\\b${name}(?: ?= ?'?| \\[)(${value})[\\]', )]`).exec(around)?.[1];
  const [partition, offset, timestamp] = ["partition", "offset", "timestamp"].map((name) => {
    const digits = find(name, "\\d{1,15}");
    return digits === undefined ? undefined : Number(digits);
  });
  return { topic: find("topic", "[\\w.-]{1,249}"), timestamp, position: { ...position, partition, offset } };
}
