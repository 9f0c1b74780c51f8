// A plan is the WebAssembly for one type of body. It has only the order of the fields, their fixed text and the
// branches between them, and calls the kernel to print each value. As in generated JavaScript, a schema's text goes in
// only as numbers. This file has the variables and the functions of a plan, and read.ts and print.ts have its steps.

import {
  block,
  type Code,
  call,
  I32,
  I64,
  i32,
  jump,
  jumpIf,
  type Label,
  returnWith,
  set,
  variable,
  type WasmFunction,
} from "../wasm/code.js";
import { DECLINED, OUTPUT_END } from "./memory-map.js";

/** The next byte to read, and the end of what may be read. */
export const AT = variable(I32);
export const END = variable(I32);
/** Where to print next. */
export const OUT = variable(I32);
/** The last number that was read. */
export const NUMBER = variable(I64);
const DEPTH = variable(I32);

/** Well below `MAX_DEPTH`, so that the kernel accepts nothing that the transcoder would find too deep. */
const MAX_PLAN_DEPTH = 1000;

export type Plan = WasmFunction;

const ON_DECLINE: Label = Symbol();

/** Gives the message up, so that the transcoder reads it. */
export const DECLINE = jump(ON_DECLINE);

export function declineIf(condition: Code): Code {
  return jumpIf(condition, ON_DECLINE);
}

/** This also catches a printer or a routine that has declined. */
export const CHECK_OUTPUT = declineIf(i32.greater(OUT, OUTPUT_END));
export const REQUIRE_END = declineIf(i32.less(AT, END));

/** `steps` must read the body to its last byte. */
export function definePlan(steps: Code): Plan {
  const body = (): Code => [block(() => [steps, REQUIRE_END, returnWith(OUT)], ON_DECLINE), DECLINED];
  return { parameters: [AT, END, OUT], results: [I32], body };
}

/** Declares a function and returns a call of it. `steps` runs later, so types may refer to each other. */
export function defineRoutine(steps: () => Code): Code {
  const checked = (): Code => [declineIf(i32.greater(DEPTH, MAX_PLAN_DEPTH)), steps(), returnWith(AT, OUT)];
  const body = (): Code => [block(checked, ON_DECLINE), AT, DECLINED];
  const routine: WasmFunction = { parameters: [AT, END, OUT, DEPTH], results: [I32, I32], body };
  return [call(routine, AT, END, OUT, i32.add(DEPTH, 1)), set(OUT), set(AT), CHECK_OUTPUT];
}
