import { Buffer } from "node:buffer";
import { type Budget, GaveUp } from "../../../compat/example.js";
import type { FieldType, MessageType, ValueType } from "../codec/descriptors.js";
import type { Site } from "./sites.js";

/** A message as protobufjs takes and gives it, with `f1` for the field numbered 1. A 64-bit number may be text. */
export type Fields = { readonly [key: string]: Value | readonly Value[] | undefined };
export type Value = boolean | number | string | Uint8Array | Fields;

export function keyOf({ number }: { readonly number: number }): string {
  return `f${number}`;
}

const SIGNED_32 = [1, 2, -1, 2 ** 31 - 1];
const UNSIGNED_32 = [1, 2, 2 ** 31];
const SIGNED_64 = ["1", "2", "-1", `${2n ** 32n + 1n}`];
const UNSIGNED_64 = ["1", "2", `${2n ** 32n + 1n}`, `${2n ** 63n}`];

/** The smallest value that is written at all, then those that a narrower type cannot hold. */
const TELLING: Readonly<Record<string, readonly Value[]>> = {
  int32: SIGNED_32,
  sint32: SIGNED_32,
  sfixed32: SIGNED_32,
  uint32: UNSIGNED_32,
  fixed32: UNSIGNED_32,
  int64: SIGNED_64,
  sint64: SIGNED_64,
  sfixed64: SIGNED_64,
  uint64: UNSIGNED_64,
  fixed64: UNSIGNED_64,
  float: [1, 2],
  double: [1, 2],
  bool: [true, false],
  string: ["a", "b"],
  bytes: [Buffer.from("a"), Buffer.from([0xff])],
};

const MAX_CONSTANTS = 16;
const MAX_DEPTH = 64;

/** Makes the values of a writer's types. */
export class Values {
  constructor(private readonly budget: Budget) {}

  /** The required fields, and those given. An entry of a map always has its key and its value. */
  smallest(type: MessageType, given: Fields = {}, depth = 0): Fields {
    if (depth > MAX_DEPTH) throw new GaveUp("required fields are nested without end");
    const fields = [...type.fields().values()];
    this.budget.spend(1 + (fields.length >> 4));
    const needed = fields.filter(
      (field) => (field.presence === "required" || type.isEntry) && !(keyOf(field) in given),
    );
    const valueFor = (of: ValueType) => (of.kind === "message" ? this.smallest(of, {}, depth + 1) : scalarsOf(of)[0]);
    return { ...Object.fromEntries(needed.map((field) => [keyOf(field), valueFor(field.type)])), ...given };
  }

  /** Each way in which the field is worth setting. A list is tried with one item, and with two. */
  settingsOf(field: FieldType, only?: Value): Fields[] {
    const values = only === undefined ? this.telling(field.type) : [only];
    if (field.presence !== "repeated") {
      // A proto3 field that is zero is not written.
      return values.map((value) => (field.presence === "implicit" && !value ? {} : { [keyOf(field)]: value }));
    }
    const lists = [
      ...values.map((value) => [value]),
      ...(values.length > 0 ? [[...values, ...values].slice(0, 2)] : []),
    ];
    return lists.map((list) => ({ [keyOf(field)]: list }));
  }

  /** The smallest record that has these fields at a site. */
  around({ writer, via }: Site, given: Fields): Fields {
    const message = this.smallest(writer, given);
    if (!via) return message;
    return this.around(via.parent, { [keyOf(via.field)]: via.field.presence === "repeated" ? [message] : message });
  }

  /** A message has one field set, so that there is something to lose. */
  private telling(type: ValueType): readonly Value[] {
    if (type.kind !== "message") return scalarsOf(type);
    const field = [...type.fields().values()].find((each) => each.type.kind === "scalar");
    const settings = field ? this.settingsOf(field).slice(0, 2) : [];
    return [...settings, {}].map((setting) => this.smallest(type, setting));
  }
}

function scalarsOf(type: Exclude<ValueType, MessageType>): readonly Value[] {
  if (type.kind === "undefined") throw new GaveUp(`the type ${type.name} is not defined`);
  if (type.kind === "scalar") return TELLING[type.name] ?? [];
  const numbers = type.constants.map(({ number }) => number);
  return [...numbers.filter(Boolean).slice(0, MAX_CONSTANTS), ...numbers.filter((number) => number === 0)];
}
