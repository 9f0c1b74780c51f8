/* Type guards for JSON from a file or a server. Compiling a JSON Schema for each would cost three starts of Node. */

export type Shape<T> = (value: unknown) => value is T;

export const text: Shape<string> = (value) => typeof value === "string";
export const flag: Shape<boolean> = (value) => typeof value === "boolean";
export const whole: Shape<number> = (value): value is number => Number.isSafeInteger(value);

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function oneOf<T>(allowed: readonly T[]): Shape<T> {
  return (value): value is T => allowed.some((each) => each === value);
}

export function optional<T>(isPresent: Shape<T>): Shape<T | undefined> {
  return (value): value is T | undefined => value === undefined || isPresent(value);
}

export function listOfShape<T>(isItem: Shape<T>): Shape<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(isItem);
}

/** Members that it does not name are let through. */
export function shape<T>(members: { readonly [Key in keyof T]: Shape<T[Key]> }): Shape<T> {
  const checks = Object.entries<Shape<unknown>>(members);
  return (value): value is T => isObject(value) && checks.every(([key, fits]) => fits(value[key]));
}

/** `undefined` for a text that is not JSON. */
export function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
