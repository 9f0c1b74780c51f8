import type { Import, Unit } from "../../../compat/format.js";
import { descend, parsePointer } from "../../../text/json-pointer.js";
import { getMember, type JsonNode, type JsonString, objectMembers } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { percentDecoded, splitFragment } from "../../../text/uri.js";
import type { JsonSchemaDocument } from "./document.js";
import { type Draft, isMetaSchema } from "./draft.js";
import { findDocument } from "./unit-index.js";

export type Target =
  | { readonly kind: "found"; readonly node: JsonNode }
  | { readonly kind: "meta"; readonly uri: string }
  | { readonly kind: "web"; readonly uri: string }
  | { readonly kind: "missing"; readonly reason: string };

const REFERRED_BACK =
  "an import of the payload refers back to this document, which a registry cannot hold. Let it refer to that file itself.";

/** Where a `$ref` leads, within a file and its imports. */
export function resolveRef(ref: JsonString, unit: Unit<JsonSchemaDocument>): Target {
  const importer = findDocument(ref, unit);
  // A reference that was not redirected when its payload was lifted out still means a place in the whole document.
  const document = importer.whole?.addresses.has(ref) ? importer.whole : importer;
  const target = resolve(ref, document, (name) => {
    const imported = unit.imported(importer, name);
    return imported?.whole ?? imported;
  });
  if (target.kind !== "missing" || document === importer) return target;
  // Only an import that refers back into the document reaches a part of it whose own imports were not followed.
  const isImport = ({ name }: Import): boolean => name === splitFragment(ref.value)[0];
  const isUnfollowed = document.imports.some(isImport) && !importer.imports.some(isImport);
  return isUnfollowed ? { kind: "missing", reason: REFERRED_BACK } : target;
}

/** Up to draft 7, a validator ignores an id beside a `$ref`. The id still counts if the `$ref` leads nowhere without it. */
export function resolveAsValidator(ref: JsonString, unit: Unit<JsonSchemaDocument>): Target {
  const document = findDocument(ref, unit);
  const address = document.outerAddresses.get(ref);
  const target = address && draftAt(ref, unit) !== 2020 ? resolve(ref, document, () => undefined, address) : undefined;
  return target?.kind === "found" ? target : resolveRef(ref, unit);
}

/** The target of a `$ref`, if that is in the same file. */
export function resolveWithin(ref: JsonString, document: JsonSchemaDocument): JsonNode | undefined {
  const target = resolve(ref, document, () => undefined);
  return target.kind === "found" ? target.node : undefined;
}

/** The steps of the pointer in a `$ref`. There are none in a reference to a whole file or to an anchor. */
export function referenceSteps({ value }: JsonString): string[] {
  return parsePointer(percentDecoded(splitFragment(value)[1]));
}

function resolve(
  ref: JsonString,
  document: JsonSchemaDocument,
  findImport: (name: string) => JsonSchemaDocument | undefined,
  address = document.addresses.get(ref) ?? splitFragment(ref.value)[0],
): Target {
  const [name, fragment] = splitFragment(ref.value);
  const local = document.resources.get(address) ?? (name === "" ? document.root : undefined);
  const targetDocument = local ? document : findImport(name);
  if (!targetDocument) {
    if (isMetaSchema(address)) return { kind: "meta", uri: `${address.replace(/^https/, "http")}#${fragment}` };
    if (/^https?:/i.test(name)) return { kind: "web", uri: name };
    return { kind: "missing", reason: `no file is at ${name}, and none has it as its $id.` };
  }

  const pointer = percentDecoded(fragment);
  if (pointer !== "" && !pointer.startsWith("/")) {
    const base = local ? address : targetDocument.resources.keys().next().value;
    const node = targetDocument.resources.get(`${base}#${pointer}`);
    return node ? { kind: "found", node } : { kind: "missing", reason: `no anchor is named ${pointer}.` };
  }
  const inResource = followPointer(pointer, local ?? targetDocument.root);
  // Under a nested `$id`, the classic loader still reads `#/…` from the file's root.
  const fromRoot =
    inResource.kind === "missing" && name === "" ? followPointer(pointer, targetDocument.root) : undefined;
  return fromRoot?.kind === "found" ? fromRoot : inResource;
}

/** The draft in which a node is read. The root file picks the loader; only the classic one lets an import name its own draft. */
export function draftAt(node: JsonNode, unit: Unit<JsonSchemaDocument>): Draft {
  if (unit.root.draft === 2020) return 2020;
  const declared = findDocument(node, unit).draft;
  return declared === 2020 ? 7 : declared;
}

export function followPointer(pointer: string, root: JsonNode): Target {
  const steps = parsePointer(pointer);
  // The registry copies a root's `definitions` into its `$defs`.
  if (steps[0] === "$defs" && !getMember(getMember(root, "$defs"), steps[1] ?? "")) {
    if (getMember(getMember(root, "definitions"), steps[1] ?? "")) steps[0] = "definitions";
  }
  const { node, missing } = descend(root, steps);
  if (missing === undefined) return { kind: "found", node };
  const hint = missing === "definitions" && getMember(node, "$defs") ? " Did you mean $defs?" : "";
  const reason = `there is no "${missing}".${hint || didYouMean(missing, objectMembers(node).keys())}`;
  return { kind: "missing", reason };
}
