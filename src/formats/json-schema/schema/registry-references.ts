// Where a `$ref` leads for the registry. Its loaders depart from the specification, which `references.ts` follows, in
// how they find an anchor or an `$id` inside a file. Validity and the verdict follow the registry. Decoding, and the
// question of which values a schema allows, follow the specification.
import type { RuleInfo } from "../../../compat/diagnostic.js";
import type { Unit } from "../../../compat/format.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import type { JsonNode, JsonString } from "../../../text/json-tree.js";
import { percentDecoded, splitFragment } from "../../../text/uri.js";
import type { JsonSchemaDocument } from "./document.js";
import { draftAt, followPointer, resolveRef, type Target } from "./references.js";
import { classicAddress, modernAddress, modernBase } from "./registry-addresses.js";
import { findDocument } from "./unit-index.js";

/** A `$ref` that is right by the specification, but whose target the registry does not find. */
export interface Unreachable {
  readonly kind: "unreachable";
  readonly problem: { readonly rule: RuleInfo; readonly message: string; readonly fix: string };
}

export function resolveAsRegistry(ref: JsonString, unit: Unit<JsonSchemaDocument>): Target | Unreachable {
  const specified = resolveRef(ref, unit);
  const document = findDocument(ref, unit);
  const scope = document.scopes.get(ref);
  // A payload's references were rewritten as pointers from its root, on which the registry and the specification agree.
  if (!scope || document.whole) return specified;

  const lookup = { ref, document, scope, specified };
  const isClassic = draftAt(ref, unit) !== 2020;
  const [name] = splitFragment(ref.value);
  if (name === "") return isClassic ? findClassicFragment(lookup, document) : findModernFragment(lookup);

  const address = document.addresses.get(ref) ?? name;
  const resource = document.resources.get(address);
  if (!resource) {
    const imported = isClassic ? unit.imported(document, name) : undefined;
    return imported && !imported.whole ? findClassicFragment(lookup, imported) : specified;
  }
  if (resource === document.root) {
    // The registry finds an import again as a reference, and is taken to download the same text from a web address.
    const isOwnId = document === unit.root && document.defines.includes(address) && !isWebAddress(address);
    if (!isClassic || !isOwnId) return specified;
  }
  return isClassic ? findClassicId(lookup) : findModernId(lookup, resource);
}

interface Lookup {
  readonly ref: JsonString;
  /** The file that holds the `$ref`, and the ids around it there. */
  readonly document: JsonSchemaDocument;
  readonly scope: readonly string[];
  /** The target by the specification. */
  readonly specified: Target;
}

/**
 * The classic loader knows no `$anchor`. A fragment that is not an id is a pointer from the top of the file, whatever
 * `$id` is around it. The text before its first slash is skipped, so `#name` means the whole file.
 */
function findClassicFragment(lookup: Lookup, file: JsonSchemaDocument): Target | Unreachable {
  const { ref, scope, specified } = lookup;
  const [, fragment] = splitFragment(ref.value);
  const pointed = followPointer(percentDecoded(fragment.replace(/^[^/]*/, "")), file.root);
  const ids = fragment ? [classicAddress(scope, ref.value), `#${fragment}`] : [];
  const withId = ids.flatMap((id) => file.writtenIds.get(id) ?? []);
  const target = preferId(withId, pointed);
  if (target.kind === "found") return target;
  if (specified.kind !== "found") return specified;
  return unreachable(ref, "in drafts 4 to 7 it follows a pointer from the top of the file, not from the nearest id");
}

/** The modern loader follows a pointer from the nearest `$id` alone. An `$id` that reads like the pointer comes first. */
function findModernFragment({ ref, document, scope, specified }: Lookup): Target {
  const resource = document.resources.get(document.addresses.get(ref) ?? "");
  const pointer = percentDecoded(splitFragment(ref.value)[1]);
  if (!resource || !pointer.startsWith("/")) return specified;
  const pointed = followPointer(pointer, resource);
  const isInResource = (node: JsonNode): boolean => modernBase(document.scopes.get(node) ?? []) === modernBase(scope);
  const target = preferId(document.writtenIds.get(ref.value)?.filter(isInResource) ?? [], pointed);
  if (target.kind !== "missing" || specified.kind !== "found") return target;
  return { kind: "missing", reason: `under the nearest $id, ${target.reason}` };
}

/** Generators write a subschema's pointer as its id, and a pasted copy repeats it. The original is then the one taken. */
function preferId(withId: readonly JsonNode[], pointed: Target): Target {
  const [node] = withId;
  return !node || (pointed.kind === "found" && withId.includes(pointed.node)) ? pointed : { kind: "found", node };
}

/** The classic loader resolves the `$ref` but not the ids, and compares the two as text, fragment included. */
function findClassicId({ ref, document, scope, specified }: Lookup): Target | Unreachable {
  const address = classicAddress(scope, ref.value);
  const [node] = document.writtenIds.get(address) ?? [];
  if (node) return { kind: "found", node };
  if (specified.kind !== "found") return specified;
  return unreachable(ref, `in drafts 4 to 7 it looks for an id that is written exactly as ${address}`, address);
}

function findModernId({ ref, document, scope, specified }: Lookup, resource: JsonNode): Target | Unreachable {
  const address = modernAddress(scope, splitFragment(ref.value)[0]);
  const known = modernBase(document.scopes.get(resource) ?? []);
  if (address === known || specified.kind !== "found") return specified;
  return unreachable(ref, `it combines the target's $id with the one around it, into ${known}`, address);
}

/** The registry downloads a web address that it does not find in the file, so the verdict is then unknown. */
function unreachable(ref: JsonString, reason: string, address = ""): Unreachable {
  const isDownloaded = isWebAddress(address);
  const outcome = isDownloaded ? "would download" : "cannot find";
  const problem = {
    rule: isDownloaded ? schemaRules.unjudgeable : schemaRules.invalid,
    message: `The registry ${outcome} the target of the $ref ${ref.value}, although it is in this file: ${reason}.`,
    fix: 'Write the $ref as a pointer from the top of the file, such as "#/definitions/Name" or "#/$defs/Name".',
  };
  return { kind: "unreachable", problem };
}

function isWebAddress(address: string): boolean {
  return /^https?:/i.test(address);
}
