import { blocks, type Finding, isOpen } from "../check/findings/finding.js";
import type { FindingsReport, FindingsResult, UncheckedResult } from "../check/report.js";
import { counted } from "../text/wording.js";
import { consumerList, deployOrder } from "./deploy-order.js";
import { displayStatus, isAboutChange, isVerboseOnly, STATUS_STYLES, totalsText } from "./display-status.js";
import { findingLines, labelledRow, locationText } from "./finding-text.js";
import { headingText } from "./heading.js";
import { readabilityText } from "./readability.js";
import { replayCountsText } from "./replay-counts.js";
import { schemaName } from "./schema-name.js";
import { settingOriginLines } from "./setting-origins.js";
import { sanitize, type Terminal, wrap } from "./terminal.js";

export function checkText(report: FindingsReport, terminal: Terminal, verbose: boolean): string {
  const { baseline, config, settings = [], failOn, unchecked } = report;
  const isShown = (finding: Finding): boolean => verbose || !isVerboseOnly(finding) || blocks(finding, failOn);
  const results = report.results.map((result) => ({ ...result, findings: result.findings.filter(isShown) }));
  const present = results.filter(({ verdict }) => verdict !== "removed").length;
  const heading = headingText(report, counted(present, "schema"));
  const configLines = verbose ? [`Config: ${sanitize(config ?? "none")}`, ...settingOriginLines(settings)] : [];
  const lines = [heading, ...configLines, ""];
  const owners = chooseOwners([...results, ...unchecked]);

  const addBlock = (entry: Entry, head: readonly string[], isRefused: boolean): void => {
    if (entry.findings.length > 0 && lines.at(-1) !== "") lines.push("");
    lines.push(...head);
    for (const finding of entry.findings) {
      const isOwner = owners.get(findingKey(finding)) === entry;
      const isWaivable = isAboutChange(finding) && (isOpen(finding, "risky") || blocks(finding, failOn));
      const context = { baseline, isRefused, waiverSubject: isWaivable ? entry.subject : undefined };
      lines.push(
        ...(isOwner
          ? ["", ...findingLines(finding, terminal, context)]
          : [repeatedFindingLine(finding, entry, terminal)]),
      );
    }
    if (entry.findings.length > 0) lines.push("");
  };
  for (const result of results) {
    if (verbose || isNoteworthy(result))
      addBlock(
        result,
        [resultLine(result, terminal), ...consumerLines(result, terminal)],
        result.verdict === "incompatible",
      );
  }
  for (const file of unchecked) addBlock(file, uncheckedLines(file, terminal), false);
  if (lines.at(-1) !== "") lines.push("");
  return `${[...lines, totalsText(report, (text, colour) => terminal.paint[colour](text))].join("\n")}\n`;
}

type Entry = FindingsResult | UncheckedResult;

function uncheckedLines({ file, message, fix, findings }: UncheckedResult, terminal: Terminal): string[] {
  const { paint } = terminal;
  const { mark, colour, label } = STATUS_STYLES.unchecked;
  const head = `${paint[colour](mark)} ${paint.bold(sanitize(file))}  ${label}`;
  // Its finding says the same, and adds the waiver.
  if (findings.some((finding) => finding.message === message)) return [head];
  const hasAdvice = fix !== undefined && findings.length === 0;
  return [head, `  ${wrap(message, "  ", terminal)}`, ...(hasAdvice ? [labelledRow("Fix", fix, terminal)] : [])];
}

function consumerLines({ consumers }: FindingsResult, terminal: Terminal): string[] {
  return consumers ? [`  ${wrap(consumerList(consumers), "  ", terminal)}`] : [];
}

function isNoteworthy({ verdict, findings, movedFrom, consumers, summary }: FindingsResult): boolean {
  if (findings.length > 0 || movedFrom || consumers) return true;
  return verdict !== "unchanged" && verdict !== "valid" && (!summary || summary.edited || summary.changes.length > 0);
}

/**
 * A break in a shared file is a finding of every schema that imports it, but is printed in full only once. This picks
 * the result to print it under: the shared file's own if there is one, else the first importer's.
 */
function chooseOwners(results: readonly Entry[]): Map<string, Entry> {
  const owners = new Map<string, Entry>();
  for (const result of results) {
    for (const finding of result.findings) {
      const owner = owners.get(findingKey(finding));
      if (!owner || (finding.file === result.file && owner.file !== result.file))
        owners.set(findingKey(finding), result);
    }
  }
  return owners;
}

function findingKey(finding: Finding): string {
  return `${locationText(finding)} ${finding.message} ${finding.waived}`;
}

function resultLine(result: FindingsResult, terminal: Terminal): string {
  const { paint } = terminal;
  const { mark, colour } = STATUS_STYLES[displayStatus(result)];
  const moved = result.movedFrom ? ` (moved from ${sanitize(result.movedFrom)})` : "";
  const outcome = colour === "red" ? paint.red(outcomeText(result)) : outcomeText(result);
  return `${paint[colour](mark)} ${schemaName(result, terminal)}${paint.dim(moved)}  ${outcome}${result.replay ? `; ${replayCountsText(result.replay, "harms")}` : ""}`;
}

function outcomeText(result: FindingsResult): string {
  const { verdict, level, summary } = result;
  const status = displayStatus(result);
  if (result.versions)
    return `${readabilityText(result.versions)}${status === "waived" ? "; the findings are waived" : ""}`;
  switch (verdict) {
    case "incompatible":
      return `breaks ${level}${status === verdict ? "" : ", which is waived"}`;
    case "invalid":
      return "is not a valid schema";
    case "unknown":
      return "could not be judged";
    case "compatible":
      if (status === "risky") return `meets ${level}, but is risky`;
      if (!summary) return `meets ${level}`;
      if (summary.changes.length === 0) return "no change in meaning";
      return [
        summary.changes.join(", "),
        level === "NONE" && "the level is NONE",
        deployOrder(summary.levels, result.consumers),
      ]
        .filter(Boolean)
        .join("; ");
    default:
      return status === "risky" ? `${verdict}, but is risky` : verdict;
  }
}

function repeatedFindingLine(finding: Finding, { file }: Entry, { paint }: Terminal): string {
  const remark = `${finding.file === file ? "as above" : "imported"}${finding.waived ? ", waived" : ""}`;
  return `  ${paint.cyan(locationText(finding))}  ${finding.rule}  ${sanitize(finding.path)}, ${paint.dim(remark)}`;
}
