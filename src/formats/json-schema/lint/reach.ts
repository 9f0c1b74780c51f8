import type { Unit } from "../../../compat/format.js";
import { getOrCompute, once } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { JsonSchemaDocument } from "../schema/document.js";
import { type Child, findTarget, listChildren } from "./places.js";

type Test = (schema: JsonNode) => boolean;

/**
 * Widens a test on one subschema to all that it leads to, through references and the chosen children. Many properties
 * can lead to one large definition, so the answers are spread backwards from it, once for all of them.
 */
export function indexReach(
  starts: readonly JsonNode[],
  unit: Unit<JsonSchemaDocument>,
  enters: (child: Child) => boolean,
): (test: Test) => Test {
  const sources = once(() => {
    const byTarget = new Map(starts.map((json): [JsonNode, JsonNode[]] => [json, []]));
    for (const schema of byTarget.keys()) {
      const children = listChildren(schema).filter(enters);
      for (const target of [findTarget(schema, unit), ...children.map(({ json }) => json)]) {
        if (target) getOrCompute(byTarget, target, () => []).push(schema);
      }
    }
    return byTarget;
  });
  return (test) => {
    const passing = once(() => {
      const found = new Set([...sources().keys()].filter(test));
      for (const schema of found) for (const source of sources().get(schema) ?? []) found.add(source);
      return found;
    });
    return (schema) => passing().has(schema);
  };
}
