import type { Repair } from "../../../../compat/diagnostic.js";
import type { LintViolation } from "../../../../compat/lint-rule.js";
import type { Span } from "../../../../text/source.js";
import type { OptionNode } from "../../schema/syntax-tree.js";

/** One reason for which protoc does not compile a file. */
export type Refusal = LintViolation;

export interface Place {
  readonly path: string;
  readonly span: Span;
}

export function refuse({ path, span }: Place, message: string, fix: string, repair?: Repair): Refusal {
  return { path, span, message, fix, repair };
}

export function findOption(
  { options }: { readonly options: readonly OptionNode[] },
  name: string,
): OptionNode | undefined {
  return options.find((option) => option.name === name);
}

export function isOptionOn(holder: { readonly options: readonly OptionNode[] }, name: string): boolean {
  return findOption(holder, name)?.value === "true";
}

/** Each item whose key an earlier one has, with the first of those. */
export function* findRepeats<T>(items: Iterable<T>, getKey: (item: T) => unknown): Iterable<[repeat: T, first: T]> {
  const seen = new Map<unknown, T>();
  for (const item of items) {
    const key = getKey(item);
    const first = seen.get(key);
    if (first === undefined) seen.set(key, item);
    else yield [item, first];
  }
}
