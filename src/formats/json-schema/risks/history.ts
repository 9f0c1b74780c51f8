import type { Recollection, Timeline } from "../../../compat/format.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import { asSides, type ComparisonRule, inDirection, type RuleContext } from "../../../compat/rule.js";
import { memberSpan } from "../../../text/json-tree.js";
import type { JsonSchema } from "../build.js";
import { demandsOf } from "./demands.js";
import { Layer } from "./layer.js";
import { Shape } from "./shape.js";

const bay = (type: string): string => `{ "type": "object", "properties": { "bay": { "type": "${type}" } } }`;

const propertyReturned: ComparisonRule = {
  id: "json/property-returned",
  severity: "risky",
  summary: "A new property has the name of one that an older version had, with a schema that refuses its values.",
  example: { writer: bay("integer"), between: `{ "type": "object" }`, reader: bay("string"), policy: "LENIENT" },
};

export const historyRules = [propertyReturned];

export function risksInHistory(timeline: Timeline<JsonSchema>, context: RuleContext): Recollection<JsonSchema>[] {
  const { after, before, older } = timeline;
  const open = new Set([...propertiesOf(after, before)].flatMap(({ schema, former }) => (former ? [] : schema)));
  if (open.size === 0) return [];

  const found: Recollection<JsonSchema>[] = [];
  for (const version of older) {
    for (const { schema, former, path } of propertiesOf(after, version)) {
      if (!former || !open.delete(schema)) continue;
      const { reader, writer } = asSides(context, former, schema);
      if (demandsOf(reader, writer, "LENIENT").every(({ isInert }) => isInert)) continue;
      const effect = inDirection(
        context,
        "new consumers can reject messages",
        "new messages can be rejected by consumers",
      );
      found.push({
        rule: propertyReturned,
        registryCodes: [],
        reader: memberSpan(reader.json),
        writer: memberSpan(writer.json),
        path,
        message: `${path} is back, with another schema than an older version gave it, so ${effect} of that time.`,
        fix: "Give the new property a name that was never used.",
        version,
      });
    }
    if (open.size === 0) break;
  }
  return found;
}

interface Property {
  readonly schema: Layer;
  readonly former: Layer | undefined;
  readonly path: string;
}

/** The candidate's properties, as far as the same names lead to them in an earlier version. */
function* propertiesOf(after: JsonSchema, earlier: JsonSchema): Iterable<Property> {
  const rootOf = ({ unit }: JsonSchema): Shape => new Shape([Layer.rootOf(unit)]);
  const queue = [{ current: rootOf(after), old: rootOf(earlier), path: ROOT_PATH }];
  const visited = new Set<string>();
  for (const entry of queue) {
    const [current, old] = [entry.current.withoutNull(), entry.old.withoutNull()];
    const key = `${current.key} ${old.key}`;
    if (current.layers.length === 0 || old.layers.length === 0 || visited.has(key)) continue;
    visited.add(key);
    for (const [name, schema] of current.layers.flatMap((layer) => layer.map("properties"))) {
      const former = old.layers.map((layer) => layer.entry("properties", name)).find(Boolean);
      const path = childPath(entry.path, name);
      yield { schema, former, path };
      if (former) queue.push({ current: new Shape([schema]), old: new Shape([former]), path });
    }
    queue.push({ current: current.item(Infinity), old: old.item(Infinity), path: childPath(entry.path, "[]") });
  }
}
