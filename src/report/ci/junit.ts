import type { FindingsReport, FindingsResult, UncheckedResult } from "../../check/report.js";
import { operandText } from "../../project/discovery/schema-file.js";
import { sanitize } from "../terminal.js";
import { describeNotice, type Notice, repositoryPath, toNotices } from "./notices.js";

type Status = "passed" | "failure" | "error" | "skipped";

/** JUnit XML with a test case for each schema. A new, removed or unchecked one is not compared, so it counts as skipped. */
export function junitXml(report: FindingsReport): string {
  const cases = [...report.results, ...report.unchecked].map((result) => testCase(result, report));
  const count = (wanted: Status): number => cases.filter(({ status }) => status === wanted).length;
  const totals = { tests: cases.length, failures: count("failure"), errors: count("error") };
  const name = report.baseline === undefined ? "schemas lint" : `schemas against ${report.baseline}`;
  const suite = { name, ...totals, skipped: count("skipped") };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "schemaproof", ...totals })}>`,
    `  <testsuite${attributes(suite)}>`,
    ...cases.flatMap(({ lines }) => lines.map((line) => `    ${line}`)),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}

function testCase(
  result: FindingsResult | UncheckedResult,
  report: FindingsReport,
): { status: Status; lines: string[] } {
  const { subject } = result;
  const verdict = "verdict" in result ? result.verdict : "not checked";
  const root = "verdict" in result ? result.root : undefined;
  const notices = toNotices(result, report);
  const errors = notices.filter(({ level }) => level === "error");
  const others = notices.filter(({ level }) => level !== "error");
  const isUncompared = ["new", "removed", "not checked"].includes(verdict);
  const status = verdict === "unknown" ? "error" : errors[0] ? "failure" : isUncompared ? "skipped" : "passed";

  const { message = `${verdict}, and so not compared`, rule } = errors[0]?.finding ?? {};
  const outcome = `<${status}${attributes({ message, ...(rule && { type: rule }) })}>${noticesText(errors)}</${status}>`;
  const children = [
    ...(status === "passed" ? [] : [outcome]),
    ...(others.length > 0 ? [`<system-out>${noticesText(others)}</system-out>`] : []),
  ];
  // GitLab drops test cases that repeat a class and a name. Files may share a subject, so the name is the file's path and root.
  const start = `<testcase${attributes({ classname: subject, name: operandText(repositoryPath(result, report), root) })}`;
  const lines =
    children.length > 0 ? [`${start}>`, ...children.map((child) => `  ${child}`), "</testcase>"] : [`${start}/>`];
  return { status, lines };
}

function noticesText(notices: readonly Notice[]): string {
  const noticeText = (notice: Notice): string =>
    [`${notice.path}:${notice.finding.line}:${notice.finding.column} ${notice.finding.rule}`, ...describeNotice(notice)]
      .map(escapeXml)
      .join("\n");
  return notices.map(noticeText).join("\n\n");
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(`${value}`)}"`)
    .join("");
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way to write U+FFFE, U+FFFF or half a surrogate pair. */
function escapeXml(text: string): string {
  return sanitize(text).replace(/[&<>"\ufffe\uffff\p{Cs}]/gu, (character) => ENTITIES[character] ?? "\ufffd");
}
