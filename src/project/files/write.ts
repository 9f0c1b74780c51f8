import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { describeFileError } from "../../registry/embedded/disk.js";
import { SchemaproofError } from "../../text/errors.js";
import { tryLstat } from "./disk.js";
import { parentPath } from "./paths.js";

/** Writes a temporary file and renames it, so that neither a killed process nor a full disk leaves a partial file. */
export function writeAtomically(path: string, shownAs: string, contents: string | Uint8Array, mode = 0o666): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(parentPath(path), { recursive: true });
    writeFileSync(temporary, contents, { mode, flag: "wx" });
    renameSync(temporary, path);
  } catch (error) {
    if (tryLstat(temporary)) rmSync(temporary);
    const fix = "Put that right, then run the command again.";
    throw new SchemaproofError(`${shownAs} cannot be written: ${describeFileError(error) ?? error}.`, { fix });
  }
}
