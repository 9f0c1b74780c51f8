import { remember } from "../../text/collections.js";
import { LimitError } from "../../text/text-error.js";
import { asRegExp } from "./java-pattern.js";
import { type Matcher, matcherOf } from "./matcher.js";
import { type ArrayNode, acceptsAll, type ObjectNode, type Subschema } from "./model.js";

export type Container = ObjectNode | ArrayNode;

/** Whether an object or an array takes anything beside the members that it lists. */
export function isOpen(node: Container): boolean {
  if (node.kind === "object" && node.patternProperties.size > 0) return false;
  return !node.additional && (!node.unevaluated || acceptsAll(node.unevaluated.node));
}

/** The schemas that govern a member which is not listed. Where several patterns match, the registry picks one. */
export function coversOf(node: Container, name?: string): Subschema[] {
  const patterns = node.kind === "object" && name !== undefined ? [...node.patternProperties] : [];
  const matching = patterns.filter(([pattern, subschema]) => matches(pattern, subschema, name ?? ""));
  if (matching.length > 0) return matching.map(([, subschema]) => subschema);

  const { additional, unevaluated } = node;
  const cover = additional ?? (unevaluated && !acceptsAll(unevaluated.node) ? unevaluated : undefined);
  return cover && cover.node.kind !== "false" ? [cover] : [];
}

const matchers = new WeakMap<Subschema, Matcher>();

function matches(pattern: string, subschema: Subschema, name: string): boolean {
  const { span } = subschema;
  const matcher = remember(matchers, subschema, () => {
    const expression = asRegExp(pattern);
    if (expression) return matcherOf(expression);
    throw new LimitError("This pattern uses syntax that only Java can run.", span, "Write it as ECMA 262 allows.");
  });
  const isMatch = matcher(name);
  if (isMatch !== undefined) return isMatch;
  throw new LimitError("This pattern takes over a second on one name.", span, "Write it without nested repetition.");
}
