import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { SchemaproofError } from "../../text/errors.js";

export interface Rewrite {
  readonly path: string;
  /** The path as the user knows it. */
  readonly file: string;
  readonly bytes: Uint8Array;
}

/**
 * Replaces several files, by writing a temporary file beside each and renaming only once all are written. For a
 * symbolic link it replaces the target.
 */
export function replaceFiles(rewrites: readonly Rewrite[]): void {
  const staged: { readonly file: string; readonly temporary: string; readonly target: string }[] = [];
  let [failing, moved] = ["", 0];
  try {
    for (const { path, file, bytes } of rewrites) {
      failing = file;
      const target = realpathSync(path);
      // Check first, since a rename would replace even a read-only file.
      accessSync(target, constants.W_OK);
      const { mode, uid, gid } = statSync(target);
      const temporary = `${target}.${process.pid}.tmp`;
      staged.push({ file, temporary, target });
      writeFileSync(temporary, bytes, { flag: "wx", flush: true });
      // When running as root, as in a container, keep the file's owner.
      if (process.getuid?.() === 0) chownSync(temporary, uid, gid);
      chmodSync(temporary, mode);
    }
    for (const { file, temporary, target } of staged) {
      failing = file;
      renameSync(temporary, target);
      moved++;
    }
  } catch (error) {
    for (const { temporary } of staged.slice(moved)) rmSync(temporary, { force: true });
    const { code = "unknown error" } = error as NodeJS.ErrnoException;
    const state =
      moved === 0 ? "No file was changed." : "The files before it were fixed, and the others are as they were.";
    throw new SchemaproofError(`${failing} cannot be written (${code}). ${state}`, {
      fix: "Make the file and its folder writable, or print the patch with --fix --dry-run.",
    });
  }
}
