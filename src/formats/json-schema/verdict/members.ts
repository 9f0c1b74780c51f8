import { childPath } from "../../../compat/outline.js";
import type { ChildSchema, Pair } from "../schema/model.js";
import { classifyUnlistedChange, UNLISTED_KEYWORDS } from "./container-rules.js";
import { type Container, schemasForUnlisted } from "./content-model.js";

/** Two subschemas that must pass for their containers to pass. */
export interface MemberPair extends Pair {
  /** The registry adds this code when a listed member fails against the other side's schema for unlisted members. */
  readonly notCoveredCode?: string;
}

export function* memberPairs({ reader, writer, path }: Pair<Container>): Iterable<MemberPair> {
  const noun = reader.kind === "object" ? "PROPERTY" : "ITEM";
  const codeFor = (event: string): string => `${noun}_${event}_NOT_COVERED_BY_PARTIALLY_OPEN_CONTENT_MODEL`;
  const [readers, writers] = [listedMembers(reader), listedMembers(writer)];

  for (const [name, member] of readers) {
    const former = writers.get(name);
    const place = { reader: member.node, path: childPath(path, name) };
    if (former) yield { ...place, writer: former.node };
    else
      for (const cover of schemasForUnlisted(writer, name))
        yield { ...place, writer: cover.node, notCoveredCode: codeFor("ADDED") };
  }
  for (const [name, former] of writers) {
    if (readers.has(name)) continue;
    const place = { writer: former.node, path: childPath(path, name), notCoveredCode: codeFor("REMOVED") };
    for (const cover of schemasForUnlisted(reader, name)) yield { ...place, reader: cover.node };
  }

  const restPath = childPath(path, reader.kind === "object" ? "*" : "[]");
  for (const which of UNLISTED_KEYWORDS) {
    const [rest, former] = [reader[which], writer[which]];
    if (rest && classifyUnlistedChange(which, rest, former) === "COMPARE") yield* pairIfBoth(rest, former, restPath);
  }
  if (reader.kind === "array" && writer.kind === "array") yield* pairIfBoth(reader.allItems, writer.allItems, restPath);
  if (reader.kind === "object" && writer.kind === "object") {
    for (const [trigger, schema] of reader.dependentSchemas) {
      yield* pairIfBoth(schema, writer.dependentSchemas.get(trigger), path);
    }
  }
}

function listedMembers(node: Container): ReadonlyMap<string, ChildSchema> {
  return node.kind === "object" ? node.properties : new Map(node.tuple.map((item, index) => [`[${index}]`, item]));
}

function pairIfBoth(reader: ChildSchema | undefined, writer: ChildSchema | undefined, path: string): MemberPair[] {
  return reader && writer ? [{ reader: reader.node, writer: writer.node, path }] : [];
}
