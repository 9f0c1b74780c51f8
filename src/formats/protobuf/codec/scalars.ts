import type { JsonNode } from "../../../text/json-tree.js";
import { floatingOf, fromBase64, misfit, scaledInteger, utf8Of } from "../../wire/json-values.js";
import type { Writer } from "../../wire/writer.js";

export const WIRE = { varint: 0, fixed64: 1, sized: 2, groupStart: 3, groupEnd: 4, fixed32: 5 } as const;

export interface ScalarType {
  readonly kind: "scalar";
  readonly name: string;
  readonly wire: number;
  /** The default value, as JSON. */
  readonly zero: string;
  /** The default value, and no other, is written as bytes that are all zero. */
  encode(value: JsonNode, out: Writer): void;
}

/** A number or a string of digits, as ProtoJSON allows for every integer. */
export function integerOf(value: JsonNode, name: string): bigint {
  const bits = name.endsWith("32") ? 32 : 64;
  const integer = scaledInteger(numberText(value));
  const fitted = integer !== undefined && (/^[uf]/.test(name) ? BigInt.asUintN : BigInt.asIntN)(bits, integer);
  if (fitted === integer) return integer;
  throw misfit(`${name.startsWith("i") ? "an" : "a"} ${name}`, value, integer ? " That is out of its range." : "");
}

function numberText(value: JsonNode): string {
  return value.kind === "number" ? value.literal : value.kind === "string" ? value.value : "";
}

function integer(name: string): ScalarType {
  const isWide = name.endsWith("64");
  const wire = name.includes("fixed") ? (isWide ? WIRE.fixed64 : WIRE.fixed32) : WIRE.varint;
  const encode = (value: JsonNode, out: Writer): void => {
    const number = integerOf(value, name);
    if (wire === WIRE.fixed64) out.fixed(8, (view, at) => view.setBigInt64(at, number, true));
    else if (wire === WIRE.fixed32) out.fixed(4, (view, at) => view.setInt32(at, Number(number), true));
    else if (name.startsWith("s")) out.zigzag(number);
    else out.varint(number);
  };
  return { kind: "scalar", name, wire, zero: isWide ? '"0"' : "0", encode };
}

function floating(name: "float" | "double"): ScalarType {
  const encode = (value: JsonNode, out: Writer): void => {
    const number = floatingOf(numberText(value), name === "float" ? 32 : 64);
    if (number === undefined) throw misfit(`a ${name}`, value);
    if (name === "float") out.fixed(4, (view, at) => view.setFloat32(at, number, true));
    else out.fixed(8, (view, at) => view.setFloat64(at, number, true));
  };
  return { kind: "scalar", name, wire: name === "float" ? WIRE.fixed32 : WIRE.fixed64, zero: "0", encode };
}

function sized(name: "string" | "bytes"): ScalarType {
  const encode = (value: JsonNode, out: Writer): void => {
    const bytes =
      value.kind === "string" && (name === "string" ? utf8Of(value.value, value.start) : fromBase64(value.value));
    if (!bytes) throw misfit(name === "string" ? "a string" : "bytes in base64", value);
    out.varint(bytes.length);
    out.append(bytes);
  };
  return { kind: "scalar", name, wire: WIRE.sized, zero: '""', encode };
}

const bool: ScalarType = {
  kind: "scalar",
  name: "bool",
  wire: WIRE.varint,
  zero: "false",
  encode(value, out) {
    if (value.kind !== "boolean") throw misfit("true or false", value);
    out.byte(Number(value.value));
  },
};

const INTEGERS = ["int", "uint", "sint", "fixed", "sfixed"].flatMap((family) => [
  integer(`${family}32`),
  integer(`${family}64`),
]);

export const SCALAR_TYPES: ReadonlyMap<string, ScalarType> = new Map(
  [bool, ...INTEGERS, floating("float"), floating("double"), sized("string"), sized("bytes")].map((type) => [
    type.name,
    type,
  ]),
);
