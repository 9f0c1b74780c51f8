import type { OptionNode } from "./syntax-tree.js";

/** One scalar that a custom option sets. A list gives one for each of its items. */
export interface OptionSetting {
  /** The fields that lead to it, below the option's own name: `string.min_len`. */
  readonly path: string;
  /** A string without its quotes and escapes, or a number or a word as it is written. */
  readonly value: string;
  readonly option: OptionNode;
  /** The same object for the settings within one pair of braces, which tells the items of a repeated message apart. */
  readonly group: object;
}

/** A string, a key with its colon, a brace or a word, in the layout that the parser gives an option's value. */
const PARTS = /("(?:[^"\\]|\\.)*")|([^\s,:{}"]+):|([{}])|([\w.-]+)/g;

/**
 * What the options set in one extension, whether they are spelt `(a).b.c = 1`, `(a).b = { c: 1 }` or
 * `(a) = { b { c: 1 } }`. The extension is given by its full name. A built-in option, such as `features`, is read
 * in the same way.
 */
export function readOptionSettings(options: readonly OptionNode[], extension: string): OptionSetting[] {
  return options.flatMap((option) => {
    const [, custom, builtIn, path = ""] = /^(?:\(\.?([^)]+)\)|(\w+))\.?(.*)$/.exec(option.name) ?? [];
    return (custom ?? builtIn) === extension ? flatten(option, path) : [];
  });
}

function flatten(option: OptionNode, start: string): OptionSetting[] {
  const settings: OptionSetting[] = [];
  const open: { readonly path: string }[] = [];
  let path = start;
  for (const [, quoted, key, brace, word = ""] of option.value.matchAll(PARTS)) {
    if (key) path = [open.at(-1)?.path, key].filter(Boolean).join(".");
    else if (brace === "{") open.push({ path });
    else if (brace) path = open.pop()?.path ?? start;
    else settings.push({ path, value: quoted ? JSON.parse(quoted) : word, option, group: open.at(-1) ?? option });
  }
  return settings;
}
