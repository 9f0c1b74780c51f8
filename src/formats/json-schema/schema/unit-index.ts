// The files of a unit by their source, and which of them it has in common with other units. Many schemas of a project
// import the same files, so what is worked out about an import for one of them can serve the others.
import type { Unit } from "../../../compat/format.js";
import { getOrCompute } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { Source } from "../../../text/source.js";
import type { JsonSchemaDocument } from "./document.js";

/**
 * An imported file together with all that decides its meaning: the files that it imports in turn, and whether the root
 * picks the modern drafts. Wherever those are the same, in any unit and in any version of a project, so is this object.
 */
export class SharedImport {
  private static count = 0;
  readonly id = SharedImport.count++;
}

interface IndexedFile {
  readonly document: JsonSchemaDocument;
  readonly shared?: SharedImport;
}

const indexes = new WeakMap<Unit<JsonSchemaDocument>, ReadonlyMap<Source, IndexedFile>>();

/** The file that holds a node. */
export function findDocument(node: JsonNode, unit: Unit<JsonSchemaDocument>): JsonSchemaDocument {
  return findImport(node, unit)?.document ?? unit.root;
}

/** `undefined` for a node of the root file, and of a file that leads into a cycle of imports. */
export function findSharedImport(node: JsonNode, unit: Unit<JsonSchemaDocument>): SharedImport | undefined {
  return findImport(node, unit)?.shared;
}

function findImport({ source }: JsonNode, unit: Unit<JsonSchemaDocument>): IndexedFile | undefined {
  return source === unit.root.source ? undefined : getOrCompute(indexes, unit, () => indexFiles(unit)).get(source);
}

function indexFiles(unit: Unit<JsonSchemaDocument>): ReadonlyMap<Source, IndexedFile> {
  const { root, documents } = unit;
  const files = new Map<Source, IndexedFile>();
  const start = root.draft === 2020 ? MODERN : CLASSIC;

  // Dependencies come first, so an import that is not indexed yet is on a cycle, or is the root.
  const share = (document: JsonSchemaDocument): IndexedFile | undefined => {
    let branch = descend(start, document);
    for (const { name } of document.imports) {
      const target = unit.imported(document, name);
      const file = target && files.get(target.source);
      const key = target ? file?.document === target && file.shared : UNRESOLVED;
      if (!key) return undefined;
      branch = descend(branch, key);
    }
    branch.file ??= { document, shared: new SharedImport() };
    return branch.file;
  };
  for (const document of documents) {
    files.set(document.source, (document !== root && share(document)) || { document });
  }
  // One text that stands at two paths has two meanings, and its nodes do not tell which.
  if (files.size === documents.length) return files;
  return new Map(documents.map((document) => [document.source, { document }]));
}

/** A trie over a file and then each of its imports. It is weak, so an entry lives no longer than its files. */
interface Branch {
  next?: WeakMap<object, Branch>;
  file?: IndexedFile;
}

const CLASSIC: Branch = {};
const MODERN: Branch = {};
const UNRESOLVED = {};

function descend(branch: Branch, key: object): Branch {
  branch.next ??= new WeakMap();
  return getOrCompute(branch.next, key, () => ({}));
}
