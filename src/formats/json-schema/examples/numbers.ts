import { type Decimal, decimalOf, isMultiple } from "../decimal.js";
import { type Shape, tightest } from "./shape.js";

const FINER_STEPS = ["1", "0.5", "0.1", "0.01", "0.001", "0.000001"].map(decimalOf);
const NEIGHBOURS = 8;

export function isMultipleOf(value: number, step: number): boolean {
  return isMultiple(decimalOf(`${value}`), decimalOf(`${step}`));
}

/** Whether it is certain that no number fits all the shapes. */
export function noNumberFits(shapes: readonly Shape[]): boolean {
  const step = commonStep(shapes);
  const isImplied = ({ unlike }: Shape): boolean =>
    step !== undefined && unlike?.multipleOf !== undefined && isMultiple(step, decimalOf(`${unlike.multipleOf}`));
  const [low, high] = boundsOf(shapes);
  if (low > high || shapes.some(isImplied)) return true;
  if (!step) return low === high && !isWithin(shapes, low);
  // Past 2^53 the neighbours of a bound cannot be told from it.
  const isCountable = [low, high].every((bound) => Math.abs(bound / numberOf(step)) < Number.MAX_SAFE_INTEGER / 2);
  return isCountable && ![...multiplesNear(low, step, 2)].some((value) => isWithin(shapes, value));
}

/** Numbers that may fit all the shapes, the nearest to 1 first. */
export function* numbersFor(shapes: readonly Shape[]): Iterable<number> {
  const [low, high] = boundsOf(shapes);
  const step = commonStep(shapes);
  const centre = Math.min(Math.max(1, low), high);
  const excluded = shapes.reduce((count, { unlike }) => count + (unlike?.enum?.length ?? 0), 0);
  const divisors = shapes.flatMap((shape) => [shape.multipleOf ?? [], shape.unlike?.multipleOf ?? []].flat());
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
  const nearest = Math.max(1, Math.round(Math.abs(centre) / numberOf(step))) * Math.sign(centre);
  if (!Number.isFinite(nearest)) return;
  const multiple = (offset: number) => numberOf({ ...step, digits: step.digits * (BigInt(nearest) + BigInt(offset)) });
  yield multiple(0);
  for (let offset = 1; offset <= reach; offset++) yield* [multiple(offset), multiple(-offset)];
}

function boundsOf(shapes: readonly Shape[]): [low: number, high: number] {
  return [
    Math.max(tightest(shapes, "minimum"), tightest(shapes, "exclusiveMinimum")),
    Math.min(tightest(shapes, "maximum"), tightest(shapes, "exclusiveMaximum")),
  ];
}

export function isWithin(shapes: readonly Shape[], value: number): boolean {
  return shapes.every(
    ({ minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity }) =>
      value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum,
  );
}

/** The least common multiple of every `multipleOf`, and of 1 for an integer. */
function commonStep(shapes: readonly Shape[]): Decimal | undefined {
  const steps = shapes
    .flatMap(({ multipleOf = 0, type }) => [Math.abs(multipleOf), type && !type.includes("number") ? 1 : 0])
    .filter((step) => step > 0 && Number.isFinite(step))
    .map((step) => decimalOf(`${step}`));
  if (steps.length === 0) return undefined;
  const scale = Math.max(...steps.map((step) => step.scale));
  const scaled = steps.map((step) => step.digits * 10n ** BigInt(scale - step.scale));
  return { digits: scaled.reduce((a, b) => (a / greatestDivisor(a, b)) * b), scale };
}

function greatestDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? a : greatestDivisor(b, a % b);
}

function numberOf({ digits, scale }: Decimal): number {
  return Number(`${digits}e${-scale}`);
}
