/** How a value is delimited on the wire: the low three bits of its tag. */
export const WIRE_TYPE = { varint: 0, fixed64: 1, lengthDelimited: 2, groupStart: 3, groupEnd: 4, fixed32: 5 } as const;

/** Scalars that share an encoding can read each other's bytes. The registry allows a change within one encoding. */
const WIRE_TYPE_BY_ENCODING = {
  varint: WIRE_TYPE.varint,
  zigzag: WIRE_TYPE.varint,
  fixed32: WIRE_TYPE.fixed32,
  fixed64: WIRE_TYPE.fixed64,
  float: WIRE_TYPE.fixed32,
  double: WIRE_TYPE.fixed64,
  bytes: WIRE_TYPE.lengthDelimited,
};

export type Encoding = keyof typeof WIRE_TYPE_BY_ENCODING;

export interface ScalarType {
  readonly kind: "scalar";
  readonly name: string;
  readonly encoding: Encoding;
  readonly wireType: number;
  /** Set for the integer types, of which `bool` is not one. */
  readonly integer?: IntegerRange;
}

export interface IntegerRange {
  readonly bits: 32 | 64;
  readonly isSigned: boolean;
}

/** Also the range of every enum. */
export const INT32_RANGE: IntegerRange = { bits: 32, isSigned: true };

export const SCALAR_TYPES: ReadonlyMap<string, ScalarType> = new Map([
  scalar("int32", "varint", INT32_RANGE),
  scalar("int64", "varint", { bits: 64, isSigned: true }),
  scalar("uint32", "varint", { bits: 32, isSigned: false }),
  scalar("uint64", "varint", { bits: 64, isSigned: false }),
  scalar("bool", "varint"),
  scalar("sint32", "zigzag", INT32_RANGE),
  scalar("sint64", "zigzag", { bits: 64, isSigned: true }),
  scalar("fixed32", "fixed32", { bits: 32, isSigned: false }),
  scalar("sfixed32", "fixed32", INT32_RANGE),
  scalar("fixed64", "fixed64", { bits: 64, isSigned: false }),
  scalar("sfixed64", "fixed64", { bits: 64, isSigned: true }),
  scalar("float", "float"),
  scalar("double", "double"),
  scalar("string", "bytes"),
  scalar("bytes", "bytes"),
]);

/** What a reader of this integer type makes of a value: the value itself if it is in range, else its low bits. */
export function wrapToRange(value: bigint, { bits, isSigned }: IntegerRange): bigint {
  return isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

function scalar(name: string, encoding: Encoding, integer?: IntegerRange): [string, ScalarType] {
  return [name, { kind: "scalar", name, encoding, wireType: WIRE_TYPE_BY_ENCODING[encoding], integer }];
}
