import { createRequire } from "node:module";
import { createContext, Script } from "node:vm";
import type { RE2JS } from "re2js";
import { once } from "../../text/collections.js";

/** Most schemas have no pattern that needs it, and re2js is large. */
const re2 = once((): typeof RE2JS => createRequire(import.meta.url)("re2js").RE2JS);

/** `undefined` for what RE2 cannot run: it has no lookaround and no backreference. */
export function re2ProgramOf(pattern: string, flags = ""): RE2JS | undefined {
  const engine = re2();
  try {
    return engine.compile((flags && `(?${flags})`) + engine.translateRegExp(pattern));
  } catch {
    return undefined;
  }
}

/** `undefined` where the pattern took too long. */
export type Matcher = (text: string) => boolean | undefined;

const MOST_PLAIN_QUANTIFIERS = 3;
const MOST_UNTIMED_STEPS = 1e9;
const PATIENCE_MS = 1000;

/** JavaScript's engine backtracks, so a schema could stall it for years. It gets only the patterns that cannot. */
export function matcherOf(expression: RegExp): Matcher {
  const { source, flags } = expression;
  const skeleton = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\(\?/gs, "x");
  const choices = skeleton.match(/[*+?]|\{\d*,|\|[^|]*\)/g) ?? [];
  if (!/\)[*+{]/.test(skeleton) && choices.length <= MOST_PLAIN_QUANTIFIERS) {
    // Each choice, and the choice of where to start, can multiply the steps by the length of the text.
    const longestUntimed = MOST_UNTIMED_STEPS ** (1 / (choices.length + 1));
    const onLongText = once(() => timed(expression));
    return (text) => (text.length <= longestUntimed ? expression.test(text) : onLongText()(text));
  }
  const program = re2ProgramOf(source, flags.replace("u", ""));
  return program ? (text) => program.matcher(text).find() : timed(expression);
}

function timed(expression: RegExp): Matcher {
  const [script, context] = [new Script("expression.test(text)"), createContext({ expression, text: "" })];
  return (text) => {
    try {
      return script.runInContext(Object.assign(context, { text }), { timeout: PATIENCE_MS });
    } catch {
      return undefined;
    }
  };
}
