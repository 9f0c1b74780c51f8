import type { Unit } from "../../../compat/format.js";
import { descend } from "../../../text/json-pointer.js";
import {
  arrayItems,
  asString,
  getMember,
  type JsonNode,
  type JsonString,
  memberSpan,
  objectMembers,
} from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import type { JsonSchemaDocument } from "./document.js";
import { referenceSteps, resolveRef } from "./references.js";
import { findDocument } from "./unit-index.js";

/** A place at which a registry's own code fails. `cause` is a sentence without its full stop. */
export interface Failure {
  readonly span: Span;
  readonly cause: string;
  readonly fix: string;
}

export interface Inlining {
  readonly failures: readonly Failure[];
  /** The references that lead to nothing in the project. */
  readonly unresolved: readonly JsonString[];
}

const UNROLL =
  "Write out as many levels as the data has, or set the level to NONE in the registry and let this check guard the subject.";

/**
 * What goes wrong where a registry replaces every `$ref` by its target before it compares. It does so in all of the JSON,
 * so unused definitions, examples and the names of properties count, and what stands beside a `$ref` does not.
 */
export function tryInlining(unit: Unit<JsonSchemaDocument>): Inlining {
  const [failures, unresolved]: [Failure[], JsonString[]] = [[], []];
  const fail = (node: JsonNode, cause: string, fix: string): void => {
    // One mention is enough of a cause that many places share, such as recursion.
    if (!failures.some((other) => other.fix === fix)) failures.push({ span: memberSpan(node), cause, fix });
  };

  function inside(node: JsonNode): readonly JsonNode[] {
    const [ref, id] = [getMember(node, "$ref"), getMember(node, "$id")];
    if (ref?.kind === "string") return follow(ref);
    const misread = ref ?? (id?.kind === "string" ? undefined : id);
    if (misread && misread.kind !== "null") {
      fail(misread, `The key ${ref ? "$ref" : "$id"} is taken for the keyword`, "Give it another name.");
    }
    return [...arrayItems(node), ...objectMembers(node).values()];
  }

  function follow(ref: JsonString): JsonNode[] {
    const target = resolveRef(ref, unit);
    if (target.kind === "found") {
      const problem = findLookupProblem(ref, target.node, findDocument(ref, unit));
      if (problem) fail(ref, ...problem);
      return [target.node];
    }
    if (target.kind !== "meta") unresolved.push(ref);
    else if (target.uri.endsWith("#")) fail(ref, "A meta-schema is recursive", 'Write { "type": "object" } instead.');
    if (target.kind === "missing") fail(ref, `The $ref ${ref.value} leads nowhere`, "Correct the $ref, or remove it.");
    return [];
  }

  // Depth first, with a stack of its own, since a chain of references can be longer than the call stack.
  const { root } = unit.root;
  const stack = [{ node: root, rest: inside(root).values() }];
  const isOpen = new Map([[root, true]]);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { value: next } = top.rest.next();
    if (!next) {
      isOpen.set(top.node, false);
      stack.pop();
    } else if (!isOpen.has(next)) {
      isOpen.set(next, true);
      stack.push({ node: next, rest: inside(next).values() });
    } else if (isOpen.get(next)) {
      const ref = stack.map(({ node }) => getMember(node, "$ref")).findLast(Boolean);
      fail(ref ?? next, "This $ref makes the schema recursive", UNROLL);
    }
  }
  return { failures, unresolved };
}

/** Why the registry cannot inline a reference that validators follow. */
function findLookupProblem(
  ref: JsonString,
  target: JsonNode,
  { root, resources, addresses }: JsonSchemaDocument,
): [cause: string, fix: string] | undefined {
  if (target.kind !== "object")
    return [`The target of ${ref.value} is not an object`, "Write the target as an object."];
  if (!ref.value.startsWith("#/")) return undefined;
  const resource = resources.get(addresses.get(ref) ?? "");
  const id = getMember(resource, "$ref") ? undefined : asString(getMember(resource, "$id"));
  // The registry resolves such an id against itself, and so doubles its folder.
  if (id && /^[^:/#.][^:/#]*\//.test(id) && !asString(getMember(root, "$id"))?.includes(":")) {
    return [`${ref.value} is looked up under the relative $id ${id}`, "Make the $id an absolute URI."];
  }
  const { missing } = descend(id && resource ? resource : root, referenceSteps(ref));
  if (missing === undefined) return undefined;
  return [`${ref.value} finds no "${missing}" under the nearest $id`, "Spell the path as it is from that $id."];
}
