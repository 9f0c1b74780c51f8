import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import { quoteJson } from "../../../text/json-print.js";
import { arrayItems, type JsonNode } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import { DEPENDENCY_KEYWORDS } from "../schema/semantics/keywords.js";
import { equalityKey, kindsNamedBy, type ValueKind } from "./conjunction.js";
import type { UnmetConstraint } from "./constraint.js";

type Wording = Pick<ConsumerProblem, "reason" | "readerFix" | "writerFix">;

/** Says what a consumer requires and the writer does not guarantee. `own` is the writer's value of the same keyword. */
export function describeConstraint(
  constraint: UnmetConstraint,
  own: JsonNode | undefined,
  writerName: string,
): Wording {
  const wording = describeKeyword(constraint, own, writerName);
  return constraint.within === "if" ? { ...wording, reason: `under a condition, ${wording.reason}` } : wording;
}

function describeKeyword(constraint: UnmetConstraint, own: JsonNode | undefined, writerName: string): Wording {
  const { keyword, node, writer, path } = constraint;
  const value = quoteJson(node);
  if (keyword === "required") {
    return {
      reason: `it requires the property, which ${writerName} may leave out`,
      readerFix: `take ${value} out of "required"`,
      writerFix: `require ${value}`,
    };
  }
  if (keyword === "false") {
    return {
      reason: `it forbids the ${path.endsWith("]") ? "item" : "property"}, which ${writerName} can write`,
      readerFix: `allow ${path}`,
      writerFix: `do not write ${path}`,
    };
  }
  if (keyword === "oneOf" && node.kind !== "array") {
    return {
      reason: `${writerName} can write a value that fits two branches of its oneOf`,
      readerFix: "use anyOf in place of oneOf",
      writerFix: "write only values that fit one branch",
    };
  }
  if (DEPENDENCY_KEYWORDS.some((each) => each === keyword)) {
    return {
      reason: `it has a dependency on ${value}, which ${writerName} may leave out`,
      readerFix: "drop the dependency",
      writerFix: "add the same dependency",
    };
  }

  const refused = listRefused(constraint);
  if (refused.length > 0) {
    return {
      reason: `its ${keyword} is ${value}, and ${writerName} can write ${joinList(refused, "or")}`,
      readerFix: `allow ${joinList(refused)}`,
      writerFix: `do not write ${joinList(refused, "or")}`,
    };
  }
  const isCombinator = keyword === "anyOf" || keyword === "oneOf";
  const written = own ? `has ${keyword} ${quoteJson(own)}` : writer.values() ? "lists other values" : "does not";
  const remark = constraint.isAnnotation ? " (an annotation in its draft, which only some consumers check)" : "";
  return {
    reason: isCombinator
      ? `${writerName} can write a value that fits no branch of its ${keyword}`
      : `it asks for ${keyword} ${value}${remark}, and ${writerName} ${written}`,
    readerFix: isCombinator
      ? "add a branch for such values"
      : own
        ? `use ${keyword} ${quoteJson(own)}`
        : `drop ${keyword}`,
    writerFix: isCombinator ? "write only values that fit a branch" : `use ${keyword} ${value}`,
  };
}

const KIND_NAMES: Record<ValueKind, string> = {
  null: "null",
  boolean: "booleans",
  integer: "integers",
  fraction: "fractions",
  string: "strings",
  array: "arrays",
  object: "objects",
};

/** The writer's kinds of value that a `type` refuses, or its listed values that an `enum` or a `const` does. */
function listRefused({ keyword, node, writer }: UnmetConstraint): string[] {
  if (keyword === "type") {
    return writer.kinds().flatMap((kind) => (kindsNamedBy(node).includes(kind) ? [] : KIND_NAMES[kind]));
  }
  if (keyword !== "enum" && keyword !== "const") return [];
  const allowed = new Set((keyword === "const" ? [node] : arrayItems(node)).map(equalityKey));
  return (writer.values() ?? []).filter((value) => !allowed.has(equalityKey(value))).map(quoteJson);
}
