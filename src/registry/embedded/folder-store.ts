import * as fs from "node:fs";
import { join } from "node:path";
import { SchemaproofError } from "../../errors.js";
import { decodeText } from "../../text/decode.js";
import type { Contents } from "./contents.js";
import { causeOf, syncFolder, unlessCode, writeDurably } from "./disk.js";
import { INDEX_FILE, printIndex } from "./index-file.js";
import { Lock } from "./lock.js";
import { loadContents, memoryStore, type Store, TEXTS_FOLDER, textPathOf } from "./store.js";

const GITIGNORE = "/lock\n/lock.*\n";

/**
 * A registry in a folder. New texts are written first, under names that nothing refers to yet; replacing the index
 * then makes the whole change visible at once. So readers need no lock, and a writer may die at any point.
 */
export class FolderStore implements Store {
  private cached: { readonly stamp: string; readonly contents: Contents } | undefined;

  constructor(
    private readonly folder: string,
    readonly name: string,
  ) {}

  read(): Contents {
    const stats = this.reading(INDEX_FILE, (path) => fs.statSync(path));
    const stamp = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
    if (this.cached?.stamp !== stamp) this.cached = { stamp, contents: this.load() };
    return this.cached.contents;
  }

  async update<T>(work: (draft: Store) => Promise<T>): Promise<T> {
    // A store that cannot be read is refused before the lock touches its folder.
    this.read();
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      for (;;) {
        const lock = await Lock.acquire(this.folder);
        try {
          const draft = this.load();
          const before = printIndex(draft);
          const result = await work(memoryStore(this.name, draft, lock.keepAlive));
          const after = printIndex(draft);
          if (after === before || this.save(draft, after, lock)) return result;
        } finally {
          lock.release();
        }
      }
    } catch (error) {
      const cause = causeOf(error);
      if (!cause) throw error;
      const fix = "Put that right, then run the command again.";
      throw new SchemaproofError(`${this.name} cannot be written: ${cause}. It holds what it held before.`, { fix });
    }
  }

  private save(draft: Contents, index: string, lock: Lock): boolean {
    const texts = join(this.folder, TEXTS_FOLDER);
    if (!fs.lstatSync(texts, { throwIfNoEntry: false })?.isDirectory()) fs.mkdirSync(texts);
    if (!fs.statSync(join(this.folder, ".gitignore"), { throwIfNoEntry: false })?.size)
      this.place(".gitignore", GITIGNORE);
    for (const [record, text] of draft.newTexts) {
      lock.keepAlive();
      this.place(textPathOf(record), text);
    }
    syncFolder(texts);
    const isCommitted = lock.commit(join(this.folder, INDEX_FILE), index);
    syncFolder(this.folder);
    return isCommitted;
  }

  /** The scratch file is named like a lock, so git ignores it and the next writer clears it away after a kill. */
  private place(path: string, text: string): void {
    const scratch = join(this.folder, Lock.scratchName());
    try {
      writeDurably(scratch, text, "wx");
      fs.renameSync(scratch, join(this.folder, path));
    } finally {
      fs.rmSync(scratch, { force: true });
    }
  }

  private load(): Contents {
    return loadContents(this.name, (file) => this.reading(file, (path) => decodeText(fs.readFileSync(path))));
  }

  private reading<T>(file: string, read: (path: string) => T): T | undefined {
    try {
      return unlessCode(["ENOENT"], () => read(join(this.folder, file)));
    } catch (error) {
      const fix = "Name a registry's folder or a URL with --registry.";
      throw new SchemaproofError(`${this.name}/${file} cannot be read: ${causeOf(error) ?? error}.`, { fix });
    }
  }
}
