import { SchemaproofError } from "../../errors.js";
import type { FormatName } from "../../formats/index.js";
import { remember } from "../../text/collections.js";
import { Contents, checksumOf, type IdRecord } from "./contents.js";
import { INDEX_FILE, readIndex, restoreAdvice } from "./index-file.js";

/** Where an embedded registry keeps its contents. */
export interface Store {
  readonly name: string;
  /** As they are now. They must not be changed. */
  read(): Contents;
  /** Runs `work` alone on a copy, which then becomes the contents unless it throws. It may be run again. */
  update<T>(work: (draft: Store) => Promise<T>): Promise<T>;
}

/** Contents that live in memory alone, and are changed in place. `onUse` is told of each access. */
export function memoryStore(name: string, contents: Contents, onUse?: () => void): Store {
  const read = (): Contents => {
    onUse?.();
    return contents;
  };
  const store: Store = { name, read, update: (work) => work(store) };
  return store;
}

/** The text of a file by its path in the registry's folder, or `undefined` where there is none. */
export type ReadFile = (path: string) => string | undefined;

export const TEXTS_FOLDER = "ids";
const EXTENSIONS: Record<FormatName, string> = { avro: ".avsc", protobuf: ".proto", json: ".json" };

/** The checksum in the name makes a file immutable: no writer and no branch ever gives one name to another text. */
export function textPathOf({ id, checksum, format }: IdRecord): string {
  return `${TEXTS_FOLDER}/${id}-${checksum}${EXTENSIONS[format]}`;
}

/** The contents of a registry's folder, be it on disk or in a commit. `name` is the folder's, for errors. */
export function loadContents(name: string, readFile: ReadFile): Contents {
  const texts = new Map<IdRecord, string>();
  const verifiedText = (record: IdRecord): string => {
    const path = textPathOf(record);
    const text = readFile(path);
    if (text !== undefined && checksumOf(text) === record.checksum) return text;
    const fault = text === undefined ? "is missing" : "has been edited, but an id never changes its meaning";
    throw new SchemaproofError(`${name}/${path}, the schema with the id ${record.id}, ${fault}.`, {
      fix: restoreAdvice(name),
    });
  };
  const contents = new Contents((record) => remember(texts, record, () => verifiedText(record)));
  const index = readFile(INDEX_FILE);
  return index === undefined ? contents : readIndex(index, name, contents);
}
