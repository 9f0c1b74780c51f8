import { NoValue, type Site } from "../../shared/sample/site.js";
import { not, tightest } from "../examples/constraints.js";
import { tupleLength } from "../examples/containers.js";
import type { Json, NormalSchema } from "../schema/semantics/normal-schema.js";
import { isFalse, listMemberSchemas, type Members } from "./members.js";

/** A whole tuple, or else a few items, among them those that `contains` asks for. */
export function drawArray(schemas: readonly NormalSchema[], site: Site, generator: Members): Json[] {
  const { evaluator } = generator;
  const [least, most] = [Math.max(0, Math.ceil(tightest(schemas, "minItems"))), tightest(schemas, "maxItems")];
  const isUnique = schemas.some(({ uniqueItems }) => uniqueItems);
  const needs = schemas.flatMap(({ contains, minContains = 1, maxContains = Infinity }) =>
    contains ? { contains, missing: minContains, allowed: maxContains } : [],
  );
  const tuple = site.hasRoom ? Math.min(tupleLength(schemas), most) : 0;
  const count = tuple > 0 ? Math.max(tuple, least) : site.drawCount(least, most);

  const items: Json[] = [];
  while (items.length < count || (items.length < most && needs.some(({ missing }) => missing > 0))) {
    const index = items.length;
    const rules = [
      ...listMemberSchemas(schemas, index, evaluator),
      ...needs.filter(({ allowed }) => allowed < 1).map(({ contains }) => not(contains)),
      ...(isUnique ? [{ unlike: { enum: [...items] } }] : []),
    ];
    if (index >= least && rules.some(isFalse)) break;
    const draw = (wishes: readonly NormalSchema[]): Json | NoValue =>
      site.attempt(() => generator.draw([...rules, ...wishes], site.item(index)));
    const wish = needs.find(({ missing }) => missing > 0)?.contains;
    let item = draw(wish ? [wish] : []);
    // Within a tuple a wish can wait for a later place. Beyond it, every place is like this one.
    if (item instanceof NoValue && wish && index < tupleLength(schemas)) item = draw([]);
    if (item instanceof NoValue) {
      if (index < least || wish) throw item;
      break;
    }
    for (const need of needs) {
      if (!evaluator.fits(need.contains, item)) continue;
      need.missing--;
      need.allowed--;
    }
    items.push(item);
  }
  return items;
}
