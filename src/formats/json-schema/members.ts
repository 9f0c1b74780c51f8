import { childPath } from "../../compat/outline.js";
import { REMAINDERS, remainderChange } from "./container-rules.js";
import { type Container, coversOf } from "./content-model.js";
import type { Pair, Subschema } from "./model.js";

/** Two subschemas that must pass for their containers to pass. */
export interface MemberPair extends Pair {
  /** The registry adds this code when a member is held against the schema for unlisted ones, and fails. */
  readonly uncovered?: string;
}

export function* memberPairs({ reader, writer, path }: Pair<Container>): Iterable<MemberPair> {
  const noun = reader.kind === "object" ? "PROPERTY" : "ITEM";
  const uncovered = (event: string): string => `${noun}_${event}_NOT_COVERED_BY_PARTIALLY_OPEN_CONTENT_MODEL`;
  const [readers, writers] = [listedIn(reader), listedIn(writer)];

  for (const [name, member] of readers) {
    const former = writers.get(name);
    const place = { reader: member.node, path: childPath(path, name) };
    if (former) yield { ...place, writer: former.node };
    else
      for (const cover of coversOf(writer, name)) yield { ...place, writer: cover.node, uncovered: uncovered("ADDED") };
  }
  for (const [name, former] of writers) {
    if (readers.has(name)) continue;
    const place = { writer: former.node, path: childPath(path, name), uncovered: uncovered("REMOVED") };
    for (const cover of coversOf(reader, name)) yield { ...place, reader: cover.node };
  }

  const restPath = childPath(path, reader.kind === "object" ? "*" : "[]");
  for (const which of REMAINDERS) {
    const [rest, former] = [reader[which], writer[which]];
    if (rest && remainderChange(which, rest, former) === "COMPARE") yield* pairOf(rest, former, restPath);
  }
  if (reader.kind === "array" && writer.kind === "array") yield* pairOf(reader.allItems, writer.allItems, restPath);
  if (reader.kind === "object" && writer.kind === "object") {
    for (const [trigger, schema] of reader.dependentSchemas) {
      yield* pairOf(schema, writer.dependentSchemas.get(trigger), path);
    }
  }
}

function listedIn(node: Container): ReadonlyMap<string, Subschema> {
  return node.kind === "object" ? node.properties : new Map(node.tuple.map((item, index) => [`[${index}]`, item]));
}

function pairOf(reader: Subschema | undefined, writer: Subschema | undefined, path: string): MemberPair[] {
  return reader && writer ? [{ reader: reader.node, writer: writer.node, path }] : [];
}
