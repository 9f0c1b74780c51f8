import type { RuleContext } from "../../../compat/rule.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { Keyword } from "../schema/semantics/keywords.js";
import type { Subschema } from "../schema/semantics/subschema.js";
import type { Conjunction, ValueKind } from "./conjunction.js";
import type { Overlap, OverlapOptions } from "./overlap.js";

/** Something that the reader requires of a value, and that the writer does not guarantee. */
export interface UnmetConstraint extends Location {
  /** `false` stands for the schema `false`. */
  readonly keyword: Keyword | "false";
  /** The keyword's value, or the one item or entry of it that is unmet. */
  readonly node: JsonNode;
  readonly writer: Conjunction;
  /** Set for a `format` that the serializer does not check. Code that parses the value relies on it all the same. */
  readonly isAnnotation?: boolean;
}

/** Where in the reader the search is. */
export interface Location {
  readonly path: string;
  /** The outermost enclosing keyword whose contents the registry does not compare. */
  readonly within: UncomparedKeyword | undefined;
  /** Whether this is at or inside a keyword that the serializer ignores. */
  readonly isIgnored: boolean;
}

export type UncomparedKeyword = "propertyNames" | "patternProperties" | "contains" | "if";

export interface SearchOptions extends OverlapOptions, Pick<RuleContext, "policy" | "exhaustive" | "reportCutShort"> {
  /** Tests the values of an `enum` against a new pattern, for a registry that does not refuse that pattern itself. */
  readonly testsListedValues?: boolean;
}

/** One keyword of the reader to compare with the writer, and the search's services for doing so. */
export interface KeywordComparison
  extends Pick<SearchOptions, "policy" | "exhaustive" | "testsListedValues" | "writesOnlyDeclared"> {
  readonly reader: Subschema;
  readonly keyword: Keyword;
  readonly value: JsonNode;
  readonly writer: Conjunction;
  readonly overlap: Overlap;
  /** Reports the keyword as unmet, or only `node` within its value. `step` extends the path. */
  unmet(node?: JsonNode, step?: string): UnmetConstraint[];
  /** Searches a subschema of the reader. `step` extends the path. */
  compare(
    reader: Subschema | undefined,
    writer: Conjunction,
    where?: { step?: string; within?: UncomparedKeyword },
  ): readonly UnmetConstraint[];
  /** Charges work that neither `compare` nor `overlap` does to the search's limit. */
  countStep(): void;
  /** Reports that a limit keeps the keyword from being compared in full. `reason` names the limit. */
  cutShort(reason: string): void;
  areEqual(first: Subschema | undefined, second: Subschema | undefined): boolean;
}

/** Returns nothing if the writer implies the keyword. */
export type KeywordCheck = (comparison: KeywordComparison) => readonly UnmetConstraint[];

/** For a keyword that constrains only some kinds of value: a writer that has none of those kinds meets it. */
export function onlyFor(kinds: readonly ValueKind[], check: KeywordCheck): KeywordCheck {
  return (comparison) => (comparison.writer.kinds().some((kind) => kinds.includes(kind)) ? check(comparison) : []);
}
