import { Buffer } from "node:buffer";
import { shorten } from "../../../text/wording.js";
import { formatValuePath } from "../../shared/wire/errors.js";
import { shortestFloat } from "../../shared/wire/json-numbers.js";
import { type CodecField, getMapEntry } from "../codec/model.js";
import type { FieldTarget, MessagePair } from "../risks/wire-pairs.js";
import { getRoot, getRoute } from "./message-pairs.js";
import { fieldKey, type PlainMessage, type PlainValue } from "./sample-values.js";

/** A message as it was written, and as it was read. */
export interface RoundTrip {
  readonly written: PlainMessage;
  readonly read: PlainMessage;
}

/**
 * Describes how one field was misread, in words that follow "New consumers", or returns `undefined` if it arrived
 * intact. Only numbers are on the wire, so a different name or default counts only if `namesMatter`: that is, if a risk
 * rule has found that the field's meaning changed.
 */
export function describeMisread(
  pair: MessagePair,
  number: number,
  { written, read }: RoundTrip,
  namesMatter: boolean,
): string | undefined {
  const [field, counterpart] = [pair.writer.fields().get(number), pair.reader.fields().get(number)];
  if (!field) return undefined;
  const [writtenValues, readValues] = [getValues(field, written), counterpart ? getValues(counterpart, read) : []];
  const path = formatPath(pair, field.name);
  if (writtenValues.length === 0) {
    const [writerDefault, readerDefault] = [field.default?.text, counterpart?.default?.text];
    return namesMatter && writerDefault && readerDefault && writerDefault !== readerDefault
      ? `read ${path}, unset and so ${writerDefault}, as ${readerDefault}`
      : undefined;
  }
  const value = formatValues(field, writtenValues);
  if (!counterpart) return `have no field ${number}, and drop ${path}, ${value}`;
  if (readValues.length === 0) {
    const oneofWinner = [...pair.reader.fields().values()].find(
      (each) => each.oneof && each.oneof === counterpart.oneof && getValues(each, read).length > 0,
    );
    return oneofWinner
      ? `keep only ${oneofWinner.name}, and drop ${path}, ${value}`
      : `take ${path}, ${value}, for an unknown field, and drop it`;
  }
  const isRenamed = namesMatter && field.name !== counterpart.name;
  const isOtherConstant =
    namesMatter &&
    field.type.kind === "enum" &&
    counterpart.type.kind === "enum" &&
    value !== formatValues(counterpart, readValues);
  const isSame =
    writtenValues.length === readValues.length &&
    writtenValues.every((each, at) => toComparable(field, each) === toComparable(counterpart, readValues[at]));
  if (isSame && !isRenamed && !isOtherConstant) return undefined;
  return `read ${path}, ${value}, as ${isRenamed ? `${counterpart.name}, ` : ""}${formatValues(counterpart, readValues)}`;
}

/**
 * Describes what harms a named consumer although protobufjs reads every byte: a field without presence that is never
 * written, a message that stands for something else, and a number that a closed enum lacks.
 */
export function describeUnread(
  { pair, number }: FieldTarget,
  { written }: RoundTrip,
  ruleId: string,
): string | undefined {
  const [field, counterpart] = [pair.writer.fields().get(number), pair.reader.fields().get(number)];
  if (!counterpart) return undefined;
  const path = formatPath(pair, counterpart.name);
  if (!field) {
    return counterpart.presence === "implicit"
      ? `read ${path}, which the message lacks, as ${counterpart.default?.text}`
      : undefined;
  }
  const { type } = counterpart;
  if (ruleId === "protobuf/message-replaced" && field.type.kind === "message" && type.kind === "message") {
    const isMistaken = field.type.path !== type.path && getValues(field, written).length > 0;
    return isMistaken ? `take the ${field.type.path} in ${path} for their ${type.path}` : undefined;
  }
  if (ruleId !== "protobuf/constant-removed" || type.kind !== "enum") return undefined;
  const unknown = getValues(field, written).find((value) =>
    type.constants.every((each) => `${each.number}` !== `${value}`),
  );
  if (unknown === undefined) return undefined;
  return counterpart.presence === "required"
    ? `fail at ${path}: it is required, and their enum lacks ${formatValue(field, unknown)}`
    : `take ${path}, ${formatValue(field, unknown)}, for an unknown field, and drop it`;
}

/** Describes why the reader could not parse a message, in words that follow "New consumers". */
export function describeFailure(pair: MessagePair, number: number, error: Error): string {
  const { name = "", presence } = pair.reader.fields().get(number) ?? {};
  const isMissing = presence === "required" && error.message.includes(`required '${fieldKey({ number })}'`);
  const reason = isMissing
    ? "it is required, and the message lacks it"
    : /missing required/.test(error.message)
      ? "it lacks a required field"
      : /utf-?8/i.test(error.message)
        ? "it is not UTF-8"
        : "its bytes are not valid for the reader's type";
  return `fail at ${formatPath(pair, name)}: ${reason}`;
}

/** Narrows the round trip of a whole record to the message at a pair's place. */
export function narrowToPair(pair: MessagePair, record: RoundTrip): RoundTrip {
  const step = (fields: PlainMessage, field: CodecField): PlainMessage =>
    (getValues(field, fields)[0] as PlainMessage | undefined) ?? {};
  return { written: getRoute(pair).reduce(step, record.written), read: getRoute(pair).reduce(step, record.read) };
}

function formatPath(pair: MessagePair, name: string): string {
  const isList = (field: CodecField): boolean => field.presence === "repeated" && !getMapEntry(field);
  const steps = getRoute(pair).flatMap((field) => (isList(field) ? [field.name, 0] : field.name));
  return formatValuePath(getRoot(pair).writer.fullName.split(".").at(-1) ?? "", [...steps, name]);
}

/** Only an own property was set: protobufjs keeps each field's default on the prototype. */
function getValues(field: CodecField, fields: PlainMessage): readonly PlainValue[] {
  return Object.hasOwn(fields, fieldKey(field)) ? [fields[fieldKey(field)] ?? []].flat() : [];
}

/**
 * A form in which values that mean the same are equal: 1 and true, a string and its bytes. All messages are equal here,
 * since their fields get trials of their own.
 */
function toComparable({ type }: CodecField, value: PlainValue | undefined): string {
  if (type.kind === "message") return "message";
  const isText = type.kind !== "enum" && (type.name === "string" || type.name === "bytes");
  return isText
    ? `0x${Buffer.from(value as string).toString("hex")}`
    : `${typeof value === "boolean" ? +value : value}`;
}

function formatValues(field: CodecField, values: readonly PlainValue[]): string {
  const texts = values.map((value) => formatValue(field, value));
  return shorten(field.presence === "repeated" ? `[${texts}]` : texts.join());
}

function formatValue({ type }: CodecField, value: PlainValue): string {
  if (type.kind === "enum") return type.constants.find(({ number }) => number === value)?.name ?? `${value}`;
  if (type.kind === "message") {
    const set = [...type.fields().values()].filter((field) => getValues(field, value as PlainMessage).length > 0);
    return `{${set.map((field) => `"${field.name}":${formatValues(field, getValues(field, value as PlainMessage))}`)}}`;
  }
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  return type.name === "string"
    ? JSON.stringify(value)
    : `${type.name === "float" ? shortestFloat(Number(value)) : value}`;
}
