import * as fs from "node:fs";
import { join, sep } from "node:path";
import { decodeText } from "../../text/decode.js";
import { ignoreErrors, SchemaproofError } from "../../text/errors.js";
import type { RegistryData } from "./data.js";
import { describeFileError, ignoringCodes, syncFolder, writeDurably } from "./disk.js";
import { INDEX_FILE } from "./index-file.js";
import { IndexPrinter } from "./index-printer.js";
import { Lock } from "./lock.js";
import { Secrets } from "./secrets.js";
import { loadContents, memoryStore, type ReadFile, type Store, TEXTS_FOLDER, textPath } from "./store.js";

const GITIGNORE = "/lock\n/lock.*\n";

interface Contents {
  readonly data: RegistryData;
  /** The text of the index file that `data` stands for. Absent if there is no such file. */
  readonly index: string | undefined;
  /** That index as this release prints it, once a write has needed it. */
  printed?: string;
}

/**
 * A registry in a folder. New texts are written first, under names that nothing refers to yet; replacing the index
 * then makes the whole change visible at once. So readers need no lock, and a writer may die at any point.
 */
export class FolderStore implements Store {
  private contents: Contents | undefined;
  /** Of the index file, when it was last compared with `contents`. */
  private stamp: string | undefined;
  private readonly secrets = new Secrets();
  private readonly printer = new IndexPrinter(this.secrets.filter);

  constructor(
    private readonly folder: string,
    readonly name: string,
  ) {}

  read(): RegistryData {
    const stats = this.accessFile(INDEX_FILE, (path) => fs.statSync(path));
    const stamp = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
    const { data } = (stamp === this.stamp && this.contents) || this.refresh();
    this.stamp = stamp;
    return data;
  }

  async update<T>(work: (draft: Store) => Promise<T>): Promise<T> {
    // Read first, so that a damaged store is reported before the lock writes anything into its folder.
    this.read();
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      for (;;) {
        const lock = await Lock.acquire(this.folder);
        try {
          // A stamp can miss a change that was made within one tick of the clock, and a writer must miss none.
          const before = this.refresh();
          before.printed ??= this.printer.print(before.data);
          const draft = before.data.copy();
          const result = await work(memoryStore(this.name, draft, lock.keepAlive));
          const printed = this.printer.print(draft);
          // A change to a sensitive value alone leaves the file as it was.
          const isChanged = printed !== before.printed;
          if (isChanged && !this.save(draft, printed, lock)) continue;
          draft.newTexts.clear();
          this.contents = { data: draft, index: isChanged ? printed : before.index, printed };
          this.stamp = undefined;
          return result;
        } finally {
          lock.release();
        }
      }
    } catch (error) {
      const cause = describeFileError(error);
      if (!cause) throw error;
      const fix = "Put that right, then run the command again.";
      throw new SchemaproofError(`${this.name} cannot be written: ${cause}. It holds what it held before.`, { fix });
    }
  }

  /** Returns false if the lock was lost, in which case the index is unchanged and the update must be run again. */
  private save(draft: RegistryData, index: string, lock: Lock): boolean {
    const texts = join(this.folder, TEXTS_FOLDER);
    if (!fs.lstatSync(texts, { throwIfNoEntry: false })?.isDirectory()) fs.mkdirSync(texts);
    if (!fs.statSync(join(this.folder, ".gitignore"), { throwIfNoEntry: false })?.size)
      this.writeFile(".gitignore", GITIGNORE);
    for (const [record, text] of draft.newTexts) {
      lock.keepAlive();
      this.writeFile(textPath(record), text);
    }
    syncFolder(texts);
    const isCommitted = lock.commit(join(this.folder, INDEX_FILE), index);
    syncFolder(this.folder);
    return isCommitted;
  }

  /**
   * Writes a file atomically. The temporary file is named like a lock, so git ignores it and the next writer removes it
   * if this process is killed.
   */
  private writeFile(path: string, text: string): void {
    const temporary = join(this.folder, Lock.temporaryName());
    try {
      writeDurably(temporary, text, "wx");
      fs.renameSync(temporary, join(this.folder, path));
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  /** Reads the index file, and parses it only if another process has changed it. */
  private refresh(): Contents {
    const readFile: ReadFile = (file) => this.accessFile(file, (path) => decodeText(fs.readFileSync(path)));
    const index = readFile(INDEX_FILE);
    if (!this.contents || this.contents.index !== index) {
      const data = loadContents(this.name, (file) => (file === INDEX_FILE ? index : readFile(file)));
      this.contents = { data: this.secrets.restore(data), index };
    }
    return this.contents;
  }

  private accessFile<T>(file: string, read: (path: string) => T): T | undefined {
    // A folder in git may come from a pull request, and no link in it may lead a read to another file or to a device.
    const real = ignoreErrors(() => fs.realpathSync.native(join(this.folder, file)));
    if (real !== undefined && !real.startsWith(fs.realpathSync.native(this.folder) + sep)) {
      const fix = "Put the file itself in place of the link.";
      throw new SchemaproofError(`${this.name}/${file} is reached through a link that leads out of the folder.`, {
        fix,
      });
    }
    try {
      return ignoringCodes(["ENOENT"], () => read(join(this.folder, file)));
    } catch (error) {
      const fix = "Name a registry's folder or a URL with --registry.";
      throw new SchemaproofError(`${this.name}/${file} cannot be read: ${describeFileError(error) ?? error}.`, { fix });
    }
  }
}
