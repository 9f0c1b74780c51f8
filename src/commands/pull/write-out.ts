import { readContents, tryLstat } from "../../project/files/disk.js";
import { childPath, isWithin, realPath } from "../../project/files/paths.js";
import { writeAtomically } from "../../project/files/write.js";
import type { Project } from "../../project/project.js";
import type { RegistryExport } from "../../registry/embedded/mirror.js";
import { readableText } from "../../registry/readable-text.js";
import { decodeText } from "../../text/decode.js";
import { buildConfig, type OutFile, planOutFiles } from "./out-files.js";

export interface WrittenOut {
  readonly files: readonly OutFile[];
  /** The relative paths that were written; the other files were there already. */
  readonly written: ReadonlySet<string>;
  /** The files that may not be overwritten. If there are any, nothing was written. */
  readonly conflicts: readonly string[];
}

const CONFIG = "schemas.config.json";

/** Writes the schema files and their config. A file that matches no pulled version is replaced only with `force`. */
export async function writeOut(
  { show }: Project,
  exported: RegistryExport,
  folder: string,
  force: boolean,
): Promise<WrittenOut> {
  const files = planOutFiles(exported);
  const config = `${JSON.stringify(await buildConfig(files, exported), null, 2)}\n`;
  const planned = [
    ...files.map(({ path, text, history }) => ({ path, text, earlier: () => history.versions.map(readableText) })),
    { path: CONFIG, text: config, earlier: () => [] },
  ];
  const conflicts: string[] = [];
  const changed = planned.filter(({ path, text, earlier }) => {
    const target = childPath(folder, path);
    const present = readText(target);
    const isPresent = (other: string): boolean => present === other.replace(/\r\n?/g, "\n");
    if (!isWithin(realPath(target), folder))
      conflicts.push(`${show(target)} is behind a link that leads out of the folder.`);
    else if (present !== undefined && !force && ![text, ...earlier()].some(isPresent)) {
      conflicts.push(`${show(target)} holds something that did not come from this pull.`);
    }
    return !isPresent(text);
  });
  if (conflicts.length > 0) return { files, written: new Set(), conflicts };
  for (const { path, text } of changed) writeAtomically(childPath(folder, path), show(childPath(folder, path)), text);
  return { files, written: new Set(changed.map(({ path }) => path)), conflicts };
}

/** A file's text: `undefined` if nothing is at the path, and empty if it cannot be read. */
function readText(path: string): string | undefined {
  const contents = tryLstat(path) && readContents(path);
  return contents && (contents instanceof Uint8Array ? decodeText(contents) : "");
}
