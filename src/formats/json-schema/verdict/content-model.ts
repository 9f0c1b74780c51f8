import { getOrCompute } from "../../../text/collections.js";
import { LimitError } from "../../../text/text-error.js";
import { asRegExp } from "../schema/java-pattern.js";
import { type ArrayNode, acceptsAll, type ChildSchema, type ObjectNode } from "../schema/model.js";
import { createMatcher, type Matcher } from "../schema/regex.js";

export type Container = ObjectNode | ArrayNode;

/** Whether an object or an array allows any value for the members that it does not list. */
export function isOpen(node: Container): boolean {
  if (node.kind === "object" && node.patternProperties.size > 0) return false;
  return !node.additional && (!node.unevaluated || acceptsAll(node.unevaluated.node));
}

/** The schemas that apply to a member which is not listed. Where several patterns match, the registry picks one. */
export function schemasForUnlisted(node: Container, name?: string): ChildSchema[] {
  const patterns = node.kind === "object" && name !== undefined ? [...node.patternProperties] : [];
  const matching = patterns.filter(([pattern, subschema]) => matches(pattern, subschema, name ?? ""));
  if (matching.length > 0) return matching.map(([, subschema]) => subschema);

  const { additional, unevaluated } = node;
  const fallback = additional ?? (unevaluated && !acceptsAll(unevaluated.node) ? unevaluated : undefined);
  return fallback && fallback.node.kind !== "false" ? [fallback] : [];
}

const matchers = new WeakMap<ChildSchema, Matcher>();

function matches(pattern: string, subschema: ChildSchema, name: string): boolean {
  const { span } = subschema;
  const matcher = getOrCompute(matchers, subschema, () => {
    const expression = asRegExp(pattern);
    if (expression) return createMatcher(expression);
    throw new LimitError("This pattern uses syntax that only Java can run.", span, "Write it as ECMA 262 allows.");
  });
  const isMatch = matcher(name);
  if (isMatch !== undefined) return isMatch;
  throw new LimitError("This pattern takes over a second on one name.", span, "Write it without nested repetition.");
}
