import { type Anchor, spanOf } from "../../../compat/finding.js";
import { itemsOf, type JsonNode, memberSpan, membersOf, stringOf } from "../../../text/json-tree.js";
import { contains } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { Shape } from "./shape.js";
import { type Translation, typesIn } from "./translate.js";

/** What an anchor points at. */
export interface Target {
  readonly shape: Shape;
  readonly isMissing: boolean;
  /** Set where the anchor is one keyword of the shape, or one entry of that keyword. */
  readonly keyword?: string;
  /** What that keyword or entry asks for. */
  readonly part?: Shape;
}

/** Keywords that mean something only beside others, and those others. */
const COMPANIONS: readonly (readonly [keywords: RegExp, companions: readonly string[]])[] = [
  [/^(if|then|else)$/, ["if", "then", "else"]],
  [/^(minC|maxC|c)ontains$/, ["contains", "minContains", "maxContains"]],
];

export class Targets {
  private readonly index: SpanIndex<JsonNode>;

  constructor(private readonly translation: Translation) {
    this.index = new SpanIndex([...translation.shapes.keys()].map((item) => ({ span: memberSpan(item), item })));
  }

  /** The narrowest subschema around an anchor, then each wider one. */
  around(anchor: Anchor): Target[] {
    const span = spanOf(anchor);
    return this.index.around(span).map(({ item: node }) => {
      const target = { shape: this.translation.shapes.get(node) ?? {}, isMissing: "missingFrom" in anchor };
      const [keyword, value] = [...membersOf(node)].find(([, each]) => contains(memberSpan(each), span)) ?? [];
      if (!keyword || !value) return target;
      const entry = [...itemsOf(value), ...membersOf(value).values()].find((each) => contains(memberSpan(each), span));
      return { ...target, keyword, part: this.partOf(node, keyword, entry) };
    });
  }

  private partOf(node: JsonNode, keyword: string, entry: JsonNode | undefined): Shape {
    // The registry compares some keywords that the schema's draft does not have.
    if (Object.keys(this.translation.partOf(node, keyword)).length === 0) return {};
    const keywords = COMPANIONS.find(([pattern]) => pattern.test(keyword))?.[1] ?? [keyword];
    const part: Shape = Object.assign({}, ...keywords.map((each) => this.translation.partOf(node, each)));
    if (entry && keyword === "type") return { type: typesIn(entry) };
    if (entry && keyword === "required") return { required: [stringOf(entry) ?? ""] };
    if (!entry || !part.dependentRequired) return part;
    const lists = membersOf(membersOf(node).get(keyword));
    const own = Object.entries(part.dependentRequired).filter(([trigger]) => lists.get(trigger) === entry);
    return own.length > 0 ? { dependentRequired: Object.fromEntries(own) } : part;
  }
}
