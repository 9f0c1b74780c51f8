import { MAX_SCALE } from "../../shared/kernel/memory-map.js";
import { DECLINE, NUMBER } from "../../shared/kernel/plan.js";
import {
  printBytes,
  printNumber,
  printSymbol,
  printText,
  quoted,
  READ_AND_PRINT_BOOLEAN,
} from "../../shared/kernel/print.js";
import { READ } from "../../shared/kernel/read.js";
import { type Code, f64, set } from "../../shared/wasm/code.js";
import type { Temporal } from "../../shared/wire/temporal.js";
import type { Length, ScalarStep } from "./scalar-steps.js";

const NUMBERS = {
  int: { read: READ.zigzag32, toDouble: f64.fromI64 },
  long: { read: READ.zigzag64, toDouble: f64.fromI64 },
  float: { read: READ.fixed32, toDouble: f64.fromFloatBits },
  double: { read: READ.fixed64, toDouble: f64.fromBits },
};

export function planScalar(step: ScalarStep): Code {
  switch (step.kind) {
    case "null":
      return printText("null");
    case "boolean":
      return READ_AND_PRINT_BOOLEAN;
    case "enum":
      return [READ.zigzag32, printSymbol(step.texts)];
    case "integer":
      return [NUMBERS[step.written].read, step.temporal ? quotedTemporal(step.temporal) : printNumber("integer")];
    case "floating": {
      const { read, toDouble } = NUMBERS[step.written];
      return [read, printNumber(step.isFloat ? "float" : "double", toDouble(NUMBER))];
    }
    case "decimal":
    case "fixed-scale-decimal":
      if (step.scale < 0 || step.scale > MAX_SCALE) return DECLINE;
      return [readLength(step.length), quoted(printBytes("decimal", step.scale))];
    case "latin1":
    case "variable-scale-decimal":
      return DECLINE;
    default:
      return [readLength(step.length), quoted(printBytes(step.kind))];
  }
}

function quotedTemporal(temporal: Temporal): Code {
  if (temporal.kind === "date") return quoted(printNumber("date"));
  const { kind, decimals } = temporal;
  return quoted(printNumber(kind === "time" ? "time" : "dateTime", NUMBER, decimals), kind === "timestamp" ? "Z" : "");
}

function readLength(length: Length): Code {
  return length === "prefix" ? READ.zigzag32 : length === "rest" ? READ.rest : set(NUMBER, BigInt(length));
}
