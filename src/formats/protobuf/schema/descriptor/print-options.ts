import { FIELD_META, type Options } from "./descriptor-proto.js";

const ENUM_OPTIONS = ["optimizeFor", "ctype", "jstype", "retention"];

interface FieldMeta {
  readonly params?: Readonly<Record<string, string>>;
  readonly tags: readonly string[];
}

/**
 * Prints the built-in options, and Confluent's `field_meta` if it was decoded. Any other custom option is an extension
 * that the descriptor does not define, so it is lost.
 */
export function assignments(options: Options = {}): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (name === FIELD_META) return `(confluent.field_meta) = { ${printFieldMeta(value as FieldMeta)} }`;
    if (name === "features")
      return Object.entries(value as Options).map(([feature, set]) => `features.${snakeCase(feature)} = ${set}`);
    if (typeof value === "object") return [];
    return `${snakeCase(name)} = ${typeof value === "string" && !ENUM_OPTIONS.includes(name) ? quote(value) : value}`;
  });
}

export function optionLines(options: Options | undefined): string[] {
  return assignments(options).map((assignment) => `option ${assignment};`);
}

export function bracketed(options: readonly string[]): string {
  return options.length > 0 ? ` [${options.join(", ")}]` : "";
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

function printFieldMeta({ params = {}, tags }: FieldMeta): string {
  const entries = Object.entries(params).map(([key, value]) => `{ key: ${quote(key)}, value: ${quote(value)} }`);
  return `params: [${entries.join(", ")}], tags: [${tags.map(quote).join(", ")}]`;
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, "_$&").toLowerCase();
}
