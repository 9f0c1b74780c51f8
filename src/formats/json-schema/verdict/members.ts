import { childPath } from "../../../compat/outline.js";
import type { RuleContext } from "../../../compat/rule.js";
import type { ArrayNode, ChildSchema, Pair } from "../schema/model.js";
import { jsonQuirks } from "../schema/quirks.js";
import { classifyUnlistedChange, UNLISTED_KEYWORDS } from "./container-rules.js";
import { type Container, isOpen, isSpareItem, schemasForUnlisted, skipsAddedProperties } from "./content-model.js";

/** Two subschemas that must pass for their containers to pass. */
export interface MemberPair extends Pair {
  /** The registry adds this code when a listed member fails against the other side's schema for unlisted members. */
  readonly notCoveredCode?: string;
}

export function* memberPairs(pair: Pair<Container>, context: RuleContext): Iterable<MemberPair> {
  const { reader, writer, path } = pair;
  if (reader.kind === "array" && writer.kind === "array" && context.dialect.has(jsonQuirks.comparesUnlistedLoosely)) {
    return yield* looseItemPairs({ reader, writer, path }, context);
  }
  const noun = reader.kind === "object" ? "PROPERTY" : "ITEM";
  const codeFor = (event: string): string => `${noun}_${event}_NOT_COVERED_BY_PARTIALLY_OPEN_CONTENT_MODEL`;
  const [readers, writers] = [listedMembers(reader), listedMembers(writer)];
  const isObject = reader.kind === "object" && writer.kind === "object";
  const checksAdded = !isObject || !skipsAddedProperties({ reader, writer, path }, context);

  for (const [name, member] of readers) {
    const former = writers.get(name);
    const place = { reader: member.node, path: childPath(path, name) };
    if (former) yield { writer: former.node, ...place };
    else if (checksAdded)
      for (const cover of writtenCovers(writer, name, context))
        yield { writer: cover.node, notCoveredCode: codeFor("ADDED"), ...place };
  }
  for (const [name, former] of writers) {
    if (readers.has(name)) continue;
    const place = { writer: former.node, path: childPath(path, name), notCoveredCode: codeFor("REMOVED") };
    for (const cover of schemasForUnlisted(reader, context, name)) yield { reader: cover.node, ...place };
  }

  const restPath = childPath(path, reader.kind === "object" ? "*" : "[]");
  for (const which of UNLISTED_KEYWORDS) {
    const [rest, former] = [reader[which], writer[which]];
    if (classifyUnlistedChange(which, pair, context) === "COMPARE") yield* pairIfBoth(rest, former, restPath);
  }
  if (reader.kind === "array" && writer.kind === "array") yield* pairIfBoth(reader.allItems, writer.allItems, restPath);
  if (reader.kind === "object" && writer.kind === "object") {
    for (const [trigger, schema] of reader.dependentSchemas) {
      yield* pairIfBoth(schema, writer.dependentSchemas.get(trigger), path);
    }
  }
}

/** `additionalItems` is not looked into: an item that a tuple loses is compared with `true` in its place. */
function* looseItemPairs({ reader, writer, path }: Pair<ArrayNode>, context: RuleContext): Iterable<MemberPair> {
  yield* pairIfBoth(reader.allItems, writer.allItems, childPath(path, "[]"));
  for (const [index, { node }] of writer.tuple.entries()) {
    const place = { writer: node, path: childPath(path, `[${index}]`) };
    const item = reader.tuple[index];
    if (item) yield { ...place, reader: item.node };
    else if (!isOpen(reader) && isSpareItem(node, context))
      yield { ...place, reader: { kind: "true", span: reader.span } };
  }
}

/** A pattern with the schema `false` lets nothing be written, so there is nothing to compare. */
function writtenCovers(writer: Container, name: string, context: RuleContext): ChildSchema[] {
  return schemasForUnlisted(writer, context, name).filter(({ node }) => node.kind !== "false");
}

function listedMembers(node: Container): ReadonlyMap<string, ChildSchema> {
  return node.kind === "object" ? node.properties : new Map(node.tuple.map((item, index) => [`[${index}]`, item]));
}

function pairIfBoth(reader: ChildSchema | undefined, writer: ChildSchema | undefined, path: string): MemberPair[] {
  return reader && writer ? [{ reader: reader.node, writer: writer.node, path }] : [];
}
