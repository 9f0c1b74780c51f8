import { anchorSpan } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import { PairSet } from "../../../text/collections.js";
import { contains, type Span } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { CodecField, MessageType } from "../codec/model.js";

/** One place in a record: the message type that is written there, and the type that it is read as. */
export interface MessagePair {
  readonly writer: MessageType;
  readonly reader: MessageType;
  /** The enclosing pair, and the writer's field that leads from it to this one. Absent at the root. */
  readonly via?: { readonly parent: MessagePair; readonly field: CodecField };
}

/** The field number that a finding is about. */
export interface FieldTarget {
  readonly pair: MessagePair;
  readonly number: number;
}

/** Every pair of messages that can meet in a record, indexed by the spans of their fields. */
export class MessagePairIndex {
  readonly all: readonly MessagePair[];
  private readonly written: SpanIndex<FieldTarget>;
  private readonly read: SpanIndex<FieldTarget>;

  /** A pair is reached through the first root that contains it, since records usually hold a file's first message. */
  constructor(roots: readonly MessagePair[]) {
    const visited = new PairSet<MessageType>();
    // Reversed, because a `SpanIndex` returns equal spans last first.
    const pairs = roots.flatMap((root) => [...walkPairs(root, visited)]).reverse();
    this.all = pairs;
    const indexSide = (side: "reader" | "writer") =>
      new SpanIndex(
        pairs.flatMap((pair) =>
          [...pair[side].fields().values()].flatMap((field) =>
            listSpans(field).map((span) => ({ span, item: { pair, number: field.number } })),
          ),
        ),
      );
    [this.written, this.read] = [indexSide("writer"), indexSide("reader")];
  }

  /**
   * The field that a finding is about: the writer's, or the reader's if the writer has none. One message can be read as
   * several types, so a pair that both of the finding's spans point into is preferred.
   */
  locate({ reader, writer }: ExampleRequest): FieldTarget | undefined {
    const read = this.read.around(anchorSpan(reader)).map(({ item }) => item);
    const written = this.written.around(anchorSpan(writer)).map(({ item }) => item);
    const pairs = new Set(read.map(({ pair }) => pair));
    return (
      written.find(({ pair }) => pairs.has(pair)) ??
      written[0] ??
      read.find(({ pair }) => haveSameName(pair)) ??
      read[0]
    );
  }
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

/** The writer's fields that lead from the root down to a pair. */
export function getRoute({ via }: MessagePair): CodecField[] {
  return via ? [...getRoute(via.parent), via.field] : [];
}

export function getRoot(pair: MessagePair): MessagePair {
  return pair.via ? getRoot(pair.via.parent) : pair;
}

/** The number of the constant that an anchor points at, if it belongs to this field's enum. */
export function findConstantAt({ type }: CodecField, anchor: Span): number | undefined {
  return type.kind === "enum" ? type.constants.find((constant) => contains(constant, anchor))?.number : undefined;
}

function haveSameName({ reader, writer }: MessagePair): boolean {
  return reader.fullName.split(".").at(-1) === writer.fullName.split(".").at(-1);
}

/** The places at which a finding about this field can point: the field, its options and its enum's constants. */
function listSpans({ node, type }: CodecField): Span[] {
  const own = node ? [node, ...node.options] : [];
  const [first, last] = type.kind === "enum" ? [type.constants[0], type.constants.at(-1)] : [];
  return first && last ? [...own, { source: first.source, start: first.start, end: last.end }] : own;
}
