import { createHash } from "node:crypto";
import { posix } from "node:path";
import type { CheckReport, CheckResult } from "../../project/check-compat.js";
import { blocks, type Finding } from "../../project/findings.js";
import { groupBy } from "../../text/collections.js";
import { recordedText } from "../recorded.js";
import { plain } from "../terminal.js";

/** A finding as CI systems want it. */
export interface Notice {
  readonly finding: Finding;
  /** From the repository's root. */
  readonly path: string;
  /** `error` is what makes the check exit with 1 or 2. */
  readonly level: "error" | "warning" | "note";
}

const MAX_EXAMPLE_LENGTH = 500;

export function noticesOf(result: CheckResult, report: CheckReport): Notice[] {
  return result.findings.map((finding) => {
    // The reason for having no verdict is told as `info`.
    const isError = blocks(finding, report.failOn) || (result.verdict === "unknown" && finding.severity === "info");
    const level = isError ? "error" : finding.waived || finding.severity === "info" ? "note" : "warning";
    return { finding, path: pathOf(finding, report), level };
  });
}

const GRAVITY = ["error", "warning", "note"];

/** The gravest first, since CI systems show only so many. A break in a shared file is told once, not by each importer. */
export function distinctNotices(report: CheckReport): Notice[] {
  const all = report.results
    .flatMap((result) => noticesOf(result, report))
    .sort((a, b) => GRAVITY.indexOf(a.level) - GRAVITY.indexOf(b.level));
  const causeOf = ({ path, finding }: Notice): string =>
    `${path}:${finding.line}:${finding.column} ${finding.message} ${finding.waived}`;
  return [...groupBy(all, causeOf).values()].flatMap((same) => same.slice(0, 1));
}

export function pathOf({ file }: { readonly file: string }, { prefix }: CheckReport): string {
  return posix.join(prefix, file);
}

/** Names each finding by what it is and not by its line, so that it stays the same one while the file is edited. */
export function fingerprinter(): (notice: Notice) => string {
  const counts = new Map<string, number>();
  return ({ path, finding }) => {
    const identity = JSON.stringify([path, finding.rule, finding.path, finding.direction]);
    counts.set(identity, (counts.get(identity) ?? 0) + 1);
    return createHash("sha256")
      .update(`${identity}${counts.get(identity)}`)
      .digest("hex");
  };
}

export function exampleOf({ example }: Finding): string | undefined {
  const json = example?.json;
  return json && json.length > MAX_EXAMPLE_LENGTH ? `${json.slice(0, MAX_EXAMPLE_LENGTH)}…` : json;
}

/** All that a finding says, as lines of plain text. */
export function linesOf(finding: Finding): string[] {
  const { message, waived, waiver, example, noExample, replay, fix } = finding;
  return [
    message,
    ...(waived && waiver ? [`Waived: ${waiver.reason}`] : []),
    ...(example ? [`Example: ${exampleOf(finding)}`, example.outcome] : []),
    ...(noExample ? [`No example: ${noExample}.`] : []),
    ...(replay ? [`Replay: ${recordedText(replay, "harms")}.`] : []),
    ...(fix ? [`Fix: ${fix.description}`] : []),
  ].map(plain);
}
