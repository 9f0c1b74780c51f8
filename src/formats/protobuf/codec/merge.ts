import { getOrCompute } from "../../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "../../shared/wire/errors.js";
import { Reader, type Slice, toBuffer, toSlice } from "../../shared/wire/reader.js";
import { Writer } from "../../shared/wire/writer.js";
import { WIRE_TYPE } from "../schema/scalar-types.js";
import { getScalarPrinter } from "./compile-scalars.js";
import { type CodecField, type Descriptors, getMapEntry, type MessageType } from "./model.js";
import { enterLengthDelimited, makePackedTag, makeTag, skipValue } from "./tags.js";
import { ANY, findTypeByUrl } from "./well-known.js";

/**
 * Rewrites a message so that it can be printed in one pass: each field once, each list's items together, each map key
 * once. Protobuf lets a field occur several times; the last scalar wins, and the parts of a message are merged.
 */
export function mergeDuplicateFields(type: MessageType, message: Slice, descriptors: Descriptors): Slice {
  return toSlice(new Merger(descriptors).merge(type, [message], 0));
}

/** Every value of each field, without its tag. A message's value is also without its length. */
type Occurrences = Map<CodecField, Slice[]>;

class Merger {
  private readonly from = new Reader();
  private readonly out = new Writer();

  constructor(private readonly descriptors: Descriptors) {}

  merge(type: MessageType, parts: readonly Slice[], depth: number): Uint8Array {
    if (depth > MAX_DEPTH) tooDeep();
    const { out } = this;
    const start = out.at;
    const values = this.collectOccurrences(
      type,
      parts,
      depth,
      type.isEntry ? undefined : (other) => out.append(toBuffer(other)),
    );
    const packedType = type.fullName === ANY ? this.findPackedType(values) : undefined;
    for (const field of type.fields().values()) {
      const all = values.get(field);
      if (!all) continue;
      const inner = packedType && field.number === 2 ? packedType : field.type;
      const items =
        field.presence !== "repeated" ? [all] : this.dropReplacedEntries(field, all, depth).map((item) => [item]);
      for (const item of items) {
        const last = item.at(-1) as Slice;
        out.varint(makeTag(field));
        if (inner.kind !== "message") out.append(toBuffer(last));
        else
          this.writeNested(
            field,
            this.merge(inner, inner === packedType ? [this.withoutLength(last)] : item, depth + 1),
          );
      }
    }
    return out.cut(start);
  }

  private writeNested(field: CodecField, content: Uint8Array): void {
    if (!field.isGroup) this.out.varint(content.length);
    this.out.append(content);
    if (field.isGroup) this.out.varint(makeTag(field, WIRE_TYPE.groupEnd));
  }

  private collectOccurrences(
    type: MessageType,
    parts: readonly Slice[],
    depth: number,
    onUnknown?: (field: Slice) => void,
  ): Occurrences {
    const { from } = this;
    const values: Occurrences = new Map();
    const oneofChoices = new Map<string, CodecField>();
    for (const { bytes, start: first, end: last } of parts) {
      for (from.open(bytes, first, last); from.at < last; ) {
        const tagStart = from.at;
        const tag = from.unsigned();
        const start = from.at;
        const field = type.fields().get(tag >>> 3);
        if (field && tag === makePackedTag(field)) {
          const list = getOrCompute(values, field, () => []);
          for (enterLengthDelimited(from); from.at < from.end; )
            list.push({ bytes, start: from.at, end: skipValue(from, makeTag(field), depth) });
          from.end = last;
          continue;
        }
        const end = skipValue(from, tag, depth);
        if (!field || tag !== makeTag(field)) {
          onUnknown?.({ bytes, start: tagStart, end: from.at });
          continue;
        }
        const previousChoice = field.oneof === undefined ? undefined : oneofChoices.get(field.oneof);
        if (previousChoice && previousChoice !== field) values.delete(previousChoice);
        if (field.oneof !== undefined) oneofChoices.set(field.oneof, field);
        const hasLength = field.type.kind === "message" && !field.isGroup;
        getOrCompute(values, field, () => []).push(
          hasLength ? this.withoutLength({ bytes, start, end }) : { bytes, start, end },
        );
      }
    }
    return values;
  }

  /** Skips the varint length at the start of a value. */
  private withoutLength({ bytes, start, end }: Slice): Slice {
    let at = start;
    while ((bytes[at++] as number) >= 0x80);
    return { bytes, start: at, end };
  }

  /** Keeps the last of the map entries that share a key. Any other list is returned as it is. */
  private dropReplacedEntries(field: CodecField, items: readonly Slice[], depth: number): readonly Slice[] {
    const [key] = getMapEntry(field) ?? [];
    const { type } = field;
    if (key?.type.kind !== "scalar" || type.kind !== "message") return items;
    const [print, zero] = [getScalarPrinter(key.type), key.type.zero];
    const printKey = (entry: Slice): string => {
      const written = this.collectOccurrences(type, [entry], depth).get(key)?.at(-1);
      if (!written) return zero;
      const start = this.out.at;
      print(this.from.open(written.bytes, written.start, written.end), this.out, 0);
      return this.out.cut(start).toString();
    };
    return [...new Map(items.map((entry) => [printKey(entry), entry])).values()];
  }

  /** The type that an Any's URL names, if the schema defines it. */
  private findPackedType(any: Occurrences): MessageType | undefined {
    const url = [...any].find(([{ number }]) => number === 1)?.[1].at(-1);
    return url && findTypeByUrl(toBuffer(this.withoutLength(url)).toString(), this.descriptors);
  }
}
