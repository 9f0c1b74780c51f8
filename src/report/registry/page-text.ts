import type { VersionView } from "../../commands/browse.js";
import { changeLines } from "../diff-text.js";
import { diffUnified } from "../diff-unified.js";
import { sanitize, type Terminal } from "../terminal.js";
import { referencesText } from "./list-text.js";

export interface PageText {
  readonly heading: readonly string[];
  readonly body: readonly string[];
  /** How many versions the subject has. */
  readonly versionCount: number;
}

/** A page of the browser: the schema, or its changes since the version before. */
export async function pageText(page: VersionView, showsDiff: boolean, terminal: Terminal): Promise<PageText> {
  const { paint } = terminal;
  const {
    version: { subject, version, id, format, references },
    versions,
    compatConfig,
  } = page;
  const latestNote = version === versions.at(-1) ? "latest" : `latest is ${versions.at(-1)}`;
  const heading = [
    paint.bold(sanitize(subject)),
    `version ${version} ${paint.dim(`(${latestNote})`)}  id ${id}  ${format}  ${compatConfig.level}`,
    ...(references.length > 0 ? [paint.dim(`refers to ${referencesText(references)}`)] : []),
  ];
  const body = showsDiff
    ? await diffLines(page, terminal)
    : page.text.trimEnd().replaceAll("\t", "  ").split(/\r?\n/).map(sanitize);
  return { heading, body, versionCount: versions.length };
}

async function diffLines(page: VersionView, terminal: Terminal): Promise<string[]> {
  const diff = await page.diff();
  if (!diff) return ["This is the first version."];
  const unified = diffUnified({ baseline: "", results: [diff.result], warnings: [] }, terminal)
    .split("\n")
    .slice(2);
  const changes = changeLines(diff.result, terminal);
  return [`Since version ${diff.since}:`, ...changes, "", ...(diff.result.errors ? [] : unified)];
}
