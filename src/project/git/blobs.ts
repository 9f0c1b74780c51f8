import { getOrCompute } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { readContents } from "../files/disk.js";
import { type FileContents, ProjectFile } from "../files/snapshot.js";
import type { Index } from "./listings.js";
import type { Repository } from "./repository.js";

const CAT_FILE = ["cat-file", "--batch", "--buffer"];

/** Reads git blobs by id. They are fetched in batches, to avoid one git process for each file. */
export class BlobStore {
  private readonly files = new Map<string, ProjectFile>();
  private readonly blobs = new Map<string, Buffer>();
  private readonly pendingBatches = new Map<string, Set<string>>();

  constructor(
    private readonly repository: Repository,
    private readonly index: Index,
  ) {}

  /** Adds a blob to a batch. The whole batch is fetched when any blob in it is first read. */
  enqueue(path: string, id: string, batch?: string): void {
    if (!this.isCheckedOut(path, id))
      getOrCompute(this.pendingBatches, batch ?? defaultBatch(path), () => new Set()).add(id);
  }

  file(path: string, id: string): ProjectFile {
    // Most files have only the index's version, and a key that is not joined from two is faster to look up.
    const key = this.index.entries.get(path)?.id === id ? path : `${path}\0${id}`;
    let file = this.files.get(key);
    if (!file) {
      file = ProjectFile.lazy(path, () => this.contents(path, id));
      this.files.set(key, file);
    }
    return file;
  }

  read(id: string): Buffer {
    if (!this.blobs.has(id)) {
      const [batch, ids] = [...this.pendingBatches].find(([, members]) => members.has(id)) ?? ["", [id]];
      this.pendingBatches.delete(batch);
      this.fetch([...ids].filter((each) => !this.blobs.has(each)));
    }
    const blob = this.blobs.get(id);
    if (blob) return blob;
    throw new SchemaproofError(`git does not have the blob ${id}.`, { fix: "Run git fetch, or check with git fsck." });
  }

  /** Fetches blobs in the background. A failure is ignored here: `read` tries again and reports it. */
  async prefetch(ids: readonly string[]): Promise<void> {
    const output = await this.repository.runAsync(CAT_FILE, `${ids.join("\n")}\n`);
    if (output) this.cacheOutput(ids, output);
  }

  /** Whether the work tree has this blob at this path. Reading it from there is faster than asking git. */
  private isCheckedOut(path: string, id: string): boolean {
    const { entries, dirty, links } = this.index;
    return entries.get(path)?.id === id && !dirty.has(path) && !links.has(path);
  }

  private contents(path: string, id: string): FileContents {
    const fromDisk = this.isCheckedOut(path, id) ? readContents(path) : undefined;
    return fromDisk instanceof Uint8Array ? fromDisk : this.read(id);
  }

  private fetch(ids: readonly string[]): void {
    this.cacheOutput(ids, this.repository.run(CAT_FILE, `${ids.join("\n")}\n`));
  }

  /** Caches the blobs in the output of `git cat-file --batch`: for each, a line `<id> <type> <size>` and the bytes. */
  private cacheOutput(ids: readonly string[], output: Buffer): void {
    let at = 0;
    for (const id of ids) {
      const headerEnd = output.indexOf(10, at);
      const size = Number(output.toString("latin1", at, headerEnd).split(" ")[2] ?? -1);
      if (size >= 0) this.blobs.set(id, output.subarray(headerEnd + 1, headerEnd + 1 + size));
      at = headerEnd + size + 2;
    }
  }
}

/** Batches are by extension, so that reading a schema does not also fetch the repository's images. */
function defaultBatch(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") ? path.slice(dot).toLowerCase() : ".";
}
