import type { JsonNode } from "../../../text/json-tree.js";
import { followRef, type Node, type ObjectNode } from "../schema/model.js";
import { Conjunctions, listConjuncts, type ObjectTests } from "./conjunctions.js";

export interface OpenObject {
  readonly node: ObjectNode;
  /** Other parts of an `allOf` list properties of the same value, so closing this part would forbid those. */
  readonly isSplit: boolean;
  /** The open objects inside it. */
  readonly inner: ObjectNode[];
}

interface Visit {
  readonly node: Node;
  /** The outermost open object around this value. */
  readonly within: OpenObject | undefined;
  /** Set for a branch of a value that has properties of its own: the branch only narrows that value. */
  readonly isNarrowing?: boolean;
}

/**
 * The outermost open objects among those that the registry compares, so that a schema which is open throughout gets one
 * finding. An object that lists no property is a map, and is meant to be open.
 */
export function findOpenObjects(root: Node, tests: ObjectTests): OpenObject[] {
  const conjunctions = new Conjunctions(tests);
  const found: OpenObject[] = [];
  const [visited, entered] = [new Set<Node>(), new Set<Node>()];
  // A subschema has one node where it stands and another as the target of a `$ref`. They share their `properties`.
  const reported = new Set<JsonNode | undefined>();
  const queue: Visit[] = [{ node: root, within: undefined }];
  for (const visit of queue) {
    const start = followRef(visit.node);
    if (visited.has(start)) continue;
    visited.add(start);
    const { canGrow, listing } = conjunctions.get(start);
    const node = visit.isNarrowing || canGrow ? undefined : listing.find(tests.isInFile);

    let { within } = visit;
    if (node && !reported.has(node.keywords.get("properties"))) {
      reported.add(node.keywords.get("properties"));
      within?.inner.push(node);
      within ??= { node, isSplit: listing.length > 1, inner: [] };
      if (within.node === node) found.push(within);
    }
    const isNarrowing = visit.isNarrowing || canGrow || listing.length > 0;
    const parts = [start];
    for (const part of parts) {
      if (entered.has(part)) continue;
      entered.add(part);
      for (const conjunct of listConjuncts(part)) parts.push(conjunct);
      for (const branch of listBranches(part)) queue.push({ node: branch, within, isNarrowing });
      for (const member of listMembers(part)) queue.push({ node: member, within });
    }
  }
  return found;
}

function listBranches(node: Node): readonly Node[] {
  return node.kind === "combined" && node.operator !== "allOf" ? node.members : [];
}

/** The registry never compares the schemas in `patternProperties`. */
function listMembers(node: Node): Node[] {
  if (node.kind !== "object" && node.kind !== "array") return [];
  const listed = node.kind === "object" ? [...node.properties.values()] : [node.allItems, ...node.tuple];
  return [...listed, node.additional].flatMap((child) => child?.node ?? []);
}
