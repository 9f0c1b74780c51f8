import type { Listing, SubjectRow, VersionRow } from "../../commands/list.js";
import type { Reference } from "../../registry/registry.js";
import { counted } from "../../text/wording.js";
import { tableLines } from "../table.js";
import { sanitize, type Terminal } from "../terminal.js";

export function subjectsText(
  { registry, rows }: Listing<SubjectRow>,
  terminal: Terminal,
  glob: string | undefined,
): string {
  const { paint } = terminal;
  if (rows.length === 0) {
    const why = glob
      ? `that matches ${sanitize(glob)}.`
      : "yet. Add some with schemas register, or name another with --registry.";
    return `The registry ${sanitize(registry)} has no subject ${why}\n`;
  }
  const cells = rows.map(({ subject, format, versions, deletedVersions = [], latestId, level, levelInherited }) => [
    sanitize(subject),
    format,
    [
      rangesText(versions.filter((version) => !deletedVersions.includes(version))),
      deletedVersions.length > 0 ? paint.red(`(deleted: ${rangesText(deletedVersions)})`) : "",
    ]
      .join(" ")
      .trim(),
    `${latestId}`,
    levelInherited ? `${level} ${paint.dim("(inherited)")}` : level,
  ]);
  const table = tableLines(["SUBJECT", "FORMAT", "VERSIONS", "LATEST ID", "LEVEL"], cells, terminal);
  return `${table.join("\n")}\n\n${counted(rows.length, "subject")} in ${sanitize(registry)}\n`;
}

export function versionsText({ registry, rows }: Listing<VersionRow>, terminal: Terminal): string {
  const cells = rows.map(({ version, id, format, references, deleted }) => [
    `${version}${deleted ? terminal.paint.red(" (deleted)") : ""}`,
    `${id}`,
    format,
    referencesText(references),
  ]);
  const table = tableLines(["VERSION", "ID", "FORMAT", "REFERENCES"], cells, terminal);
  return `${table.join("\n")}\n\n${counted(rows.length, "version")} of ${sanitize(rows[0]?.subject ?? "")} in ${sanitize(registry)}\n`;
}

export function referencesText(references: readonly Reference[]): string {
  return sanitize(
    references
      .map(({ name, subject, version }) => `${name === subject ? "" : `${name} → `}${subject}@${version}`)
      .join(", "),
  );
}

/** Writes runs of numbers as ranges, such as "1-3, 5". */
export function rangesText(ascending: readonly number[]): string {
  const starts = ascending.filter((number, index) => ascending[index - 1] !== number - 1);
  const ends = ascending.filter((number, index) => ascending[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? `${start}` : `${start}-${ends[index]}`)).join(", ");
}
