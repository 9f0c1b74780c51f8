import { anchorSpan } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import { contains, type Span } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { CodecField } from "../codec/model.js";
import { type FieldTarget, listPairs, type MessagePair } from "../risks/wire-pairs.js";

/** Every pair of messages that can meet in a record, indexed by the spans of their fields. */
export class MessagePairIndex {
  readonly all: readonly MessagePair[];
  private readonly written: SpanIndex<FieldTarget>;
  private readonly read: SpanIndex<FieldTarget>;

  /** A pair is reached through the first root that contains it, since records usually hold a file's first message. */
  constructor(roots: readonly MessagePair[]) {
    // Reversed, because a `SpanIndex` returns equal spans last first.
    const pairs = listPairs(roots).reverse();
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
  locate({ reader, writer, consumer }: ExampleRequest): FieldTarget | undefined {
    const read = this.read.around(anchorSpan(reader)).map(({ item }) => item);
    const written = this.written.around(anchorSpan(writer)).map(({ item }) => item);
    // A consumer's message may have any name, so only the gap itself shows which of the writer's it is read from.
    if (consumer !== undefined && "missingFrom" in writer) {
      return read.find(({ pair, number }) => !pair.writer.fields().has(number));
    }
    const pairs = new Set(read.map(({ pair }) => pair));
    // Several fields of one message can hold the enum that the writer's span is in.
    const exact =
      consumer === undefined
        ? undefined
        : read.find((target) => written.some(({ pair, number }) => pair === target.pair && number === target.number));
    return (
      exact ??
      written.find(({ pair }) => pairs.has(pair)) ??
      written[0] ??
      read.find(({ pair }) => haveSameName(pair)) ??
      read[0]
    );
  }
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
