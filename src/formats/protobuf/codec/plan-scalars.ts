import { NUMBER } from "../../shared/kernel/plan.js";
import { printBytes, printNumber, printSymbol, quoted, READ_AND_PRINT_BOOLEAN } from "../../shared/kernel/print.js";
import { READ } from "../../shared/kernel/read.js";
import { type Code, f64 } from "../../shared/wasm/code.js";
import { type Encoding, type IntegerRange, WIRE_TYPE } from "../schema/scalar-types.js";
import { listEnumTexts } from "./json-layout.js";
import type { CodecEnum } from "./model.js";
import type { CodecScalar } from "./scalars.js";
import { getWireType } from "./tags.js";

export function planPrimitive(type: CodecScalar | CodecEnum): Code {
  if (type.kind === "enum") return [READ.int32, printSymbol(listEnumTexts(type), !type.isClosed)];
  const { name, encoding, integer } = type;
  if (integer) {
    const digits = printNumber(integer.isSigned ? "integer" : "unsigned");
    return [readInteger(encoding, integer), integer.bits === 64 ? quoted(digits) : digits];
  }
  if (name === "bool") return READ_AND_PRINT_BOOLEAN;
  if (name === "float") return [READ.fixed32, printNumber("float", f64.fromFloatBits(NUMBER))];
  if (name === "double") return [READ.fixed64, printNumber("double", f64.fromBits(NUMBER))];
  return [READ.uint32, quoted(printBytes(name === "string" ? "string" : "base64"))];
}

function readInteger(encoding: Encoding, { bits, isSigned }: IntegerRange): Code {
  if (encoding === "fixed64") return READ.fixed64;
  if (encoding === "fixed32") return isSigned ? READ.signedFixed32 : READ.fixed32;
  if (encoding === "zigzag") return bits === 64 ? READ.zigzag64 : READ.zigzag32;
  return bits === 64 ? READ.varint64 : isSigned ? READ.int32 : READ.uint32;
}

/** The bytes of a type's default value. The kernel declines any other spelling of it. */
export function zeroBytes(type: CodecScalar | CodecEnum): Uint8Array {
  const wireType = getWireType(type);
  return new Uint8Array(wireType === WIRE_TYPE.fixed64 ? 8 : wireType === WIRE_TYPE.fixed32 ? 4 : 1);
}
