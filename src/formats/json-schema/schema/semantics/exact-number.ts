// Numbers without rounding. A double stands for the shortest decimal that reads back as it, so 0.1 is exactly a tenth.
// Nearly every literal is such a decimal, and stays a plain `number`. Only the others become an `ExactNumber`.
import { isMultiple, parseDecimal } from "../decimal.js";

export type Numeric = number | ExactNumber;

export class ExactNumber {
  readonly nearest: number;

  constructor(
    readonly literal: string,
    readonly isInteger = isMultiple(parseDecimal(literal), parseDecimal("1")),
  ) {
    this.nearest = Number(literal);
  }

  toString(): string {
    return this.literal;
  }

  toJSON(): number {
    return this.nearest;
  }
}

export function readNumber(literal: string): Numeric {
  const nearest = Number(literal);
  return `${nearest}` === literal || (Number.isFinite(nearest) && compareLiterals(literal, `${nearest}`) === 0)
    ? nearest
    : new ExactNumber(literal);
}

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || value instanceof ExactNumber;
}

export function isInteger(value: unknown): boolean {
  return value instanceof ExactNumber ? value.isInteger : Number.isInteger(value);
}

export function nearestDouble(value: Numeric): number {
  return typeof value === "number" ? value : value.nearest;
}

/** Negative, zero or positive, as for sorting. */
export function compareNumbers(first: Numeric, second: Numeric): number {
  const [a, b] = [nearestDouble(first), nearestDouble(second)];
  // Rounding keeps the order, so the digits matter only in a tie.
  if (a !== b) return a - b;
  return typeof first === "number" && typeof second === "number" ? 0 : compareLiterals(`${first}`, `${second}`);
}

/** In decimal arithmetic, where 19.99 is a multiple of 0.01. */
export function isMultipleOf(value: Numeric, step: Numeric): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return (value as number) % (step as number) === 0;
  return isMultiple(parseDecimal(`${value}`), parseDecimal(`${step}`));
}

/** The same text for equal numbers, however they are written. */
export function numberKey(value: Numeric): string {
  const read = typeof value === "number" ? value : readNumber(value.literal);
  if (typeof read === "number") return `${read}`;
  const { sign, digits, magnitude } = toScientific(read.literal);
  return `${sign}*.${digits}e${magnitude}`;
}

function compareLiterals(first: string, second: string): number {
  const [a, b] = [toScientific(first), toScientific(second)];
  if (a.sign !== b.sign || a.sign === 0) return a.sign - b.sign;
  return a.sign * (a.magnitude - b.magnitude || Number(a.digits > b.digits) - Number(a.digits < b.digits));
}

/** The number is `sign` × 0.`digits` × 10^`magnitude`, and `digits` neither starts nor ends with a zero. */
function toScientific(literal: string): { sign: number; digits: string; magnitude: number } {
  const { digits: signed, scale } = parseDecimal(literal);
  const digits = `${signed < 0n ? -signed : signed}`;
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return { sign: Math.sign(Number(signed)), digits: digits.slice(0, end), magnitude: digits.length - scale };
}
