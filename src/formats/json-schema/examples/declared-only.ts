import { getOrCompute, once } from "../../../text/collections.js";
import { Conjunction } from "../risks/conjunction.js";
import { declaredProperties, isMap } from "../risks/written-properties.js";
import type { JsonSchema } from "../schema/build.js";
import type { NormalSchema } from "../schema/semantics/normal-schema.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { ANYTHING } from "./constraints.js";

/** A schema for the messages whose objects have only properties that the writer declares. It is built as it is read. */
export function declaredOnly({ unit }: JsonSchema): NormalSchema {
  const known = new Map<string, NormalSchema>();
  const refer = (values: Conjunction): NormalSchema =>
    getOrCompute(known, values.key, () => ({ target: once(() => restrict(values.withoutNull())) }));

  function restrict(values: Conjunction): NormalSchema {
    if (values.subschemas.length === 0) return ANYTHING;
    const declared = declaredProperties(values);
    const names = declared.names();
    // Where branches declare one name in several ways, any of them may be meant, so its value is left free.
    const members = names.flatMap((name) => {
      const [only, ...others] = declared.named(name);
      return only && others.length === 0 ? [[name, refer(only)] as const] : [];
    });
    const isTuple = values.subschemas.some((each) => each.tuple().length > 0);
    return {
      properties: Object.fromEntries(members),
      ...(!isMap(declared) && { propertyNames: { enum: names } }),
      ...(!isTuple && { items: refer(values.item(0)) }),
    };
  }
  return refer(new Conjunction([Subschema.root(unit)]));
}
