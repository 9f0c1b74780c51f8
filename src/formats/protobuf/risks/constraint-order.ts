// Whether a protovalidate rule refuses values that earlier rules allowed. Patterns and expressions are compared as text.
import type { BeforeAfter } from "../../../compat/diagnostic.js";
import { excludesZero, isBound, isNarrower } from "./constraint-bounds.js";
import type { Constraint } from "./constraints.js";

/** `rules` are each version's rules for the same values. */
export function isStricter(constraint: Constraint, rules: BeforeAfter<readonly Constraint[]>): boolean {
  if (isBound(constraint)) return isNarrower(constraint, rules);
  const { name, values } = constraint;
  const valuesOf = (...names: string[]): string[] =>
    rules.before.flatMap((each) => (names.includes(each.name) ? each.values : []));

  if (name === "in" || name === "const") {
    const [allowed, wasAllowed] = [new Set(values), valuesOf("in", "const")];
    return wasAllowed.length === 0 || wasAllowed.some((value) => !allowed.has(value));
  }
  const follows = TEXT_TESTS.get(name);
  if (follows) return values.some((value) => !valuesOf(name).some((old) => follows(old, value)));
  // Rules on headers are strict unless this is set, and any other flag does nothing unless it is true.
  if (name === "strict" || `${values}` === "false") return false;
  const known = new Set(valuesOf(name, ...(NARROWER_FORMATS.get(name) ?? [])));
  return values.some((value) => !known.has(value));
}

/** Whether a rule refuses the zero or the empty value, as far as that is plain. */
export function refusesZero(constraint: Constraint): boolean {
  const { scope, name, values } = constraint;
  if (isBound(constraint)) return excludesZero(constraint);
  if (name === "in" || name === "const") return !values.some((value) => ["", "0", "false"].includes(value));
  if (name === "not_in") return values.some((value) => value === "" || value === "0");
  return scope === "string" && name !== "strict" && (`${values}` === "true" || name === "prefix" || name === "suffix");
}

/** Whether a string that meets the old value of a rule must meet its new value. */
const TEXT_TESTS = new Map<string, (old: string, current: string) => boolean>([
  ["prefix", (old, current) => old.startsWith(current)],
  ["suffix", (old, current) => old.endsWith(current)],
  ["contains", (old, current) => old.includes(current)],
  ["not_contains", (old, current) => current.includes(old)],
]);

const NARROWER_FORMATS = new Map([
  ["address", ["hostname", "ip", "ipv4", "ipv6"]],
  ["ip", ["ipv4", "ipv6"]],
  ["ip_prefix", ["ipv4_prefix", "ipv6_prefix"]],
  ["ip_with_prefixlen", ["ipv4_with_prefixlen", "ipv6_with_prefixlen"]],
  ["uri_ref", ["uri"]],
]);
