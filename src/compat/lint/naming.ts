import { getOrCompute, groupBy, highestScoring } from "../../text/collections.js";
import { didYouMean } from "../../text/suggest.js";
import { joinList } from "../../text/wording.js";
import type { Declaration, NamingStyle } from "../declaration.js";
import type { LintRule, LintViolation } from "../lint-rule.js";
import { spellingKey, splitWords } from "../renames/words.js";

interface Style {
  readonly shape: RegExp;
  join(words: readonly string[]): string;
}

const capitalise = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const STYLES: ReadonlyMap<string, Style> = new Map<NamingStyle, Style>([
  ["camelCase", { shape: /^[a-z][a-zA-Z\d]*$/, join: ([first, ...rest]) => first + rest.map(capitalise).join("") }],
  ["PascalCase", { shape: /^[A-Z][a-zA-Z\d]*$/, join: (words) => words.map(capitalise).join("") }],
  ["snake_case", { shape: /^[a-z][a-z\d]*(_[a-z\d]+)*$/, join: (words) => words.join("_") }],
  ["UPPER_SNAKE_CASE", { shape: /^[A-Z][A-Z\d]*(_[A-Z\d]+)*$/, join: (words) => words.join("_").toUpperCase() }],
  ["kebab-case", { shape: /^[a-z][a-z\d]*(-[a-z\d]+)*$/, join: (words) => words.join("-") }],
]);

export const naming: LintRule<readonly Declaration[]> = {
  id: "lint/naming",
  severity: "info",
  preset: "strict",
  summary:
    "A name breaks the config's pattern, or else the format's convention or the style of the schema's other names.",
  flawedSchema: `{ "type": "enum", "name": "Status", "doc": "Progress.", "symbols": ["UNKNOWN", "OPEN", "onHold"], "default": "UNKNOWN" }`,
  *check(declarations, context) {
    const named = declarations.filter(({ name }) => name !== "");
    for (const [kind, ofKind] of groupBy(named, (declaration) => declaration.kind)) {
      const patterns = context.naming[kind];
      if (patterns) yield* checkPatterns(ofKind, patterns);
      else for (const peers of groupBy(ofKind, findScope).values()) yield* checkStyle(peers);
    }
  },
};

/** Why a config's naming pattern cannot be used, or `undefined` if it can. */
export function findPatternFlaw(pattern: string): { readonly message: string; readonly fix: string } | undefined {
  if (STYLES.has(pattern)) return undefined;
  const fix = `Use one of ${joinList([...STYLES.keys()], "or")}, or a regular expression.`;
  // A misspelt style is a valid regular expression, which no name would match.
  const hint = /^[\w -]+$/.test(pattern) ? suggestStyle(pattern) : undefined;
  if (hint !== undefined) return { message: `There is no naming style ${pattern}.${hint}`, fix };
  try {
    new RegExp(pattern);
    return undefined;
  } catch {
    return { message: `${pattern} is neither a naming style nor a regular expression.`, fix };
  }
}

/** What other tools call the styles. The first match counts. */
const OTHER_NAMES: readonly (readonly [RegExp, NamingStyle])[] = [
  [/^(pascal|uppercamel)(case)?$/, "PascalCase"],
  [/^(lower)?camel(case)?$/, "camelCase"],
  [/^((upper|screaming)snake(case)?|(upper|constant)case)$/, "UPPER_SNAKE_CASE"],
  [/^(lower)?snake(case)?$/, "snake_case"],
  [/^kebab(case)?$/, "kebab-case"],
];

/** `undefined` if the text is not meant as a style, and empty if it is none of ours. */
function suggestStyle(text: string): string | undefined {
  const key = spellingKey(text);
  const [, style] = OTHER_NAMES.find(([other]) => other.test(key)) ?? [];
  if (style) return ` Did you mean ${style}?`;
  return didYouMean(text, STYLES.keys()) || (/.case$/.test(key) ? "" : undefined);
}

function* checkPatterns(peers: readonly Declaration[], patterns: readonly string[]): Iterable<LintViolation> {
  const shapes = new Map<string, RegExp>();
  const fits = (name: string, pattern: string): boolean =>
    getOrCompute(shapes, pattern, () => STYLES.get(pattern)?.shape ?? new RegExp(pattern)).test(name);
  for (const declaration of peers) {
    const broken = patterns.filter((pattern) => !fits(declaration.name, pattern));
    if (broken.length === 0) continue;
    const flaws = broken.map((pattern) => (STYLES.has(pattern) ? `is not in ${pattern}` : `does not match ${pattern}`));
    const better = broken
      .map((pattern) => respell(declaration.name, pattern))
      .find((name) => name && patterns.every((pattern) => fits(name, pattern)));
    yield violation(declaration, `${joinList(flaws)}, which the config requires`, better);
  }
}

/** Where names should agree. Symbols are often the codes of some standard, so each enum may have its own style. */
function findScope(declaration: Declaration): object {
  return declaration.kind === "symbols" ? declaration.owner : declaration.span.source;
}

/** Leaves alone the marks of `_id`, `$ref` and `@type`, and names like `http.method`, which follow other conventions. */
function* checkStyle(peers: readonly Declaration[]): Iterable<LintViolation> {
  const names = peers.flatMap((declaration) => {
    const [, mark = "", bare] = /^([_$@]*)([A-Za-z][\w-]*)$/.exec(declaration.name) ?? [];
    return bare ? { declaration, mark, bare } : [];
  });
  const prevailing = findPrevailingStyle(names.map(({ bare }) => bare));
  for (const { declaration, mark, bare } of names) {
    const style = declaration.usualStyle ?? prevailing;
    if (!style || STYLES.get(style)?.shape.test(bare)) continue;
    const reason = declaration.usualStyle ? "which is the format's convention" : "unlike the names around it";
    const better = respell(bare, style);
    yield violation(declaration, `is not in ${style}, ${reason}`, better && mark + better);
  }
}

/** The style that most names have. In a tie, the earliest name that tells the styles apart decides. */
function findPrevailingStyle(names: readonly string[]): string | undefined {
  const used = [...STYLES].filter(([, { shape }]) => names.some((name) => shape.test(name)));
  let leaders = highestScoring(used, ([, { shape }]) => names.filter((name) => shape.test(name)).length);
  for (const name of names) leaders = highestScoring(leaders, ([, { shape }]) => Number(shape.test(name)));
  return leaders[0]?.[0];
}

function respell(name: string, styleName: string): string | undefined {
  const style = STYLES.get(styleName);
  // Digits stay with the word before them, as in `sha256`.
  const words = splitWords(name)
    .join(" ")
    .replace(/ (?=\d)/g, "")
    .split(" ");
  const respelt = style?.join(words);
  return respelt && style?.shape.test(respelt) ? respelt : undefined;
}

function violation({ noun, path, span }: Declaration, flaw: string, better: string | undefined): LintViolation {
  const fix = `Rename it${better ? ` to ${better}` : ""}, unless it is in use already: a rename can break consumers.`;
  return { span, path, message: `The name of the ${noun} ${path} ${flaw}.`, fix };
}
