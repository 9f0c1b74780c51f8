import type { Dialect } from "../../../compat/dialect.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import { groupBy } from "../../../text/collections.js";
import { protobufQuirks } from "../schema/quirks.js";
import type { FieldNode, MessageNode, OneofNode } from "../schema/syntax-tree.js";
import type { FieldPairing, NumberedMessage } from "./pairs.js";

export function indexFields(message: MessageNode): NumberedMessage {
  const fields = new Map<number, FieldNode>();
  for (const field of message.fields) {
    if (field.oneof || !fields.get(field.number)?.oneof) fields.set(field.number, field);
  }
  return { message, fields };
}

/** Says which fields of two messages the registry takes for the same. */
export function pairFields(messages: ReaderWriter<NumberedMessage>, dialect: Dialect): FieldPairing {
  const isByOneof = mayDependOnOneofs(messages) && dialect.has(protobufQuirks.pairsWithinOneofs);
  return isByOneof ? pairWithinOneofs(messages) : pairAcrossMessage(messages);
}

export function pairAcrossMessage({ reader, writer }: ReaderWriter<NumberedMessage>): FieldPairing {
  const origins = mapOneofMembers(reader.message, ({ number }) => writer.fields.get(number));
  const { matched, unwritten, unread } = pairByKey(reader.fields, writer.fields);
  return { matched, unwritten, unread, origins };
}

/** The plain fields are one table and each oneof is another, so a number that is used twice counts in both places. */
function pairWithinOneofs({ reader, writer }: ReaderWriter<NumberedMessage>): FieldPairing {
  const [read, written] = [indexByPlace(reader.message), indexByPlace(writer.message)];
  const origins = mapOneofMembers(reader.message, ({ number }) => {
    const [plain, member] = [written.get(`${number}`), writer.fields.get(number)];
    // A plain field that a oneof has taken over is neither compared nor missed.
    written.delete(`${number}`);
    return plain ?? (member?.oneof && member);
  });
  const { matched, unwritten, unread } = pairByKey(read, written);
  // Nor are the members of a oneof whose name has gone.
  const oneofs = indexOneofs(reader.message);
  return { matched, unwritten, unread: unread.filter(({ oneof }) => !oneof || oneofs.has(oneof.name.text)), origins };
}

/** The two ways of pairing differ only where a field changes its oneof, or a number or a oneof's name is used twice. */
function mayDependOnOneofs({ reader, writer }: ReaderWriter<NumberedMessage>): boolean {
  if (reader.message.oneofs.length + writer.message.oneofs.length === 0) return false;
  const hasDuplicates = ({ message, fields }: NumberedMessage): boolean =>
    fields.size < message.fields.length || indexOneofs(message).size < message.oneofs.length;
  const hasMoved = (field: FieldNode): boolean =>
    field.oneof?.name.text !== (writer.fields.get(field.number) ?? field).oneof?.name.text;
  return hasDuplicates(reader) || hasDuplicates(writer) || reader.message.fields.some(hasMoved);
}

function pairByKey<Key>(
  read: ReadonlyMap<Key, FieldNode>,
  written: ReadonlyMap<Key, FieldNode>,
): Omit<FieldPairing, "origins"> {
  const matched: ReaderWriter<FieldNode>[] = [];
  const unwritten: FieldNode[] = [];
  const unread: FieldNode[] = [];
  for (const [key, reader] of read) {
    const writer = written.get(key);
    if (writer) matched.push({ reader, writer });
    else unwritten.push(reader);
  }
  if (matched.length < written.size) for (const [key, writer] of written) if (!read.has(key)) unread.push(writer);
  return { matched, unwritten, unread };
}

function indexByPlace(message: MessageNode): Map<string, FieldNode> {
  const oneofs = indexOneofs(message);
  const counted = message.fields.filter(({ oneof }) => !oneof || oneofs.get(oneof.name.text) === oneof);
  return new Map(counted.map((field) => [`${field.oneof ? `${field.oneof.name.text} ` : ""}${field.number}`, field]));
}

/** Of two oneofs with one name, the last wins. */
export function indexOneofs({ oneofs }: MessageNode): Map<string, OneofNode> {
  return new Map(oneofs.map((oneof) => [oneof.name.text, oneof]));
}

function mapOneofMembers(
  { fields, oneofs }: MessageNode,
  findOrigin: (member: FieldNode) => FieldNode | undefined,
): FieldPairing["origins"] {
  if (oneofs.length === 0) return [];
  const members = groupBy(fields, ({ oneof }) => oneof);
  return oneofs.map((oneof) => {
    const written = (members.get(oneof) ?? []).flatMap((member) => findOrigin(member) ?? []);
    return { oneof, written: [...new Set(written)] };
  });
}
