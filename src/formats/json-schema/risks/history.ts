import type { HistoryRisk, SchemaHistory } from "../../../compat/format.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import { type ComparisonRule, inDirection, type RuleContext, toReaderWriter } from "../../../compat/rule.js";
import { memberSpan } from "../../../text/json-tree.js";
import type { JsonSchema } from "../schema/build.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { Conjunction } from "./conjunction.js";
import { findUnmetConstraints } from "./search.js";
import { CleanPairs } from "./shared-results.js";

/** A rule that looks further back than the previous version. It reads `history.older` only if it must: that is slow. */
interface HistoryRule extends ComparisonRule {
  check(
    history: SchemaHistory<JsonSchema>,
    context: RuleContext,
  ): Iterable<Omit<HistoryRisk<JsonSchema>, "rule" | "registryCodes">>;
}

export function risksInHistory(history: SchemaHistory<JsonSchema>, context: RuleContext): HistoryRisk<JsonSchema>[] {
  return historyRules.flatMap((rule) =>
    [...rule.check(history, context)].map((risk) => ({ rule, registryCodes: [], ...risk })),
  );
}

const withBay = (type: string): string => `{ "type": "object", "properties": { "bay": { "type": "${type}" } } }`;

const propertyReturned: HistoryRule = {
  id: "json/property-returned",
  severity: "risky",
  summary: "A new property has the name of one that an older version had, with a schema that refuses its values.",
  example: {
    writer: withBay("integer"),
    between: `{ "type": "object" }`,
    reader: withBay("string"),
    policy: "LENIENT",
  },
  *check({ after, before, older }, context) {
    // Each is compared only with the most recent property of its name.
    const pending = findNewProperties(after, before, context);
    if (pending.size === 0) return;
    const effect = inDirection(
      context,
      "new consumers can reject messages",
      "new messages can be rejected by consumers",
    );

    for (const version of older) {
      for (const { schema, former, path } of pairProperties(after, version)) {
        if (!former || !pending.delete(schema)) continue;
        const { reader, writer } = toReaderWriter(context, former, schema);
        if (findUnmetConstraints(reader, writer, { ...context, policy: "LENIENT" }, path).length === 0) continue;
        yield {
          reader: memberSpan(reader.json),
          writer: memberSpan(writer.json),
          path,
          message: `${path} is back, with another schema than an older version gave it, so ${effect} of that time.`,
          fix: "Give the new property a name that was never used.",
          version,
        };
      }
      if (pending.size === 0) return;
    }
  },
};

export const historyRules = [propertyReturned];

function findNewProperties(after: JsonSchema, before: JsonSchema, { exhaustive }: RuleContext): Set<Subschema> {
  const clean = exhaustive ? undefined : new CleanPairs("no new property");
  const found = [...pairProperties(after, before, clean)].filter(({ former }) => !former);
  if (found.length === 0) clean?.share();
  return new Set(found.map(({ schema }) => schema));
}

interface PropertyPair {
  readonly schema: Subschema;
  /** The property at the same path in the earlier version. */
  readonly former: Subschema | undefined;
  readonly path: string;
  readonly name: string;
  /** The object at the same path in the earlier version. */
  readonly formerOwner: Conjunction;
}

/** The properties of `after`, in every object that the earlier version has at the same path and `clean` lacks. */
export function* pairProperties(after: JsonSchema, earlier: JsonSchema, clean?: CleanPairs): Iterable<PropertyPair> {
  const rootOf = ({ unit }: JsonSchema): Conjunction => new Conjunction([Subschema.root(unit)]);
  const queue = [{ current: rootOf(after), old: rootOf(earlier), path: ROOT_PATH }];
  const visited = new Set<string>();
  for (const entry of queue) {
    if (clean?.canSkip(entry.current.subschemas, entry.old.subschemas)) continue;
    clean?.add(entry.current.subschemas, entry.old.subschemas);
    const [current, old] = [entry.current.withoutNull(), entry.old.withoutNull()];
    const key = `${current.memberKey()} ${old.memberKey()}`;
    if (current.subschemas.length === 0 || old.subschemas.length === 0 || visited.has(key)) continue;
    visited.add(key);
    for (const [name, schema] of current.subschemas.flatMap((subschema) => subschema.entries("properties"))) {
      const former = old.subschemas.map((subschema) => subschema.entry("properties", name)).find(Boolean);
      const path = childPath(entry.path, name);
      yield { schema, former, path, name, formerOwner: old };
      if (former) queue.push({ current: new Conjunction([schema]), old: new Conjunction([former]), path });
    }
    // The index Infinity is past every tuple.
    queue.push({ current: current.item(Infinity), old: old.item(Infinity), path: childPath(entry.path, "[]") });
  }
}
