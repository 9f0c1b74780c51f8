import type { JsonNode } from "../../../text/json-tree.js";
import { followRef, isAllOf, type Node, type ObjectNode } from "../schema/model.js";

export interface OpenObject {
  readonly node: ObjectNode;
  /** Other parts of an `allOf` list properties of the same value, so closing this part would forbid those. */
  readonly isSplit: boolean;
  /** The open objects inside it. */
  readonly inner: ObjectNode[];
}

export interface ObjectTests {
  isOpen(node: ObjectNode): boolean;
  isInFile(node: ObjectNode): boolean;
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
export function findOpenObjects(root: Node, { isOpen, isInFile }: ObjectTests): OpenObject[] {
  const found: OpenObject[] = [];
  const [visited, entered] = [new Set<Node>(), new Set<Node>()];
  // A subschema has one node where it stands and another as the target of a `$ref`. They share their `properties`.
  const reported = new Set<JsonNode | undefined>();
  const queue: Visit[] = [{ node: root, within: undefined }];
  for (const visit of queue) {
    const start = followRef(visit.node);
    if (visited.has(start)) continue;
    visited.add(start);
    const parts = listParts(start);
    const objects = parts.filter((part) => part.kind === "object");
    const listing = objects.filter(({ properties }) => properties.size > 0);
    // One part that can take a new property is enough.
    const canGrow = !objects.every(isOpen);
    const node = visit.isNarrowing || canGrow ? undefined : listing.find(isInFile);

    let { within } = visit;
    if (node && !reported.has(node.keywords.get("properties"))) {
      reported.add(node.keywords.get("properties"));
      within?.inner.push(node);
      within ??= { node, isSplit: listing.length > 1, inner: [] };
      if (within.node === node) found.push(within);
    }
    const isNarrowing = visit.isNarrowing || canGrow || listing.length > 0;
    for (const part of parts.filter((each) => !entered.has(each))) {
      entered.add(part);
      for (const branch of listBranches(part)) queue.push({ node: branch, within, isNarrowing });
      for (const member of listMembers(part)) queue.push({ node: member, within });
    }
  }
  return found;
}

/** The nodes that all apply to one value. Those that are written in place come before those that it refers to. */
function listParts(start: Node): Node[] {
  const parts = new Set([start]);
  for (const part of parts) {
    if (part.kind === "ref") parts.add(part.target());
    else if (isAllOf(part)) for (const member of part.members) parts.add(member);
  }
  return [...parts];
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
