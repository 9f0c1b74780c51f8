// WebAssembly code as a tree, with a function for each instruction that the plans use. module.ts writes its bytes. The
// opcodes are those of section 5.4 of the WebAssembly core specification.

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export type ValueType = typeof I32 | typeof I64 | typeof F64;

/** A number is an i32 constant, a bigint an i64 constant, and a variable its value. `false` is no code. */
export type Code = number | bigint | false | Variable | Part | readonly Code[];

type Part =
  | { readonly kind: "bytes"; readonly bytes: readonly number[] }
  | { readonly kind: "set"; readonly variable: Variable }
  | { readonly kind: "block"; readonly opcode: number; readonly label: Label; readonly body: Code }
  | { readonly kind: "branch"; readonly opcode: number; readonly label: Label }
  | { readonly kind: "call"; readonly callee: Import | WasmFunction }
  /** The address of bytes that have to be put in the memory. */
  | { readonly kind: "data"; readonly data: Uint8Array };

/** A parameter or a local of each function that uses it. */
export interface Variable {
  readonly kind: "variable";
  readonly type: ValueType;
}

/** Jumping to a block's label leaves the block, and jumping to a loop's repeats the loop. */
export type Label = symbol;

export interface Import {
  readonly name: string;
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface WasmFunction {
  readonly parameters: readonly Variable[];
  readonly results: readonly ValueType[];
  /** It is called when the module is written, so functions may call each other. */
  body(): Code;
}

const bytes = (...list: number[]): Code => ({ kind: "bytes", bytes: list });

function unary(...opcode: number[]): (a: Code) => Code {
  const operation = bytes(...opcode);
  return (a) => [a, operation];
}

function binary(opcode: number): (a: Code, b: Code) => Code {
  const operation = bytes(opcode);
  return (a, b) => [a, b, operation];
}

// After the opcode of a load or a store come its alignment, and an offset, which here is below 128.
function load(opcode: number): (address: Code) => Code {
  return unary(opcode, 0, 0);
}

function store(opcode: number): (address: Code, value: Code, offset?: number) => Code {
  return (address, value, offset = 0) => [address, value, bytes(opcode, 0, offset)];
}

/** Comparisons and shifts treat numbers as signed, unless their name says otherwise. */
export const i32 = {
  load: load(0x28),
  storeByte: store(0x3a),
  isZero: unary(0x45),
  equal: binary(0x46),
  less: binary(0x48),
  greater: binary(0x4a),
  add: binary(0x6a),
  subtract: binary(0x6b),
  fromI64: unary(0xa7),
};

export const i64 = {
  load: load(0x29),
  loadSignedByte: load(0x30),
  loadSigned32: load(0x34),
  loadUnsigned32: load(0x35),
  store: store(0x37),
  equal: binary(0x51),
  unequal: binary(0x52),
  less: binary(0x53),
  greaterUnsigned: binary(0x56),
  subtract: binary(0x7d),
  and: binary(0x83),
  or: binary(0x84),
  xor: binary(0x85),
  shiftLeft: binary(0x86),
  shiftRightUnsigned: binary(0x88),
  fromI32: unary(0xac),
  fromUnsignedI32: unary(0xad),
};

export const f64 = {
  fromI64: unary(0xb9),
  fromBits: unary(0xbf),
  /** Takes the bits of a 32-bit float in an i64: wrap, reinterpret, promote. */
  fromFloatBits: unary(0xa7, 0xbe, 0xbb),
};

export const variable = (type: ValueType): Variable => ({ kind: "variable", type });
/** Without a value, it takes the last result of the code before it. */
export const set = (target: Variable, value: Code = false): Code => [value, { kind: "set", variable: target }];
export const call = (callee: Import | WasmFunction, ...values: Code[]): Code => [values, { kind: "call", callee }];
export const addressOf = (data: Uint8Array): Code => ({ kind: "data", data });
export const returnWith = (...values: Code[]): Code => [values, bytes(0x0f)];

export const jump = (label: Label): Code => ({ kind: "branch", opcode: 0x0c, label });
export const jumpIf = (condition: Code, label: Label): Code => [condition, { kind: "branch", opcode: 0x0d, label }];

export function block(body: (end: Label) => Code, label: Label = Symbol()): Code {
  return { kind: "block", opcode: 0x02, label, body: body(label) };
}

/** Runs its body once, unless that jumps to `again`. */
export function loop(body: (again: Label) => Code): Code {
  const label = Symbol();
  return { kind: "block", opcode: 0x03, label, body: body(label) };
}

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  const body = otherwise === undefined ? then : [then, bytes(0x05), otherwise];
  return [condition, { kind: "block", opcode: 0x04, label: Symbol(), body }];
}
