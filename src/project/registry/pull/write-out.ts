import type { Copy } from "../../../registry/embedded/mirror.js";
import { decodeText } from "../../../text/decode.js";
import { linkStatOf, readContents } from "../../files/disk.js";
import { writeWhole } from "../../files/write.js";
import { childOf, isWithin, realPath } from "../../paths.js";
import type { Project } from "../../project.js";
import { configFor, type OutFile, outFilesOf, readableText } from "./out-files.js";

export interface WrittenOut {
  readonly files: readonly OutFile[];
  /** The relative paths that were written; the other files were there already. */
  readonly written: ReadonlySet<string>;
  /** Where there are any, nothing was written. */
  readonly conflicts: readonly string[];
}

const CONFIG = "schemas.config.json";

/** Writes a copy's files and their config. A file that holds somebody's own work is replaced only with `force`. */
export async function writeOut({ show }: Project, copy: Copy, folder: string, force: boolean): Promise<WrittenOut> {
  const files = outFilesOf(copy);
  const config = `${JSON.stringify(await configFor(files, copy), null, 2)}\n`;
  const wanted = [
    ...files.map(({ path, text, copied }) => ({ path, text, earlier: () => copied.versions.map(readableText) })),
    { path: CONFIG, text: config, earlier: () => [] },
  ];
  const conflicts: string[] = [];
  const changed = wanted.filter(({ path, text, earlier }) => {
    const target = childOf(folder, path);
    const present = textAt(target);
    const isPresent = (other: string): boolean => present === other.replace(/\r\n?/g, "\n");
    if (!isWithin(realPath(target), folder))
      conflicts.push(`${show(target)} is behind a link that leads out of the folder.`);
    else if (present !== undefined && !force && ![text, ...earlier()].some(isPresent)) {
      conflicts.push(`${show(target)} holds something that did not come from this pull.`);
    }
    return !isPresent(text);
  });
  if (conflicts.length > 0) return { files, written: new Set(), conflicts };
  for (const { path, text } of changed) writeWhole(childOf(folder, path), show(childOf(folder, path)), text);
  return { files, written: new Set(changed.map(({ path }) => path)), conflicts };
}

/** Empty for something that is there but cannot be read. */
function textAt(path: string): string | undefined {
  const contents = linkStatOf(path) && readContents(path);
  return contents && (contents instanceof Uint8Array ? decodeText(contents) : "");
}
