import type { Unit } from "../../compat/format.js";
import { type JsonNode, type JsonString, memberOf, membersOf } from "../../text/json-tree.js";
import { didYouMean } from "../../text/suggest.js";
import { isMetaSchema } from "./dialect.js";
import { type JsonSchemaDocument, percentDecoded, splitFragment } from "./document.js";

export type Target =
  | { readonly kind: "found"; readonly node: JsonNode }
  | { readonly kind: "meta"; readonly uri: string }
  | { readonly kind: "web"; readonly uri: string }
  | { readonly kind: "missing"; readonly reason: string };

/** Where a `$ref` leads, within a file and its imports. */
export function resolveRef(ref: JsonString, unit: Unit<JsonSchemaDocument>): Target {
  const document = documentOf(ref, unit);
  const [name, fragment] = splitFragment(ref.value);
  const address = document.addresses.get(ref) ?? name;
  const local = document.resources.get(address) ?? (name === "" ? document.root : undefined);
  const home = local ? document : unit.imported(document, name);
  if (!home) {
    if (isMetaSchema(address)) return { kind: "meta", uri: `${address.replace(/^https/, "http")}#${fragment}` };
    if (/^https?:/i.test(name)) return { kind: "web", uri: name };
    return { kind: "missing", reason: `no file is at ${name}, and none has it as its $id.` };
  }

  const pointer = percentDecoded(fragment);
  if (pointer !== "" && !pointer.startsWith("/")) {
    const base = local ? address : home.resources.keys().next().value;
    const node = home.resources.get(`${base}#${pointer}`);
    return node ? { kind: "found", node } : { kind: "missing", reason: `no anchor is named ${pointer}.` };
  }
  const inResource = follow(pointer, local ?? home.root);
  // Under a nested `$id`, the classic loader still reads `#/…` from the file's root.
  const fromRoot = inResource.kind === "missing" && name === "" ? follow(pointer, home.root) : undefined;
  return fromRoot?.kind === "found" ? fromRoot : inResource;
}

export function documentOf(node: JsonNode, unit: Unit<JsonSchemaDocument>): JsonSchemaDocument {
  return unit.documents.findLast(({ source }) => source === node.source) ?? unit.root;
}

function follow(pointer: string, root: JsonNode): Target {
  const steps = pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  // The registry copies a root's `definitions` into its `$defs`.
  if (steps[0] === "$defs" && !memberOf(memberOf(root, "$defs"), steps[1] ?? "")) {
    if (memberOf(memberOf(root, "definitions"), steps[1] ?? "")) steps[0] = "definitions";
  }
  let node = root;
  for (const step of steps) {
    const next = node.kind === "array" ? node.items[Number(step)] : memberOf(node, step);
    if (!next) {
      const hint = step === "definitions" && memberOf(node, "$defs") ? " Did you mean $defs?" : "";
      const reason = `there is no "${step}".${hint || didYouMean(step, membersOf(node).keys())}`;
      return { kind: "missing", reason };
    }
    node = next;
  }
  return { kind: "found", node };
}
