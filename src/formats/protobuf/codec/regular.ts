import { remember } from "../../../text/collections.js";
import { MAX_DEPTH, tooDeep } from "../../wire/faults.js";
import { bufferOf, Reader, type Slice, sliceOf } from "../../wire/reader.js";
import { Writer } from "../../wire/writer.js";
import { type Descriptors, entryOf, type FieldType, type MessageType } from "./descriptors.js";
import { enter, packedTagOf, skipValue, tagOf } from "./fields.js";
import { printerOf } from "./readings.js";
import { WIRE } from "./scalars.js";
import { ANY, typeNamedBy } from "./well-known.js";

/**
 * Rewrites a message so that it can be printed in one pass: each field once, a list in one run, each key of a map once.
 * Protobuf lets a field come again; the last value wins, and the parts of a message are merged.
 */
export function regular(type: MessageType, message: Slice, descriptors: Descriptors): Slice {
  return sliceOf(new Merger(descriptors).merge(type, [message], 0));
}

/** The values of each field, without tags. That of a message is its content alone. */
type Values = Map<FieldType, Slice[]>;

class Merger {
  private readonly from = new Reader();
  private readonly out = new Writer();

  constructor(private readonly descriptors: Descriptors) {}

  merge(type: MessageType, parts: readonly Slice[], depth: number): Uint8Array {
    if (depth > MAX_DEPTH) tooDeep();
    const { out } = this;
    const start = out.at;
    const values = this.gather(type, parts, depth, type.isEntry ? undefined : (other) => out.append(bufferOf(other)));
    const held = type.fullName === ANY ? this.typeHeldBy(values) : undefined;
    for (const field of type.fields().values()) {
      const all = values.get(field);
      if (!all) continue;
      const inner = held && field.number === 2 ? held : field.type;
      const items = field.presence !== "repeated" ? [all] : this.itemsOf(field, all, depth).map((item) => [item]);
      for (const item of items) {
        const last = item.at(-1) as Slice;
        out.varint(tagOf(field));
        if (inner.kind !== "message") out.append(bufferOf(last));
        else this.nested(field, this.merge(inner, inner === held ? [this.content(last)] : item, depth + 1));
      }
    }
    return out.cut(start);
  }

  private nested(field: FieldType, content: Uint8Array): void {
    if (!field.isGroup) this.out.varint(content.length);
    this.out.append(content);
    if (field.isGroup) this.out.varint(tagOf(field, WIRE.groupEnd));
  }

  private gather(type: MessageType, parts: readonly Slice[], depth: number, unknown?: (field: Slice) => void): Values {
    const { from } = this;
    const values: Values = new Map();
    const chosen = new Map<string, FieldType>();
    for (const { bytes, start: first, end: last } of parts) {
      for (from.open(bytes, first, last); from.at < last; ) {
        const tagStart = from.at;
        const tag = from.unsigned();
        const start = from.at;
        const field = type.fields().get(tag >>> 3);
        if (field && tag === packedTagOf(field)) {
          const list = remember(values, field, () => []);
          for (enter(from); from.at < from.end; )
            list.push({ bytes, start: from.at, end: skipValue(from, tagOf(field), depth) });
          from.end = last;
          continue;
        }
        const end = skipValue(from, tag, depth);
        if (!field || tag !== tagOf(field)) {
          unknown?.({ bytes, start: tagStart, end: from.at });
          continue;
        }
        const rival = field.oneof === undefined ? undefined : chosen.get(field.oneof);
        if (rival && rival !== field) values.delete(rival);
        if (field.oneof !== undefined) chosen.set(field.oneof, field);
        const isSized = field.type.kind === "message" && !field.isGroup;
        remember(values, field, () => []).push(isSized ? this.content({ bytes, start, end }) : { bytes, start, end });
      }
    }
    return values;
  }

  /** A value without its length. */
  private content({ bytes, start, end }: Slice): Slice {
    let at = start;
    while ((bytes[at++] as number) >= 0x80);
    return { bytes, start: at, end };
  }

  /** Of the entries of a map that share a key, the last. */
  private itemsOf(field: FieldType, items: readonly Slice[], depth: number): readonly Slice[] {
    const [key] = entryOf(field) ?? [];
    const { type } = field;
    if (key?.type.kind !== "scalar" || type.kind !== "message") return items;
    const [print, zero] = [printerOf(key.type), key.type.zero];
    const keyOf = (entry: Slice): string => {
      const written = this.gather(type, [entry], depth).get(key)?.at(-1);
      if (!written) return zero;
      const start = this.out.at;
      print(this.from.open(written.bytes, written.start, written.end), this.out, 0);
      return this.out.cut(start).toString();
    };
    return [...new Map(items.map((entry) => [keyOf(entry), entry])).values()];
  }

  private typeHeldBy(any: Values): MessageType | undefined {
    const url = [...any].find(([{ number }]) => number === 1)?.[1].at(-1);
    return url && typeNamedBy(bufferOf(this.content(url)).toString(), this.descriptors);
  }
}
