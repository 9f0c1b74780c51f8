import { type BigIntStats, fstatSync, readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { requireNamedInside } from "../../project/workspace.js";
import { SchemaproofError } from "../../text/errors.js";
import { compareText, joinList } from "../../text/wording.js";
import type { DecodeOptions } from "../records/options.js";

/** What a broker keeps beside its log segments. */
const BROKER_FILE =
  /^\d{20}[\d-]*\.(index|timeindex|txnindex|snapshot|checkpoint)$|^\d{20}\.\w+\.(deleted|cleaned|swap)$|^(partition\.metadata|meta\.properties|bootstrap\.checkpoint|leader-epoch-checkpoint|[a-z-]+-offset-checkpoint)$/;

type Options = Pick<DecodeOptions, "cwd" | "env" | "deadLetter">;

/** The files in a folder and its subfolders, in the order of their names, and a note on what is left out. */
export function listFolder(folder: string, options: Options): { files: string[]; remark?: string } {
  const pathOf = (name: string): string => resolve(options.cwd ?? "", name);
  const [files, skipped]: [string[], string[]] = [[], []];
  // Reading what the run itself writes would never end.
  const outputs = [1, 2, options.deadLetter && pathOf(options.deadLetter)].flatMap((file) =>
    file ? identifyOutput(file) : [],
  );
  const seen = new Set(outputs);

  function visit(name: string): void {
    requireNamedInside(options, name);
    const stats = attempt(name, () => statSync(pathOf(name), { bigint: true }));
    if (seen.has(identify(stats)) || !(stats.isFile() || stats.isDirectory())) return void skipped.push(name);
    // Some file systems give every file the inode 0.
    if (stats.ino !== 0n) seen.add(identify(stats));
    if (stats.isFile()) return void files.push(name);
    for (const entry of attempt(name, () => readdirSync(pathOf(name))).sort(compareText)) {
      const inner = /[\\/]$/.test(name) ? name + entry : `${name}/${entry}`;
      if (entry.startsWith(".") || BROKER_FILE.test(entry)) skipped.push(inner);
      else visit(inner);
    }
  }
  visit(folder);

  const remark =
    skipped.length > 0
      ? `Passed over ${joinList(skipped)}. A folder's hidden and special files, a broker's indexes, repeated links and this run's own output are not read.`
      : undefined;
  if (files.length > 0) return { files, remark };
  throw new SchemaproofError(`The folder ${folder} holds no file of messages.${remark ? ` ${remark}` : ""}`, {
    fix: "Name a file, or a folder that has some.",
  });
}

function identify({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

function identifyOutput(file: number | string): string[] {
  try {
    const stats = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return stats.isFile() && stats.ino !== 0n ? [identify(stats)] : [];
  } catch {
    // A file that is closed, or does not exist yet, is in no folder.
    return [];
  }
}

function attempt<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new SchemaproofError(`${name} cannot be read: ${(error as Error).message}.`, {
      fix: "Move it out of the folder, or name the other files.",
    });
  }
}
