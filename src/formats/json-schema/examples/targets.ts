import { type Anchor, anchorSpan } from "../../../compat/diagnostic.js";
import { arrayItems, asString, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { contains } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { NormalForm } from "../schema/semantics/normal-form.js";
import { typesNamedBy } from "../schema/semantics/normal-keywords.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import type { Subschema } from "../schema/semantics/subschema.js";

/** What an anchor points at. */
export interface Target {
  readonly schema: NormalSchema;
  /** Whether this side lacks what the finding is about, so that the anchor is its parent. */
  readonly isMissing: boolean;
  /** Set where the anchor is one keyword of the schema, or one entry of that keyword. */
  readonly keyword?: string;
  /** What that keyword or entry requires. */
  readonly constraint?: NormalSchema;
}

/** Keywords that make one constraint together. */
const KEYWORD_GROUPS = [
  ["if", "then", "else"],
  ["contains", "minContains", "maxContains"],
];

/** Finds the subschemas that the anchors of findings point into. */
export class Targets {
  private readonly index: SpanIndex<Subschema>;

  constructor(private readonly form: NormalForm) {
    this.index = new SpanIndex([...form.schemas.keys()].map((item) => ({ span: memberSpan(item.json), item })));
  }

  /** The narrowest subschema around an anchor, then each wider one. */
  around(anchor: Anchor): Target[] {
    const span = anchorSpan(anchor);
    const holdsAnchor = (node: JsonNode): boolean => contains(memberSpan(node), span);
    return this.index.around(span).map(({ item: subschema }) => {
      const target = { schema: this.form.schemas.get(subschema) ?? {}, isMissing: "missingFrom" in anchor };
      const [keyword, value] = [...objectMembers(subschema.json)].find(([, each]) => holdsAnchor(each)) ?? [];
      if (!keyword || !value) return target;
      const entry = [...arrayItems(value), ...objectMembers(value).values()].find(holdsAnchor);
      return { ...target, keyword, constraint: this.isolateConstraint(subschema, keyword, entry) };
    });
  }

  private isolateConstraint(subschema: Subschema, keyword: string, entry: JsonNode | undefined): NormalSchema {
    // The registry compares some keywords that are not in force, and those require nothing.
    if (Object.keys(this.form.ofKeyword(subschema, keyword)).length === 0) return {};
    const group = KEYWORD_GROUPS.find((keywords) => keywords.includes(keyword)) ?? [keyword];
    const whole: NormalSchema = Object.assign({}, ...group.map((each) => this.form.ofKeyword(subschema, each)));
    if (entry && keyword === "type") return { type: typesNamedBy(entry) };
    if (entry && keyword === "required") return { required: [asString(entry) ?? ""] };
    if (!entry || !whole.dependentRequired) return whole;
    const lists = objectMembers(subschema.get(keyword));
    const own = Object.entries(whole.dependentRequired).filter(([trigger]) => lists.get(trigger) === entry);
    return own.length > 0 ? { dependentRequired: Object.fromEntries(own) } : whole;
  }
}
