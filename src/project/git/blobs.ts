import { SchemaproofError } from "../../errors.js";
import { remember } from "../../text/collections.js";
import { readContents } from "../files/disk.js";
import { type Contents, ProjectFile } from "../files/snapshot.js";
import type { Repository } from "./repository.js";

const CAT_FILE = ["cat-file", "--batch", "--buffer"];

/** Git's files by their contents. They are fetched a batch at a time, never with a process for each. */
export class BlobStore {
  private readonly files = new Map<string, Map<string, ProjectFile>>();
  private readonly blobs = new Map<string, Buffer>();
  private readonly waiting = new Map<string, Set<string>>();
  private readonly onDisk = new Map<string, string>();

  constructor(private readonly repository: Repository) {}

  /** Notes that the work tree holds this blob at this path, from where it is read faster. */
  checkedOut(path: string, id: string): void {
    this.onDisk.set(path, id);
  }

  /** Notes a blob that may be asked for, so that it comes with the first of its batch that is. */
  expect(path: string, id: string, batch?: string): void {
    if (this.onDisk.get(path) !== id) remember(this.waiting, batch ?? batchOf(path), () => new Set()).add(id);
  }

  file(path: string, id: string): ProjectFile {
    const versions = remember(this.files, path, () => new Map<string, ProjectFile>());
    return remember(versions, id, () => ProjectFile.reading(path, () => this.contents(path, id)));
  }

  read(id: string): Buffer {
    if (!this.blobs.has(id)) {
      const [batch, ids] = [...this.waiting].find(([, members]) => members.has(id)) ?? ["", [id]];
      this.waiting.delete(batch);
      this.fetch([...ids].filter((each) => !this.blobs.has(each)));
    }
    const blob = this.blobs.get(id);
    if (blob) return blob;
    throw new SchemaproofError(`git does not have the blob ${id}.`, { fix: "Run git fetch, or check with git fsck." });
  }

  /** If it fails, `read` tries again and says why. */
  async prefetch(ids: readonly string[]): Promise<void> {
    const output = await this.repository.inBackground(CAT_FILE, `${ids.join("\n")}\n`);
    if (output) this.keep(ids, output);
  }

  private contents(path: string, id: string): Contents {
    const fromDisk = this.onDisk.get(path) === id ? readContents(path) : undefined;
    return fromDisk instanceof Uint8Array ? fromDisk : this.read(id);
  }

  private fetch(ids: readonly string[]): void {
    this.keep(ids, this.repository.run(CAT_FILE, `${ids.join("\n")}\n`));
  }

  private keep(ids: readonly string[], output: Buffer): void {
    let at = 0;
    for (const id of ids) {
      const headerEnd = output.indexOf(10, at);
      const size = Number(output.toString("latin1", at, headerEnd).split(" ")[2] ?? -1);
      if (size >= 0) this.blobs.set(id, output.subarray(headerEnd + 1, headerEnd + 1 + size));
      at = headerEnd + size + 2;
    }
  }
}

/** By extension, so that asking for a schema does not bring the repository's pictures. */
function batchOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") ? path.slice(dot).toLowerCase() : ".";
}
