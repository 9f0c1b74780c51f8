import type { MessageStats } from "../commands/decode/index.js";
import { formatCount, plural } from "../text/wording.js";
import { tableLines } from "./table.js";
import { sanitize, type Terminal } from "./terminal.js";

/** What `decode --stats` prints on a terminal. */
export function statsText(
  { total, failed, tombstones, schemas, failedIds = [] }: MessageStats,
  terminal: Terminal,
): string {
  const failedById = new Map<unknown, number>(failedIds.map(({ id, count }) => [id, count]));
  const neverRead = failedIds.filter(({ id }) => !schemas.some((schema) => schema.id === id));
  const rows = [...schemas, ...neverRead.map(({ id }) => ({ id, subject: null, version: null, count: 0 }))].map(
    ({ id, subject, version, count }) => [
      `${id ?? "none"}`,
      subject === null ? "-" : `${sanitize(subject)}@${version}`,
      formatCount(count),
      formatCount(failedById.get(id) ?? 0),
    ],
  );
  const table = rows.length > 0 ? [...tableLines(["ID", "VERSION", "READ", "FAILED"], rows, terminal), ""] : [];
  const tally = (count: number, noun: string): string => `${formatCount(count)} ${plural(count, noun)}`;
  const summary = `${tally(total, "message")}: ${formatCount(total - failed - tombstones)} read, ${tally(tombstones, "tombstone")}, ${formatCount(failed)} failed`;
  return `${[...table, summary].join("\n")}\n`;
}
