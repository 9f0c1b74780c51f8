import { formatManifest } from "../../formats/index.js";
import { getOrCompute } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { computeChecksum, type IdRecord, RegistryData } from "./data.js";
import { INDEX_FILE, readIndex, restoreAdvice } from "./index-file.js";

/** Where an embedded registry keeps its data: in a folder or in memory. */
export interface Store {
  readonly name: string;
  /** The current data. It may be changed only in the draft that `update` provides. */
  read(): RegistryData;
  /**
   * Runs `work` on a draft, with exclusive access, and saves the draft unless it throws. `work` may be run more than
   * once.
   */
  update<T>(work: (draft: Store) => Promise<T>): Promise<T>;
}

/**
 * A store in memory. Its updates change the data in place, with no lock or rollback. `onUse` is called on each read.
 */
export function memoryStore(name: string, data: RegistryData, onUse?: () => void): Store {
  const read = (): RegistryData => {
    onUse?.();
    return data;
  };
  const store: Store = { name, read, update: (work) => work(store) };
  return store;
}

/** The text of a file by its path in the registry's folder, or `undefined` where there is none. */
export type ReadFile = (path: string) => string | undefined;

export const TEXTS_FOLDER = "ids";

/** The checksum in the name makes a file immutable: no writer and no branch ever gives one name to another text. */
export function textPath({ id, checksum, format }: IdRecord): string {
  const { extension, storedExtension = extension } = formatManifest(format);
  return `${TEXTS_FOLDER}/${id}-${checksum}${storedExtension}`;
}

/** Loads a registry's folder, from disk or from a commit. `name` names the folder in errors. */
export function loadContents(name: string, readFile: ReadFile): RegistryData {
  const texts = new WeakMap<IdRecord, string>();
  const verifiedText = (record: IdRecord): string => {
    const path = textPath(record);
    const text = readFile(path);
    if (text !== undefined && computeChecksum(text) === record.checksum) return text;
    const reason = text === undefined ? "is missing" : "has been edited, but an id never changes its meaning";
    throw new SchemaproofError(`${name}/${path}, the schema with the id ${record.id}, ${reason}.`, {
      fix: restoreAdvice(name),
    });
  };
  const data = new RegistryData((record) => getOrCompute(texts, record, () => verifiedText(record)));
  const index = readFile(INDEX_FILE);
  return index === undefined ? data : readIndex(index, name, data);
}
