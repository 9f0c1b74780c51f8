import type { JsonNode } from "../../../text/json-tree.js";
import { ExactNumber, isInteger, type Numeric, readNumber } from "../schema/semantics/exact-number.js";
import type { NormalForm } from "../schema/semantics/normal-form.js";
import { toJson } from "../schema/semantics/normal-schema.js";
import type { Value } from "../schema/validation/value.js";

/** A double holds any 15 digits, so a literal that `JSON.parse` can round is longer, or has an exponent. */
const LONG_LITERALS = /(?:^|[\s:,[])(-?(?=[\d.]{16}|[\d.]+e)\d+(?:\.\d+)?(?:e[+-]?\d+)?)/gi;
const ALL_LITERALS = /(?:^|[\s:,[])(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)/gi;

/** Reads the numbers of messages for one schema. */
export class MessageNumbers {
  /** In draft 4 an integer is written without a fraction or an exponent. Later drafts take 1.0 for one. */
  private readonly goesBySpelling: boolean;
  private readonly needsAllDigits: boolean;

  constructor(private readonly form: NormalForm<ExactNumber>) {
    const subschemas = [...form.schemas.keys()];
    this.goesBySpelling = subschemas.every(({ draft }) => draft === 4);
    this.needsAllDigits = subschemas.some((each) => each.get("multipleOf") || each.get("uniqueItems"));
  }

  toValue(node: JsonNode): Value {
    return toJson(node, (literal) => this.read(literal));
  }

  /** Whether `JSON.parse` may lose something of a text's numbers that the schema cares about. */
  areBlurredIn(text: string): boolean {
    const literals = this.goesBySpelling ? ALL_LITERALS : LONG_LITERALS;
    literals.lastIndex = 0;
    // A match may be inside a string. That costs time, but never changes a result.
    for (let match = literals.exec(text); match; match = literals.exec(text)) {
      const number = this.read(match[1] as string);
      if (typeof number !== "number" && !this.isAsGoodRounded(number)) return true;
    }
    return false;
  }

  private read(literal: string): Numeric {
    const number = readNumber(literal);
    return this.goesBySpelling && isInteger(number) && /[.e]/i.test(literal) ? new ExactNumber(literal, false) : number;
  }

  /** Rounding keeps the order of numbers, so it cannot cross a bound. It can only land on one, or on an integer. */
  private isAsGoodRounded({ nearest, isInteger }: ExactNumber): boolean {
    if (this.needsAllDigits || this.form.numbers.has(nearest)) return false;
    return Number.isFinite(nearest) && Number.isInteger(nearest) === isInteger;
  }
}
