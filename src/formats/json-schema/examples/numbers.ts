import { type Decimal, isMultiple, parseDecimal } from "../schema/decimal.js";
import { isMultipleOf } from "../schema/semantics/exact-number.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import { tightest } from "./constraints.js";

const FINER_STEPS = ["1", "0.5", "0.1", "0.01", "0.001", "0.000001"].map(parseDecimal);
const NEIGHBOURS = 8;

/** Whether it is certain that no number fits all the schemas. */
export function noNumberFits(schemas: readonly NormalSchema[]): boolean {
  const step = commonStep(schemas);
  const isImplied = ({ unlike }: NormalSchema): boolean =>
    step !== undefined && unlike?.multipleOf !== undefined && isMultiple(step, parseDecimal(`${unlike.multipleOf}`));
  const [low, high] = tightestBounds(schemas);
  if (low > high || schemas.some(isImplied)) return true;
  if (!step) return low === high && !isWithin(schemas, low);
  // Past 2^53 the neighbours of a bound cannot be told from it.
  const isCountable = [low, high].every((bound) => Math.abs(bound / toNumber(step)) < Number.MAX_SAFE_INTEGER / 2);
  return isCountable && ![...multiplesNear(low, step, 2)].some((value) => isWithin(schemas, value));
}

/** Numbers that may fit all the schemas, the nearest to 1 first. */
export function* numbersFor(schemas: readonly NormalSchema[]): Iterable<number> {
  const [low, high] = tightestBounds(schemas);
  const step = commonStep(schemas);
  const centre = Math.min(Math.max(1, low), high);
  const excluded = schemas.reduce((count, { unlike }) => count + (unlike?.enum?.length ?? 0), 0);
  const divisors = schemas.flatMap((schema) => [schema.multipleOf ?? [], schema.unlike?.multipleOf ?? []].flat());
  // Some validators divide doubles and some decimals: 0.07 is a multiple of 0.01 only for the latter.
  const isUndisputed = (value: number): boolean =>
    Number.isFinite(value) &&
    divisors.every((divisor) => Number.isInteger(value / divisor) === isMultipleOf(value, divisor));

  for (const each of step ? [step] : FINER_STEPS) {
    yield* [...multiplesNear(centre, each, NEIGHBOURS + excluded)].filter(isUndisputed);
  }
  yield* [low, high, (low + high) / 2, centre * 2].filter(isUndisputed);
}

function* multiplesNear(centre: number, step: Decimal, reach: number): Iterable<number> {
  const nearest = Math.max(1, Math.round(Math.abs(centre) / toNumber(step))) * Math.sign(centre);
  if (!Number.isFinite(nearest)) return;
  const multiple = (offset: number) => toNumber({ ...step, digits: step.digits * (BigInt(nearest) + BigInt(offset)) });
  yield multiple(0);
  for (let offset = 1; offset <= reach; offset++) yield* [multiple(offset), multiple(-offset)];
}

function tightestBounds(schemas: readonly NormalSchema[]): [low: number, high: number] {
  return [
    Math.max(tightest(schemas, "minimum"), tightest(schemas, "exclusiveMinimum")),
    Math.min(tightest(schemas, "maximum"), tightest(schemas, "exclusiveMaximum")),
  ];
}

export function isWithin(schemas: readonly NormalSchema[], value: number): boolean {
  return schemas.every(
    ({ minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity }) =>
      value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum,
  );
}

/** The least common multiple of every `multipleOf`, and of 1 for an integer. */
function commonStep(schemas: readonly NormalSchema[]): Decimal | undefined {
  const steps = schemas
    .flatMap(({ multipleOf = 0, type }) => [Math.abs(multipleOf), type && !type.includes("number") ? 1 : 0])
    .filter((step) => step > 0 && Number.isFinite(step))
    .map((step) => parseDecimal(`${step}`));
  if (steps.length === 0) return undefined;
  const scale = Math.max(...steps.map((step) => step.scale));
  const scaled = steps.map((step) => step.digits * 10n ** BigInt(scale - step.scale));
  return { digits: scaled.reduce((a, b) => (a / greatestDivisor(a, b)) * b), scale };
}

function greatestDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? a : greatestDivisor(b, a % b);
}

function toNumber({ digits, scale }: Decimal): number {
  return Number(`${digits}e${-scale}`);
}
