import { createRequire } from "node:module";
import { createContext, Script } from "node:vm";
import type { RE2JS } from "re2js";
import { once } from "../../../text/collections.js";
import { asRegExp } from "./java-pattern.js";

/** re2js is large and few patterns need it, so it is loaded on first use. */
const re2 = once((): typeof RE2JS => createRequire(import.meta.url)("re2js").RE2JS);

/** `undefined` for what RE2 cannot run: it has no lookaround and no backreference. */
export function compileWithRe2(pattern: string, flags = ""): RE2JS | undefined {
  const engine = re2();
  try {
    return engine.compile((flags && `(?${flags})`) + engine.translateRegExp(pattern));
  } catch {
    return undefined;
  }
}

/** `undefined` where the pattern took too long. */
export type Matcher = (text: string) => boolean | undefined;

/** A schema's pattern as a validator runs it. `undefined` if it uses syntax that only Java can run. */
export function compilePattern(pattern: string): Matcher | undefined {
  let expression: RegExp | undefined;
  try {
    expression = new RegExp(pattern, "u");
  } catch {
    expression = asRegExp(pattern);
  }
  return expression && createMatcher(expression);
}

const MAX_PLAIN_QUANTIFIERS = 3;
const MAX_UNTIMED_STEPS = 1e9;
const TIMEOUT_MS = 1000;

/**
 * JavaScript's engine backtracks, so a pattern can take exponential time. Simple patterns run on it directly. The others
 * run on RE2, or with a timeout where RE2 lacks their syntax.
 */
export function createMatcher(expression: RegExp): Matcher {
  const { source, flags } = expression;
  const skeleton = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\(\?/gs, "x");
  const choices = skeleton.match(/[*+?]|\{\d*,|\|[^|]*\)/g) ?? [];
  if (!/\)[*+{]/.test(skeleton) && choices.length <= MAX_PLAIN_QUANTIFIERS) {
    // Each choice, and the choice of where to start, can multiply the steps by the length of the text.
    const longestUntimed = MAX_UNTIMED_STEPS ** (1 / (choices.length + 1));
    const onLongText = once(() => withTimeout(expression));
    return (text) => (text.length <= longestUntimed ? expression.test(text) : onLongText()(text));
  }
  const program = compileWithRe2(source, flags.replace("u", ""));
  return program ? (text) => program.matcher(text).find() : withTimeout(expression);
}

function withTimeout(expression: RegExp): Matcher {
  const [script, context] = [new Script("expression.test(text)"), createContext({ expression, text: "" })];
  return (text) => {
    try {
      return script.runInContext(Object.assign(context, { text }), { timeout: TIMEOUT_MS });
    } catch {
      return undefined;
    }
  };
}
