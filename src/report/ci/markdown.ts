import type { FindingsReport, FindingsResult, UncheckedResult } from "../../check/report.js";
import { consumerList } from "../deploy-order.js";
import { dialectClause } from "../dialect-clause.js";
import { displayStatus, STATUS_STYLES, totalsText } from "../display-status.js";
import { code, fitComment, prose } from "../markdown-text.js";
import { readabilityText } from "../readability.js";
import { placeText } from "../schema-name.js";
import { type Notice, repositoryPath, shortenExample, toNotices } from "./notices.js";

const HEADINGS = { pass: "passed", fail: "failed", unknown: "could not be finished" };

/** For a pull request's comment or a job's summary. Schemas that block come first; unchanged ones are only counted. */
export function markdown(report: FindingsReport): string {
  const noteworthy = report.results.filter(
    ({ verdict, consumers, findings }) => !["unchanged", "valid"].includes(verdict) || consumers || findings.length > 0,
  );
  const sections = [...noteworthy, ...report.unchecked]
    .map((result) => ({ result, notices: toNotices(result, report) }))
    .sort((a, b) => +b.notices.some(isError) - +a.notices.some(isError));
  const entries = sections.flatMap(({ result, notices }) => [schemaItem(result, report), ...notices.map(findingItem)]);
  const [title, scope, command] =
    report.baseline === undefined
      ? ["lint", "Linted", "lint"]
      : ["check", `Against ${code(report.baseline)}`, "check-compat"];
  const start = `### Schema ${title} ${HEADINGS[report.outcome]}\n\n${scope}${dialectClause(report.dialect)}: ${totalsText(report)}.\n`;
  return fitComment(start, entries, command);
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
  const { consumers, versions } = result;
  const remark = consumers ? `. ${consumerList(consumers, code)}` : versions ? `; it ${readabilityText(versions)}` : "";
  return `- ${sign} ${code(result.subject)} in ${code(placeText({ ...result, file: repositoryPath(result, report) }))}, ${result.level}: **${label}**${remark}`;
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
