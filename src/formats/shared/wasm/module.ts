// Writes a module in WebAssembly's binary format, which is chapter 5 of the core specification.
import { Buffer } from "node:buffer";
import { getOrCompute } from "../../../text/collections.js";
import type { Code, Import, Label, Variable, WasmFunction } from "./code.js";

const MAGIC_AND_VERSION = Buffer.from("\0asm\x01\0\0\0");
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const KIND = { function: 0, memory: 2 };
const [FUNCTION_TYPE, NO_RESULT, END] = [0x60, 0x40, 0x0b];
const [CALL, LOCAL_GET, LOCAL_SET, I32_CONST, I64_CONST] = [0x10, 0x20, 0x21, 0x41, 0x42];

/** Puts data in the memory, and returns its address. */
type Store = (data: Uint8Array) => number;

/**
 * The module exports `main` under that name, and has every function that it leads to. It imports the `memory` and the
 * `imports` from a module named `kernel`.
 */
export function writeModule(main: WasmFunction, imports: readonly Import[], store: Store): Uint8Array {
  const indexes = new Map([...imports, main].map((callee, index) => [callee, index]));
  const types: Uint8Array[] = [];
  const bodies: Uint8Array[] = [];
  // The loop also visits the functions that the bodies add on the way. Each function has a type of its own.
  for (const callee of indexes.keys()) {
    const parameters = callee.parameters.map((each) => (typeof each === "number" ? each : each.type));
    types.push(join(FUNCTION_TYPE, sized(Buffer.from(parameters)), sized(Buffer.from(callee.results))));
    if ("body" in callee) bodies.push(sized(writeFunction(callee, indexes, store)));
  }
  const imported = (name: string): Uint8Array => join(text("kernel"), text(name));
  return join(
    MAGIC_AND_VERSION,
    section(SECTION.types, types),
    section(SECTION.imports, [
      // Its limits are no maximum, and a minimum of no pages.
      join(imported("memory"), KIND.memory, 0, 0),
      ...imports.map(({ name }, index) => join(imported(name), KIND.function, index)),
    ]),
    section(
      SECTION.functions,
      bodies.map((_, index) => join(imports.length + index)),
    ),
    section(SECTION.exports, [join(text("main"), KIND.function, imports.length)]),
    section(SECTION.code, bodies),
  );
}

function writeFunction(
  { parameters, body }: WasmFunction,
  indexes: Map<Import | WasmFunction, number>,
  store: Store,
): Uint8Array {
  const out: number[] = [];
  const variables = new Map<Variable, number>(parameters.map((parameter, index) => [parameter, index]));
  const labels: Label[] = [];

  function writeIndexed<Key>(opcode: number, known: Map<Key, number>, key: Key): void {
    out.push(opcode);
    writeUnsigned(
      out,
      getOrCompute(known, key, () => known.size),
    );
  }

  function write(code: Code): void {
    if (code === false) return;
    if (typeof code !== "object") writeConstant(out, code);
    else if (!("kind" in code)) for (const part of code) write(part);
    else if (code.kind === "bytes") out.push(...code.bytes);
    else if (code.kind === "variable") writeIndexed(LOCAL_GET, variables, code);
    else if (code.kind === "set") writeIndexed(LOCAL_SET, variables, code.variable);
    else if (code.kind === "call") writeIndexed(CALL, indexes, code.callee);
    else if (code.kind === "data") writeConstant(out, store(code.data));
    else if (code.kind === "branch") {
      out.push(code.opcode);
      writeUnsigned(out, labels.length - 1 - labels.lastIndexOf(code.label));
    } else {
      out.push(code.opcode, NO_RESULT);
      labels.push(code.label);
      write(code.body);
      labels.pop();
      out.push(END);
    }
  }

  write(body());
  const locals = [...variables.keys()].slice(parameters.length).map(({ type }) => Uint8Array.of(1, type));
  return join(list(locals), Buffer.from(out), END);
}

const section = (id: number, items: readonly Uint8Array[]): Uint8Array => join(id, sized(list(items)));
const list = (items: readonly Uint8Array[]): Uint8Array => join(items.length, Buffer.concat(items));
const sized = (bytes: Uint8Array): Uint8Array => join(bytes.length, bytes);
const text = (name: string): Uint8Array => sized(Buffer.from(name));

function join(...parts: readonly (number | Uint8Array)[]): Uint8Array {
  return Buffer.concat(parts.map((part) => (typeof part === "number" ? Buffer.from(writeUnsigned([], part)) : part)));
}

// Numbers are in LEB128: seven bits to a byte, lowest first, with the top bit set if more follow.
function writeUnsigned(out: number[], value: number): number[] {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) out.push((rest & 0x7f) | 0x80);
  out.push(rest);
  return out;
}

function writeConstant(out: number[], value: number | bigint): void {
  out.push(typeof value === "number" ? I32_CONST : I64_CONST);
  let rest = BigInt.asIntN(typeof value === "number" ? 32 : 64, BigInt(value));
  for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) out.push(Number(rest & 0x7fn) | 0x80);
  out.push(Number(rest & 0x7fn));
}
