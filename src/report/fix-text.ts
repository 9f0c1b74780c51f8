import type { FixReport } from "../commands/fix.js";
import { groupBy } from "../text/collections.js";
import { counted } from "../text/wording.js";
import { sanitize, type Terminal } from "./terminal.js";

export function fixesText({ fixes }: FixReport, { paint }: Terminal, dryRun: boolean): string {
  if (fixes.length === 0) return "No finding has a fix that needs no judgement.\n";
  const lines = [...groupBy(fixes, ({ file }) => file)].flatMap(([file, own]) => [
    `${dryRun ? "Would fix" : "Fixed"} ${counted(own.length, "finding")} in ${paint.bold(sanitize(file))}`,
    ...own.map(({ rule, path }) => `  ${sanitize(path)}  ${paint.dim(rule)}`),
  ]);
  return `${lines.join("\n")}\n`;
}

/** For a pipe or a file the patch stays exact, so that it applies. For a terminal it is sanitized and coloured. */
export function patchText({ patch }: FixReport, { paint, columns }: Terminal): string {
  if (columns === Infinity) return patch;
  const colours: Record<string, (text: string) => string> = { "+": paint.green, "-": paint.red, "@": paint.cyan };
  const show = (line: string): string => (colours[line.charAt(0)] ?? String)(line.split("\t").map(sanitize).join("\t"));
  return patch.split(/\r?\n/).map(show).join("\n");
}
