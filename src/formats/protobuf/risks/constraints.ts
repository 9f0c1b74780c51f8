// Reads the rules of protovalidate and of its predecessor, protoc-gen-validate, from the options alone: their own
// definitions are in an import that a project seldom has on disk.
import { groupBy } from "../../../text/collections.js";
import type { Span } from "../../../text/source.js";
import { type OptionSetting, readOptionSettings } from "../schema/option-settings.js";
import { type IntegerRange, SCALAR_TYPES } from "../schema/scalar-types.js";
import type { OptionNode } from "../schema/syntax-tree.js";

/** One rule, such as `string.min_len = 3`. */
export interface Constraint {
  /** What it applies to, such as `repeated.items.string`. All types of number count as one. */
  readonly scope: string;
  /** `min_len` */
  readonly name: string;
  /** A list's items, or else the one value. A duration or a timestamp is in seconds. */
  readonly values: readonly string[];
  /** Set for a rule on integers. */
  readonly integer: IntegerRange | undefined;
  /** As a finding quotes it. */
  readonly text: string;
  readonly span: Span;
}

/** Settings that describe a rule, and constrain nothing. */
const ANNOTATION = /(^|\.)(example(\..+)?|cel\.(id|message))$/;
const NUMBER_TYPE = /\b(float|double|[us]?int(32|64)|s?fixed(32|64))\b/g;
const TIME_PART = /\.(seconds|nanos)$/;

export function readConstraints(options: readonly OptionNode[], extensions: readonly string[]): Constraint[] {
  const settings = extensions.flatMap((extension) => readOptionSettings(options, extension));
  const rules = settings.filter(({ path }) => !ANNOTATION.test(path));
  return [...groupBy(rules, ({ path }) => path.replace(TIME_PART, ""))].flatMap(([written, parts]) => {
    const [first] = parts;
    if (!first) return [];
    const values = TIME_PART.test(first.path) ? toSeconds(written, parts) : parts.map(({ value }) => value);
    const steps = normalisePath(written).split(".");
    const text = `${written || "required"} = ${values.join(", ")}`;
    const integer = SCALAR_TYPES.get(written.split(".").at(-2) ?? "")?.integer;
    return { integer, scope: steps.slice(0, -1).join("."), name: steps.at(-1) ?? "", values, text, span: first.option };
  });
}

/** One path for the spellings that mean the same. The only option without a path is `(validate.required)`. */
function normalisePath(path: string): string {
  return (path || "required")
    .replace(NUMBER_TYPE, "number")
    .replace(/\b(message|any|duration|timestamp)\.required$/, "required")
    .replace(/\bcel\.expression$/, "cel_expression");
}

function toSeconds(path: string, parts: readonly OptionSetting[]): string[] {
  const isList = /in$/.test(path);
  return [...groupBy(parts, ({ group }) => (isList ? group : path)).values()].map((time) => {
    const seconds = time.map(({ path, value }) => Number(value) / (path.endsWith("nanos") ? 1e9 : 1));
    return `${seconds.reduce((sum, each) => sum + each)}`;
  });
}

/** `always`: no rule is applied. `zero`: none is applied to a field that is unset or zero. */
export type Exemption = "always" | "zero";

/** For a setting that turns rules off, and is no rule itself: which values it exempts, or `none`. */
export function readExemption({ name, values: [value] }: Constraint): Exemption | "none" | undefined {
  if (name === "ignore") return value === "IGNORE_ALWAYS" ? "always" : value === "IGNORE_UNSPECIFIED" ? "none" : "zero";
  if (name === "ignore_empty") return value === "true" ? "zero" : "none";
  return ["skip", "skipped", "disabled"].includes(name) ? (value === "true" ? "always" : "none") : undefined;
}
