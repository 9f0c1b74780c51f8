import { createHash } from "node:crypto";
import { posix } from "node:path";
import { blocks, type Finding } from "../../check/findings/finding.js";
import type { FindingsReport, FindingsResult, UncheckedResult } from "../../check/report.js";
import type { ConsumerStatus } from "../../check/targets/target.js";
import { projectRules } from "../../check/verdict/project-rules.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { groupBy } from "../../text/collections.js";
import { clip } from "../../text/wording.js";
import { consumerList } from "../deploy-order.js";
import { replayCountsText } from "../replay-counts.js";
import { sanitize } from "../terminal.js";

/** A finding with the path and the level that CI systems need. */
export interface Notice {
  readonly finding: Finding;
  /** Relative to the repository's root. */
  readonly path: string;
  /** `error` is what makes the check exit with 1 or 2. */
  readonly level: "error" | "warning" | "note";
  /** For a finding about a named consumer: what the change means for each of the schema's consumers. */
  readonly consumers?: readonly ConsumerStatus[] | undefined;
}

const MAX_EXAMPLE_LENGTH = 500;

export function toNotices(result: FindingsResult | UncheckedResult, report: FindingsReport): Notice[] {
  if ("reason" in result && result.findings.length === 0)
    return [
      { finding: asFinding(result), path: repositoryPath(result, report), level: result.fix ? "warning" : "note" },
    ];
  return result.findings.map((finding) => {
    // A schema without a verdict fails the check, although the finding that says why has the severity `info`.
    const isError =
      blocks(finding, report.failOn) ||
      ("verdict" in result && result.verdict === "unknown" && finding.severity === "info");
    const level = isError ? "error" : finding.waived || finding.severity === "info" ? "note" : "warning";
    const consumers = "verdict" in result && finding.consumer !== undefined ? result.consumers : undefined;
    return { finding, path: repositoryPath(finding, report), level, consumers };
  });
}

/** An unchecked file is annotated even where the config makes no finding of it. */
function asFinding({ file, message, fix }: UncheckedResult): Finding {
  const { id, severity } = projectRules.notChecked;
  const place = { file, line: 1, column: 1, excerpt: { text: "", width: 1 } };
  return {
    rule: id,
    severity,
    waived: false,
    registryCodes: [],
    ...place,
    path: ROOT_PATH,
    message,
    ...(fix && { fix: { description: fix } }),
  };
}

const LEVEL_ORDER = ["error", "warning", "note"];

/**
 * Errors come first, since CI systems limit how many they show. A break in a shared file appears once, not per
 * importer.
 */
export function distinctNotices(report: FindingsReport): Notice[] {
  const all = [...report.results, ...report.unchecked]
    .flatMap((result) => toNotices(result, report))
    .sort((a, b) => LEVEL_ORDER.indexOf(a.level) - LEVEL_ORDER.indexOf(b.level));
  const noticeKey = ({ path, finding }: Notice): string =>
    `${path}:${finding.line}:${finding.column} ${finding.message} ${finding.waived}`;
  return [...groupBy(all, noticeKey).values()].flatMap((same) => same.slice(0, 1));
}

export function repositoryPath({ file }: { readonly file: string }, { prefix }: FindingsReport): string {
  return posix.join(prefix, file);
}

/**
 * Returns a function that fingerprints findings. It leaves out the line, so a fingerprint survives edits to the file.
 */
export function createFingerprinter(): (notice: Notice) => string {
  const counts = new Map<string, number>();
  return ({ path, finding }) => {
    const identity = JSON.stringify([
      path,
      finding.rule,
      finding.path,
      finding.direction,
      ...(finding.consumer ? [finding.consumer] : []),
    ]);
    counts.set(identity, (counts.get(identity) ?? 0) + 1);
    return createHash("sha256")
      .update(`${identity}${counts.get(identity)}`)
      .digest("hex");
  };
}

export function shortenExample({ example }: Finding): string | undefined {
  const json = example?.json;
  return json && clip(json, MAX_EXAMPLE_LENGTH);
}

/** Everything that a finding says, as sanitized lines of text. */
export function describeNotice({ finding, consumers }: Notice): string[] {
  const { message, waived, waiver, example, noExample, replay, fix } = finding;
  return [
    message,
    ...(waived && waiver ? [`Waived: ${waiver.reason}`] : []),
    ...(example ? [`Example: ${shortenExample(finding)}`, example.outcome] : []),
    ...(noExample ? [`No example: ${noExample}.`] : []),
    ...(replay ? [`Replay: ${replayCountsText(replay, "harms")}.`] : []),
    ...(fix ? [`Fix: ${fix.description}`] : []),
    ...(consumers ? [consumerList(consumers)] : []),
  ].map(sanitize);
}
