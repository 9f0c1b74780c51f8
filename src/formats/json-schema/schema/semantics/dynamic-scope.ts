// Where a `$dynamicRef` or a `$recursiveRef` leads depends on the schema resources that a value has come through: the
// outermost one that declares the anchor wins. So one subschema can mean several things, and each is a `Scoped`.
import { SearchAborted } from "../../../../compat/example.js";
import { getOrCompute } from "../../../../text/collections.js";
import { asString } from "../../../../text/json-tree.js";
import { percentDecoded, splitFragment } from "../../../../text/uri.js";
import type { Keyword } from "./keywords.js";
import type { Subschema } from "./subschema.js";

/** For each name of a dynamic anchor, the outermost subschema that has declared it. */
type Anchors = ReadonlyMap<string, Subschema>;

interface Scope {
  readonly anchors: Anchors;
  readonly members: Map<Subschema, Scoped>;
}

/** Each resource with an anchor of its own can double the number of scopes. */
const MAX_SCOPES = 1000;

/** A subschema in one dynamic scope. The same subschema in the same scope is always the same object. */
export class Scoped {
  private constructor(
    readonly subschema: Subschema,
    private readonly scope: Scope,
    private readonly scopes: Map<string, Scope>,
  ) {}

  static root(subschema: Subschema): Scoped {
    return new Scoped(subschema, { anchors: new Map(), members: new Map() }, new Map()).enter(subschema);
  }

  /** A subschema that this one holds or refers to. */
  enter(inner: Subschema): Scoped {
    const added = [...inner.dynamicAnchors()].filter(([name]) => !this.scope.anchors.has(name));
    const anchors = added.map(([name, json]) => [name, inner.at(json)] as const);
    const scope = added.length === 0 ? this.scope : this.findScope(new Map([...this.scope.anchors, ...anchors]));
    return getOrCompute(scope.members, inner, () => new Scoped(inner, scope, this.scopes));
  }

  /** Where a reference really leads, given the `target` of its address. */
  follow(keyword: Keyword, target: Subschema): Scoped {
    const name = percentDecoded(splitFragment(asString(this.subschema.get(keyword)) ?? "")[1]);
    // Unless its address names a dynamic anchor, a dynamic reference is a plain one.
    const isDynamic = keyword !== "$ref" && target.dynamicAnchors().get(name) === target.json;
    return this.enter((isDynamic ? this.scope.anchors.get(name) : undefined) ?? target);
  }

  private findScope(anchors: Anchors): Scope {
    const key = JSON.stringify([...anchors].map(([name, { id }]) => `${id} ${name}`).sort());
    return getOrCompute(this.scopes, key, () => {
      if (this.scopes.size === MAX_SCOPES) {
        throw new SearchAborted(`its dynamic anchors combine in more than ${MAX_SCOPES} ways, which is the limit`);
      }
      return { anchors, members: new Map() };
    });
  }
}
