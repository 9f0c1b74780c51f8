import { Buffer } from "node:buffer";
import { SearchAborted, type StepBudget } from "../../../compat/example.js";
import type { CodecField, CodecType, MessageType } from "../codec/model.js";
import type { MessagePair } from "../risks/wire-pairs.js";

/** A message as a protobufjs object, in which field 1 has the key `f1`. A 64-bit integer may be a string. */
export type PlainMessage = { readonly [key: string]: PlainValue | readonly PlainValue[] | undefined };
export type PlainValue = boolean | number | string | Uint8Array | PlainMessage;

export function fieldKey({ number }: { readonly number: number }): string {
  return `f${number}`;
}

const SIGNED_32 = [1, 2, -1, 2 ** 31 - 1];
const UNSIGNED_32 = [1, 2, 2 ** 31];
const SIGNED_64 = ["1", "2", "-1", `${2n ** 32n + 1n}`];
const UNSIGNED_64 = ["1", "2", `${2n ** 32n + 1n}`, `${2n ** 63n}`];

/** For each type: the smallest values that are not its default, then values that a narrower type cannot hold. */
const SCALAR_SAMPLES: Readonly<Record<string, readonly PlainValue[]>> = {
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

/** Builds sample values for the writer's types. */
export class SampleValues {
  constructor(private readonly budget: StepBudget) {}

  /**
   * The smallest valid message that has the `given` fields. It adds required fields, and a map entry's key and value.
   */
  smallest(type: MessageType, given: PlainMessage = {}, depth = 0): PlainMessage {
    if (depth > MAX_DEPTH) throw new SearchAborted("required fields are nested without end");
    const fields = [...type.fields().values()];
    this.budget.spend(1 + (fields.length >> 4));
    const needed = fields.filter(
      (field) => (field.presence === "required" || type.isEntry) && !(fieldKey(field) in given),
    );
    const smallestValue = (fieldType: CodecType) =>
      fieldType.kind === "message" ? this.smallest(fieldType, {}, depth + 1) : listPrimitiveValues(fieldType)[0];
    return { ...Object.fromEntries(needed.map((field) => [fieldKey(field), smallestValue(field.type)])), ...given };
  }

  /**
   * The messages worth trying for one field, using the value `only` if given. A list is tried with one item and with
   * two.
   */
  listSamples(field: CodecField, only?: PlainValue): PlainMessage[] {
    const values = only === undefined ? this.listValues(field.type) : [only];
    if (field.presence !== "repeated") {
      // A field with implicit presence is not written when it is zero.
      return values.map((value) => (field.presence === "implicit" && !value ? {} : { [fieldKey(field)]: value }));
    }
    const lists = [
      ...values.map((value) => [value]),
      ...(values.length > 0 ? [[...values, ...values].slice(0, 2)] : []),
    ];
    return lists.map((list) => ({ [fieldKey(field)]: list }));
  }

  /** The smallest whole record that has the `given` fields at a pair's place. */
  wrapInRecord({ writer, via }: MessagePair, given: PlainMessage): PlainMessage {
    const message = this.smallest(writer, given);
    if (!via) return message;
    return this.wrapInRecord(via.parent, {
      [fieldKey(via.field)]: via.field.presence === "repeated" ? [message] : message,
    });
  }

  /** For a message type, the first samples set one of its fields, so that there is something to lose. */
  private listValues(type: CodecType): readonly PlainValue[] {
    if (type.kind !== "message") return listPrimitiveValues(type);
    const field = [...type.fields().values()].find((each) => each.type.kind === "scalar");
    const samples = field ? this.listSamples(field).slice(0, 2) : [];
    return [...samples, {}].map((sample) => this.smallest(type, sample));
  }
}

function listPrimitiveValues(type: Exclude<CodecType, MessageType>): readonly PlainValue[] {
  if (type.kind === "undefined") throw new SearchAborted(`the type ${type.name} is not defined`);
  if (type.kind === "scalar") return SCALAR_SAMPLES[type.name] ?? [];
  const numbers = type.constants.map(({ number }) => number);
  return [...numbers.filter(Boolean).slice(0, MAX_CONSTANTS), ...numbers.filter((number) => number === 0)];
}
