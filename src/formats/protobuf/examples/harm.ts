import { Buffer } from "node:buffer";
import { shorten } from "../../../text/wording.js";
import { pathOf } from "../../wire/faults.js";
import { shortestFloat } from "../../wire/json-numbers.js";
import { defaultOf, entryOf, type FieldType } from "../codec/descriptors.js";
import { rootOf, routeTo, type Site } from "./sites.js";
import { type Fields, keyOf, type Value } from "./values.js";

/** A message as it was written, and as it was read. */
export interface Reading {
  readonly written: Fields;
  readonly read: Fields;
}

/**
 * What became of one field, to follow "New consumers". Only numbers are on the wire, so names count only where
 * `byName` says that a rule has found them to mean something else.
 */
export function harmTo(site: Site, number: number, { written, read }: Reading, byName: boolean): string | undefined {
  const [field, counterpart] = [site.writer.fields().get(number), site.reader.fields().get(number)];
  if (!field) return undefined;
  const [before, after] = [valuesOf(field, written), counterpart ? valuesOf(counterpart, read) : []];
  const path = pathTo(site, field.name);
  if (before.length === 0) {
    const [meant, taken] = [field, counterpart].map((each) => each && defaultOf(each));
    return byName && meant && taken && meant !== taken ? `read ${path}, unset and so ${meant}, as ${taken}` : undefined;
  }
  const value = show(field, before);
  if (!counterpart) return `have no field ${number}, and drop ${path}, ${value}`;
  if (after.length === 0) {
    const rival = [...site.reader.fields().values()].find(
      (each) => each.oneof && each.oneof === counterpart.oneof && valuesOf(each, read).length > 0,
    );
    return rival
      ? `keep only ${rival.name}, and drop ${path}, ${value}`
      : `take ${path}, ${value}, for an unknown field, and drop it`;
  }
  const isRenamed = byName && field.name !== counterpart.name;
  const isOtherConstant =
    byName && field.type.kind === "enum" && counterpart.type.kind === "enum" && value !== show(counterpart, after);
  const isSame =
    before.length === after.length &&
    before.every((each, at) => essenceOf(field, each) === essenceOf(counterpart, after[at]));
  if (isSame && !isRenamed && !isOtherConstant) return undefined;
  return `read ${path}, ${value}, as ${isRenamed ? `${counterpart.name}, ` : ""}${show(counterpart, after)}`;
}

export function refusal(site: Site, number: number, error: Error): string {
  const { name = "", presence } = site.reader.fields().get(number) ?? {};
  const isLacking = presence === "required" && error.message.includes(`required '${keyOf({ number })}'`);
  const reason = isLacking
    ? "it is required, and the message lacks it"
    : /missing required/.test(error.message)
      ? "it lacks a required field"
      : /utf-?8/i.test(error.message)
        ? "it is not UTF-8"
        : "its bytes are not valid for the reader's type";
  return `fail at ${pathTo(site, name)}: ${reason}`;
}

/** The same reading, from a record down to a site in it. */
export function descend(site: Site, record: Reading): Reading {
  const step = (fields: Fields, field: FieldType): Fields => (valuesOf(field, fields)[0] as Fields | undefined) ?? {};
  return { written: routeTo(site).reduce(step, record.written), read: routeTo(site).reduce(step, record.read) };
}

function pathTo(site: Site, name: string): string {
  const isList = (field: FieldType): boolean => field.presence === "repeated" && !entryOf(field);
  const steps = routeTo(site).flatMap((field) => (isList(field) ? [field.name, 0] : field.name));
  return pathOf(rootOf(site).writer.fullName.split(".").at(-1) ?? "", [...steps, name]);
}

/** protobufjs keeps a field's default on the prototype. */
function valuesOf(field: FieldType, fields: Fields): readonly Value[] {
  return Object.hasOwn(fields, keyOf(field)) ? [fields[keyOf(field)] ?? []].flat() : [];
}

/** Equal for values that are the same to a reader: 1 and true, a text and its bytes. Messages are sites of their own. */
function essenceOf({ type }: FieldType, value: Value | undefined): string {
  if (type.kind === "message") return "message";
  const isText = type.kind !== "enum" && (type.name === "string" || type.name === "bytes");
  return isText
    ? `0x${Buffer.from(value as string).toString("hex")}`
    : `${typeof value === "boolean" ? +value : value}`;
}

function show(field: FieldType, values: readonly Value[]): string {
  const texts = values.map((value) => showOne(field, value));
  return shorten(field.presence === "repeated" ? `[${texts}]` : texts.join());
}

function showOne({ type }: FieldType, value: Value): string {
  if (type.kind === "enum") return type.constants.find(({ number }) => number === value)?.name ?? `${value}`;
  if (type.kind === "message") {
    const set = [...type.fields().values()].filter((field) => valuesOf(field, value as Fields).length > 0);
    return `{${set.map((field) => `"${field.name}":${show(field, valuesOf(field, value as Fields))}`)}}`;
  }
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  return type.name === "string"
    ? JSON.stringify(value)
    : `${type.name === "float" ? shortestFloat(Number(value)) : value}`;
}
