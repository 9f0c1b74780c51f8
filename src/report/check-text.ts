import type { CheckReport, CheckResult } from "../project/check-compat.js";
import { blocks, type Finding } from "../project/findings.js";
import { counted } from "../text/wording.js";
import { deployOrder } from "./deploy-order.js";
import { findingLines, locationOf } from "./finding-text.js";
import { recordedText } from "./recorded.js";
import { STANDINGS, standingOf, totalsOf } from "./standing.js";
import { plain, type Terminal } from "./terminal.js";

export function checkText(report: CheckReport, terminal: Terminal, verbose: boolean): string {
  const { baseline, config, failOn, results } = report;
  const present = results.filter(({ verdict }) => verdict !== "removed").length;
  const heading = `Checking ${counted(present, "schema")} against ${plain(baseline)}`;
  const lines = [heading, ...(verbose ? [`Config: ${plain(config ?? "none")}`] : []), ""];
  const tellers = tellersOf(results);

  for (const result of results) {
    if (!verbose && !isNews(result)) continue;
    if (result.findings.length > 0 && lines.at(-1) !== "") lines.push("");
    lines.push(resultLine(result, terminal));
    for (const finding of result.findings) {
      const isTeller = tellers.get(causeOf(finding)) === result;
      const isWaivable = finding.against !== undefined && blocks(finding, failOn === "info" ? "info" : "risky");
      const setting = {
        baseline,
        isRefused: result.verdict === "incompatible",
        waiverSubject: isWaivable ? result.subject : undefined,
      };
      lines.push(...(isTeller ? ["", ...findingLines(finding, terminal, setting)] : [repeatLine(finding, terminal)]));
    }
    if (result.findings.length > 0) lines.push("");
  }
  if (lines.at(-1) !== "") lines.push("");
  return `${[...lines, totalsOf(results, (text, colour) => terminal.paint[colour](text))].join("\n")}\n`;
}

function isNews({ verdict, findings, movedFrom, summary }: CheckResult): boolean {
  if (findings.length > 0 || movedFrom) return true;
  return verdict !== "unchanged" && (!summary || summary.edited || summary.changes.length > 0);
}

/** A break in a shared file is a finding of every schema that imports it. It is spelt out once, by preference at home. */
function tellersOf(results: readonly CheckResult[]): Map<string, CheckResult> {
  const tellers = new Map<string, CheckResult>();
  for (const result of results) {
    for (const finding of result.findings) {
      if (finding.file === result.file || !tellers.has(causeOf(finding))) tellers.set(causeOf(finding), result);
    }
  }
  return tellers;
}

function causeOf(finding: Finding): string {
  return `${locationOf(finding)} ${finding.message} ${finding.waived}`;
}

function resultLine(result: CheckResult, { paint }: Terminal): string {
  const { mark, colour } = STANDINGS[standingOf(result)];
  const moved = result.movedFrom ? ` (moved from ${plain(result.movedFrom)})` : "";
  const outcome = colour === "red" ? paint.red(outcomeOf(result)) : outcomeOf(result);
  const [subject, file] = [plain(result.subject), plain(result.file)];
  // An import string is the end of the file's path, and would only say it twice.
  const name = `/${file}`.endsWith(`/${subject}`) ? paint.bold(file) : `${paint.bold(subject)}  ${paint.dim(file)}`;
  return `${paint[colour](mark)} ${name}${paint.dim(moved)}  ${outcome}${result.replay ? `; ${recordedText(result.replay, "harms")}` : ""}`;
}

function outcomeOf(result: CheckResult): string {
  const { verdict, level, summary } = result;
  const standing = standingOf(result);
  switch (verdict) {
    case "incompatible":
      return `breaks ${level}${standing === verdict ? "" : ", which is waived"}`;
    case "invalid":
      return "is not a valid schema";
    case "unknown":
      return "could not be judged";
    case "compatible":
      if (standing === "risky") return `meets ${level}, but is risky`;
      if (!summary) return `meets ${level}`;
      if (summary.changes.length === 0) return "no change in meaning";
      return `${summary.changes.join(", ")}; ${level === "NONE" ? "the level is NONE; " : ""}${deployOrder(summary.levels)}`;
    default:
      return verdict;
  }
}

function repeatLine(finding: Finding, { paint }: Terminal): string {
  return `  ${paint.cyan(locationOf(finding))}  ${finding.rule}  ${plain(finding.path)}, ${paint.dim(finding.waived ? "imported, waived" : "imported")}`;
}
