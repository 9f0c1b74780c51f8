import type { FindingsReport, FindingsResult, UncheckedResult } from "../../check/report.js";
import { counted } from "../../text/wording.js";
import { dialectClause } from "../dialect-clause.js";
import { displayStatus, STATUS_STYLES, totalsText } from "../display-status.js";
import { escapeCommands } from "../runner-commands.js";
import { placeText } from "../schema-name.js";
import { sanitize } from "../terminal.js";
import { type Notice, repositoryPath, shortenExample, toNotices } from "./notices.js";

/** GitHub takes comments of up to 65,536 characters. */
const MAX_LENGTH = 60_000;
const HEADINGS = { pass: "passed", fail: "failed", unknown: "could not be finished" };

/** For a pull request's comment or a job's summary. Schemas that block come first; unchanged ones are only counted. */
export function markdown(report: FindingsReport): string {
  const noteworthy = report.results.filter(
    ({ verdict, findings }) => !["unchanged", "valid"].includes(verdict) || findings.length > 0,
  );
  const sections = [...noteworthy, ...report.unchecked]
    .map((result) => ({ result, notices: toNotices(result, report) }))
    .sort((a, b) => +b.notices.some(isError) - +a.notices.some(isError));
  const entries = sections
    .flatMap(({ result, notices }) => [schemaItem(result, report), ...notices.map(findingItem)])
    // Escaping lengthens the text, so it comes before the cut.
    .map((entry) => escapeCommands(entry));

  const [title, scope, command] =
    report.baseline === undefined
      ? ["lint", "Linted", "lint"]
      : ["check", `Against ${code(report.baseline)}`, "check-compat"];
  let text = `### Schema ${title} ${HEADINGS[report.outcome]}\n\n${scope}${dialectClause(report.dialect)}: ${totalsText(report)}.\n`;
  for (const [index, entry] of entries.entries()) {
    if (text.length + entry.length > MAX_LENGTH) {
      return `${text}\nThe list is cut short by ${counted(entries.length - index, "entry")}. Run \`schemas ${command}\` for all.\n`;
    }
    text += `\n${entry}\n`;
  }
  return text;
}

function isError({ level }: Notice): boolean {
  return level === "error";
}

function schemaItem(result: FindingsResult | UncheckedResult, report: FindingsReport): string {
  const { unchecked } = STATUS_STYLES;
  if ("reason" in result) return `- ${unchecked.mark} ${code(repositoryPath(result, report))}: **${unchecked.label}**`;
  const { mark, label } = STATUS_STYLES[displayStatus(result)];
  // A list item that starts with a plus or a minus would open another list.
  const sign = mark.replace(/[-+~]/, "\\$&");
  return `- ${sign} ${code(result.subject)} in ${code(placeText({ ...result, file: repositoryPath(result, report) }))}, ${result.level}: **${label}**`;
}

function findingItem({ finding, path }: Notice): string {
  const { line, rule, severity, waived, waiver, message, example, noExample, fix } = finding;
  return [
    `  - ${code(`${path}:${line}`)} ${code(rule)} (${severity}): ${prose(message)}`,
    ...(waived && waiver ? [`    - Waived: ${prose(waiver.reason)}`] : []),
    ...(example ? [`    - Example: ${code(shortenExample(finding) ?? "")} ${prose(example.outcome)}`] : []),
    ...(noExample ? [`    - No example: ${prose(noExample)}.`] : []),
    ...(fix ? [`    - Fix: ${prose(fix.description)}`] : []),
  ].join("\n");
}

/** A code span ends only at a run of backticks as long as the one that opened it. */
function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 0);
  const fence = "`".repeat(longest + 1);
  return longest > 0 ? `${fence} ${sanitize(text)} ${fence}` : `${fence}${sanitize(text)}${fence}`;
}

/**
 * Escapes Markdown. Backslashes do not stop mentions, issue links, emoji or autolinks, so such words become code spans.
 */
function prose(text: string): string {
  return sanitize(text).replace(/\S+/g, (word) =>
    /[@#!%$]|:\S|www\./i.test(word) ? code(word) : word.replace(/[\\`*_~[\]<>&|]/g, "\\$&"),
  );
}
