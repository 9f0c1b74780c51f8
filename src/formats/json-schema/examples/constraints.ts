import { getOrCompute } from "../../../text/collections.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";

export const ANYTHING: NormalSchema = {};

const negated = new WeakMap<NormalSchema, NormalSchema>();

/** The same object every time, which is how the search knows that it has been here before. */
export function not(schema: NormalSchema): NormalSchema {
  return getOrCompute(negated, schema, () => ({ not: schema }));
}

/** An object that has this property, with such a value. */
export function withProperty(name: string, value = ANYTHING): NormalSchema {
  return { type: ["object"], required: [name], properties: { [name]: value } };
}

export function withItem(index: number, value: NormalSchema): NormalSchema {
  return { type: ["array"], minItems: index + 1, prefixItems: [...Array<NormalSchema>(index).fill(ANYTHING), value] };
}

/** The greatest value of a lower bound among some schemas, or the least of an upper one. */
export function tightest(
  schemas: readonly NormalSchema[],
  bound: Extract<keyof NormalSchema, `${string}${"in" | "ax"}${string}`>,
) {
  const values = schemas.map((schema) => schema[bound]).filter((value) => typeof value === "number");
  return /^(min|exclusiveMin)/.test(bound) ? Math.max(-Infinity, ...values) : Math.min(Infinity, ...values);
}
