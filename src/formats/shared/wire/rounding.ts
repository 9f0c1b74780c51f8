import { shortestFloat } from "./json-numbers.js";

/**
 * The warning for a number that a float or a double cannot hold. Few decimals are exact in binary, so a number counts
 * as held if what is stored can be printed as it: 0.1 is held by a float, and so is 0.10000000149011612, but 16777217
 * is not.
 */
export function describeRounding(literal: string, type: "float" | "double"): string | undefined {
  const stored = type === "float" ? Math.fround(Number(literal)) : Number(literal);
  const shortest = String(type === "float" ? shortestFloat(stored) : stored);
  if (shortest === literal || !Number.isFinite(stored)) return undefined;
  const written = normalise(literal);
  const printings = [shortest, String(stored), stored.toPrecision(Math.min(MAX_PRECISION, written.digits.length || 1))];
  if (printings.map(normalise).some(({ digits, point }) => digits === written.digits && point === written.point))
    return undefined;
  return `A number was rounded to fit a ${type}. To keep every digit, the schema needs an integer type, a decimal or a string here.`;
}

/** The most digits that `toPrecision` gives. */
const MAX_PRECISION = 100;

/** A number's digits without the zeros around them, and the place of the decimal point among those. */
function normalise(literal: string): { readonly digits: string; readonly point: number } {
  const [mantissa = "", exponent = "0"] = literal.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.replace(/^[+-]/, "").split(".");
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start < 0) return { digits: "", point: 0 };
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return { digits: all.slice(start, end), point: whole.length - start + Number(exponent) };
}
