import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { shorten } from "../../../text/wording.js";
import { decimalText } from "../../shared/wire/decimals.js";
import { ValueError, withPathStep } from "../../shared/wire/errors.js";
import { unexpectedValue, unknownEnumName } from "../../shared/wire/json-values.js";
import { describeRounding } from "../../shared/wire/rounding.js";
import type { Writer } from "../../shared/wire/writer.js";
import { INT32_RANGE, WIRE_TYPE } from "../schema/scalar-types.js";
import { findConnectForm } from "./connect-types.js";
import { expandWellKnown, unpackAny } from "./encode-well-known.js";
import { type CodecEnum, type CodecField, type Descriptors, getMapEntry, type MessageType } from "./model.js";
import { describeClosedEnum } from "./runtime.js";
import { type CodecScalar, parseInteger } from "./scalars.js";
import { makeTag } from "./tags.js";
import { classifyWellKnown, NULL_VALUE, VALUE } from "./well-known.js";

/** Encodes ProtoJSON the way the official libraries do: in field number order, and without implicit default values. */
export class Encoder {
  constructor(
    private readonly settings: { readonly descriptors: Descriptors; readonly connectTypes?: boolean },
    private readonly out: Writer,
    private readonly warn?: (text: string) => void,
  ) {}

  message(value: JsonNode, type: MessageType): void {
    const kind = classifyWellKnown(type);
    const object = kind && kind !== "Any" ? expandWellKnown(value, kind) : value;
    if (object.kind !== "object") throw unexpectedValue(`an object for ${type.fullName}`, value);
    if (kind === "Any") {
      this.any(object, type);
      return;
    }
    const given = matchMembersToFields(object, type);
    for (const field of type.fields().values()) {
      const [key, member] = given.get(field) ?? [];
      if (member && kind) this.field(member, field);
      else if (member) withPathStep(key ?? field.name, () => this.field(member, field));
      else if (field.presence === "required")
        throw new ValueError(`The required field ${field.name} is missing.`, value.start);
    }
  }

  private any(object: JsonObject, any: MessageType): void {
    const [urlField, valueField] = any.fields().values();
    if (object.members.size === 0 || !urlField || !valueField) return;
    const { url, type, content } = unpackAny(object, this.settings.descriptors);
    this.field(url, urlField);
    this.field(content, type ? { ...valueField, type } : valueField);
  }

  private field(value: JsonNode, field: CodecField): void {
    const { out } = this;
    const start = out.at;
    const entry = getMapEntry(field);
    if (entry) {
      if (value.kind !== "object") throw unexpectedValue("an object", value);
      for (const [key, member] of value.members) withPathStep({ key }, () => this.entry(key, member, field, entry));
    } else if (field.presence !== "repeated") {
      const afterTag = this.tagged(value, field);
      if (field.presence === "implicit" && out.bytes.subarray(afterTag, out.at).every((byte) => byte === 0))
        out.at = start;
    } else if (value.kind !== "array") {
      throw unexpectedValue("a list", value);
    } else if (!field.isPacked) {
      for (const [index, item] of value.items.entries()) withPathStep(index, () => this.tagged(item, field));
    } else if (value.items.length > 0) {
      out.varint(makeTag(field, WIRE_TYPE.lengthDelimited));
      this.lengthDelimited(() => {
        for (const [index, item] of value.items.entries()) withPathStep(index, () => this.value(item, field));
      });
    }
  }

  private entry(
    text: string,
    member: JsonNode,
    map: CodecField,
    [key, value]: readonly [CodecField, CodecField],
  ): void {
    const place = { source: member.source, keyStart: member.keyStart, start: member.keyStart, end: member.start };
    const isBoolKey = key.type.kind === "scalar" && key.type.name === "bool" && /^(true|false)$/.test(text);
    this.out.varint(makeTag(map));
    this.lengthDelimited(() => {
      this.tagged(
        isBoolKey ? { ...place, kind: "boolean", value: text === "true" } : { ...place, kind: "string", value: text },
        key,
      );
      this.tagged(member, value);
    });
  }

  /** Writes a tag and a value. Returns the offset at which the value starts. */
  private tagged(value: JsonNode, field: CodecField): number {
    this.out.varint(makeTag(field));
    const { at } = this.out;
    this.value(value, field);
    return at;
  }

  private value(given: JsonNode, field: CodecField): void {
    const { type } = field;
    const value = (this.settings.connectTypes && findConnectForm(field)?.toRaw(given, this.warn)) || given;
    if (type.kind === "undefined") throw new ValueError(`The schema does not define ${type.name}.`, value.start);
    if (type.kind === "scalar") this.scalar(value, type);
    else if (type.kind === "enum") this.enum(value, type);
    else if (!field.isGroup) this.lengthDelimited(() => this.message(value, type));
    else {
      this.message(value, type);
      this.out.varint(makeTag(field, WIRE_TYPE.groupEnd));
    }
  }

  private scalar(value: JsonNode, type: CodecScalar): void {
    const { name } = type;
    type.encode(value, this.out);
    const rounding = this.warn && (name === "float" || name === "double") && describeRounding(decimalText(value), name);
    if (rounding) this.warn?.(rounding);
  }

  private enum(value: JsonNode, type: CodecEnum): void {
    const number = Number(parseEnumValue(value, type));
    if (type.isClosed && !type.constants.some((constant) => constant.number === number))
      this.warn?.(describeClosedEnum(type));
    this.out.varint(number);
  }

  private lengthDelimited(write: () => void): void {
    const start = this.out.at;
    write();
    const content = this.out.cut(start);
    this.out.varint(content.length);
    this.out.append(content);
  }
}

/**
 * A key may be a field's JSON name or its declared name. `null` means absent, unless the field's type can hold null.
 */
function matchMembersToFields(
  { members }: JsonObject,
  type: MessageType,
): Map<CodecField, [key: string, value: JsonNode]> {
  const fields = [...type.fields().values()];
  const given = new Map<CodecField, [string, JsonNode]>();
  const keysByField = new Map<unknown, string>();
  for (const [key, value] of members) {
    const field = fields.find(({ jsonName }) => jsonName === key) ?? fields.find(({ name }) => name === key);
    if (!field) {
      const hint = didYouMean(
        key,
        fields.map(({ jsonName }) => jsonName),
      );
      throw ValueError.ofKey(key, `${type.fullName} has no field ${shorten(key)}.${hint}`, value.keyStart);
    }
    const holdsNull = "fullName" in field.type && [VALUE, NULL_VALUE].includes(field.type.fullName);
    if (value.kind === "null" && !classifyWellKnown(type) && (!holdsNull || field.presence === "repeated")) continue;
    const earlierKey = keysByField.get(field.oneof ?? field);
    if (earlierKey !== undefined) {
      const why = field.oneof === undefined ? "name the same field" : `belong to the oneof ${field.oneof}`;
      throw new ValueError(`Both ${earlierKey} and ${key} ${why}. Keep one.`, value.keyStart);
    }
    keysByField.set(field.oneof ?? field, key);
    given.set(field, [key, value]);
  }
  return given;
}

function parseEnumValue(value: JsonNode, { fullName, constants }: CodecEnum): number | bigint {
  if (value.kind === "number") return parseInteger(value, "int32", INT32_RANGE);
  if (value.kind === "null" && fullName === NULL_VALUE) return 0;
  const found = value.kind === "string" && constants.find(({ name }) => name === value.value);
  if (found) return found.number;
  const names = constants.map(({ name }) => name);
  throw unknownEnumName(names, value);
}
