import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { SchemaproofError } from "../../errors.js";
import { causeOf } from "../../registry/embedded/disk.js";
import { parentOf } from "../paths.js";
import { linkStatOf } from "./disk.js";

/** Writes beside the file and then renames, so that neither a kill nor a full disk leaves half of it. */
export function writeWhole(path: string, shownAs: string, contents: string | Uint8Array, mode = 0o666): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(parentOf(path), { recursive: true });
    writeFileSync(draft, contents, { mode, flag: "wx" });
    renameSync(draft, path);
  } catch (error) {
    if (linkStatOf(draft)) rmSync(draft);
    const fix = "Put that right, then run the command again.";
    throw new SchemaproofError(`${shownAs} cannot be written: ${causeOf(error) ?? error}.`, { fix });
  }
}
