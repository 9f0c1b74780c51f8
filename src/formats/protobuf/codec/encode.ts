import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { shorten } from "../../../text/wording.js";
import { Misfit, within } from "../../wire/faults.js";
import { misfit, notAmong } from "../../wire/json-values.js";
import type { Writer } from "../../wire/writer.js";
import { type Descriptors, type EnumType, entryOf, type FieldType, type MessageType } from "./descriptors.js";
import { spelledOut, unpackAny } from "./encode-well-known.js";
import { tagOf } from "./fields.js";
import { integerOf, WIRE } from "./scalars.js";
import { NULL_VALUE, VALUE, wellKnown } from "./well-known.js";

/** Writes ProtoJSON as the official libraries write messages: by field number, and without default values. */
export class Encoder {
  constructor(
    private readonly descriptors: Descriptors,
    private readonly out: Writer,
  ) {}

  message(value: JsonNode, type: MessageType): void {
    const kind = wellKnown(type);
    const object = kind && kind !== "Any" ? spelledOut(value, kind) : value;
    if (object.kind !== "object") throw misfit(`an object for ${type.fullName}`, value);
    if (kind === "Any") {
      this.any(object, type);
      return;
    }
    const given = membersByField(object, type);
    for (const field of type.fields().values()) {
      const [key, member] = given.get(field) ?? [];
      if (member && kind) this.field(member, field);
      else if (member) within(key ?? field.name, () => this.field(member, field));
      else if (field.presence === "required")
        throw new Misfit(`The required field ${field.name} is missing.`, value.start);
    }
  }

  private any(object: JsonObject, any: MessageType): void {
    const [urlField, valueField] = any.fields().values();
    if (object.members.size === 0 || !urlField || !valueField) return;
    const { url, type, content } = unpackAny(object, this.descriptors);
    this.field(url, urlField);
    this.field(content, type ? { ...valueField, type } : valueField);
  }

  private field(value: JsonNode, field: FieldType): void {
    const { out } = this;
    const start = out.at;
    const entry = entryOf(field);
    if (entry) {
      if (value.kind !== "object") throw misfit("an object", value);
      for (const [key, member] of value.members) within({ key }, () => this.entry(key, member, field, entry));
    } else if (field.presence !== "repeated") {
      const afterTag = this.tagged(value, field);
      if (field.presence === "implicit" && out.bytes.subarray(afterTag, out.at).every((byte) => byte === 0))
        out.at = start;
    } else if (value.kind !== "array") {
      throw misfit("a list", value);
    } else if (!field.isPacked) {
      for (const [index, item] of value.items.entries()) within(index, () => this.tagged(item, field));
    } else if (value.items.length > 0) {
      out.varint(tagOf(field, WIRE.sized));
      this.sized(() => {
        for (const [index, item] of value.items.entries()) within(index, () => this.value(item, field));
      });
    }
  }

  private entry(text: string, member: JsonNode, map: FieldType, [key, value]: readonly [FieldType, FieldType]): void {
    const place = { source: member.source, keyStart: member.keyStart, start: member.keyStart, end: member.start };
    const isFlag = key.type.kind === "scalar" && key.type.name === "bool" && /^(true|false)$/.test(text);
    this.out.varint(tagOf(map));
    this.sized(() => {
      this.tagged(
        isFlag ? { ...place, kind: "boolean", value: text === "true" } : { ...place, kind: "string", value: text },
        key,
      );
      this.tagged(member, value);
    });
  }

  /** Gives the place where the tag ends. */
  private tagged(value: JsonNode, field: FieldType): number {
    this.out.varint(tagOf(field));
    const { at } = this.out;
    this.value(value, field);
    return at;
  }

  private value(value: JsonNode, field: FieldType): void {
    const { type } = field;
    if (type.kind === "undefined") throw new Misfit(`The schema does not define ${type.name}.`, value.start);
    if (type.kind === "scalar") type.encode(value, this.out);
    else if (type.kind === "enum") this.out.varint(constantOf(value, type));
    else if (!field.isGroup) this.sized(() => this.message(value, type));
    else {
      this.message(value, type);
      this.out.varint(tagOf(field, WIRE.groupEnd));
    }
  }

  private sized(write: () => void): void {
    const start = this.out.at;
    write();
    const content = this.out.cut(start);
    this.out.varint(content.length);
    this.out.append(content);
  }
}

/** A field may go by either of its names, and `null` stands for an absent one unless its type can hold that. */
function membersByField({ members }: JsonObject, type: MessageType): Map<FieldType, [key: string, value: JsonNode]> {
  const fields = [...type.fields().values()];
  const given = new Map<FieldType, [string, JsonNode]>();
  const taken = new Map<unknown, string>();
  for (const [key, value] of members) {
    const field = fields.find(({ jsonName }) => jsonName === key) ?? fields.find(({ name }) => name === key);
    if (!field) {
      const hint = didYouMean(
        key,
        fields.map(({ jsonName }) => jsonName),
      );
      throw Misfit.ofKey(key, `${type.fullName} has no field ${shorten(key)}.${hint}`, value.keyStart);
    }
    const holdsNull = "fullName" in field.type && [VALUE, NULL_VALUE].includes(field.type.fullName);
    if (value.kind === "null" && !wellKnown(type) && (!holdsNull || field.presence === "repeated")) continue;
    const rival = taken.get(field.oneof ?? field);
    if (rival !== undefined) {
      const why = field.oneof === undefined ? "name the same field" : `belong to the oneof ${field.oneof}`;
      throw new Misfit(`Both ${rival} and ${key} ${why}. Keep one.`, value.keyStart);
    }
    taken.set(field.oneof ?? field, key);
    given.set(field, [key, value]);
  }
  return given;
}

function constantOf(value: JsonNode, { fullName, constants }: EnumType): number | bigint {
  if (value.kind === "number") return integerOf(value, "int32");
  if (value.kind === "null" && fullName === NULL_VALUE) return 0;
  const found = value.kind === "string" && constants.find(({ name }) => name === value.value);
  if (found) return found.number;
  const names = constants.map(({ name }) => name);
  throw notAmong(names, value);
}
