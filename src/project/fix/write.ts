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
import { SchemaproofError } from "../../errors.js";

export interface Rewrite {
  readonly path: string;
  /** The path as the user knows it. */
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** Writes each new text beside its file, and only when all are written moves them into place. Links stay links. */
export function replaceFiles(rewrites: readonly Rewrite[]): void {
  const staged: { readonly file: string; readonly temporary: string; readonly target: string }[] = [];
  let [failing, moved] = ["", 0];
  try {
    for (const { path, file, bytes } of rewrites) {
      failing = file;
      const target = realpathSync(path);
      // A rename would get round a file that was made read-only.
      accessSync(target, constants.W_OK);
      const { mode, uid, gid } = statSync(target);
      const temporary = `${target}.${process.pid}.tmp`;
      staged.push({ file, temporary, target });
      writeFileSync(temporary, bytes, { flag: "wx", flush: true });
      // Root, as in a container, would otherwise take the file from its owner.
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
