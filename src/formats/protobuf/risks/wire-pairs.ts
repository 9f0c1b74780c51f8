// Pairs messages as they meet on the wire: by the numbers of the fields that hold them, whatever their names.
import type { ReaderWriter } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import { type CodecField, Descriptors, type MessageType } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import { isMapEntry } from "../schema/map-entries.js";
import type { MessageNode, ProtoFile } from "../schema/syntax-tree.js";
import { qualifyName } from "../schema/type-table.js";

/** One place in a record: the message type that is written there, and the type that it is read as. */
export interface MessagePair {
  readonly writer: MessageType;
  readonly reader: MessageType;
  /** The enclosing pair, and the writer's field that leads from it to this one. Absent at the root. */
  readonly via?: { readonly parent: MessagePair; readonly field: CodecField };
}

/** One field number in a pair of messages. */
export interface FieldTarget {
  readonly pair: MessagePair;
  readonly number: number;
}

/** The messages that a record can hold, by their names without the package. */
export function listRecordTypes(schema: ProtoSchema, types = new Descriptors(schema, [schema.root])): RecordTypes {
  const file = schema.root;
  const messages = listMessageNodes(file).flatMap(
    (definition) => types.message(qualifyName({ definition, file })) ?? [],
  );
  return new Map(messages.map((message) => [message.path, message]));
}

export type RecordTypes = ReadonlyMap<string, MessageType>;

export function pairByName({ reader, writer }: ReaderWriter<RecordTypes>): MessagePair[] {
  return [...writer].flatMap(([path, written]) => {
    const read = reader.get(path);
    return read ? { writer: written, reader: read } : [];
  });
}

/** A consumer may give its messages any names. If neither side has the other's main message, those two are paired too. */
export function pairForConsumer(types: ReaderWriter<RecordTypes>): MessagePair[] {
  const [reader, writer] = [findMainMessage(types.reader), findMainMessage(types.writer)];
  const isRenamed = reader && writer && !types.writer.has(reader.path) && !types.reader.has(writer.path);
  return [...(isRenamed ? [{ reader, writer }] : []), ...pairByName(types)];
}

/** The first top-level message that is no part of another, or else the first. */
function findMainMessage(types: RecordTypes): MessageType | undefined {
  const parts = new Set<CodecField["type"]>();
  const addParts = (owner: MessageType): void => {
    for (const { type, isGroup } of owner.fields().values()) {
      if (type === owner || parts.has(type)) continue;
      parts.add(type);
      if (type.kind === "message" && (type.isEntry || isGroup)) addParts(type);
    }
  };
  const messages = [...types.values()];
  for (const message of messages) addParts(message);
  return messages.find((message) => !parts.has(message) && !message.path.includes(".")) ?? messages[0];
}

/** Each pair that the roots hold, once. It is reached through the first root that contains it. */
export function listPairs(roots: readonly MessagePair[]): MessagePair[] {
  const visited = new PairSet<MessageType>();
  return roots.flatMap((root) => [...walkPairs(root, visited)]);
}

/** A pair and all pairs nested in it, breadth first, skipping those in `visited`. */
export function* walkPairs(root: MessagePair, visited = new PairSet<MessageType>()): Iterable<MessagePair> {
  const queue = [root];
  for (const pair of queue) {
    if (!visited.visit(pair.writer, pair.reader)) continue;
    yield pair;
    for (const number of pair.writer.fields().keys()) queue.push(...getNestedPair({ pair, number }));
  }
}

/** The pair that a field leads to, if it holds a message on both sides. Otherwise empty. */
export function getNestedPair({ pair, number }: FieldTarget): MessagePair[] {
  const [field, reader] = [pair.writer.fields().get(number), pair.reader.fields().get(number)?.type];
  if (field?.type.kind !== "message" || reader?.kind !== "message") return [];
  return [{ writer: field.type, reader, via: { parent: pair, field } }];
}

/** A file's messages at any depth, outermost first, without map entries. */
export function listMessageNodes(file: ProtoFile): MessageNode[] {
  const owners: (ProtoFile | MessageNode)[] = [file];
  for (const { types } of owners)
    owners.push(...types.filter((type): type is MessageNode => type.kind === "message" && !isMapEntry(type)));
  return owners.slice(1) as MessageNode[];
}
