import type { CheckReport, CheckResult } from "../../project/check-compat.js";
import { plain } from "../terminal.js";
import { linesOf, type Notice, noticesOf, pathOf } from "./notices.js";

type Status = "passed" | "failure" | "error" | "skipped";

/** JUnit XML with a test case for each schema. One that was compared with nothing is skipped, not passed. */
export function junitXml(report: CheckReport): string {
  const cases = report.results.map((result) => testCase(result, report));
  const count = (wanted: Status): number => cases.filter(({ status }) => status === wanted).length;
  const totals = { tests: cases.length, failures: count("failure"), errors: count("error") };
  const suite = { name: `schemas against ${report.baseline}`, ...totals, skipped: count("skipped") };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "schemaproof", ...totals })}>`,
    `  <testsuite${attributes(suite)}>`,
    ...cases.flatMap(({ lines }) => lines.map((line) => `    ${line}`)),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}

function testCase(result: CheckResult, report: CheckReport): { status: Status; lines: string[] } {
  const { verdict, subject } = result;
  const notices = noticesOf(result, report);
  const errors = notices.filter(({ level }) => level === "error");
  const others = notices.filter(({ level }) => level !== "error");
  const isUncompared = verdict === "new" || verdict === "removed";
  const status = verdict === "unknown" ? "error" : errors[0] ? "failure" : isUncompared ? "skipped" : "passed";

  const { message = `${verdict}, and so not compared`, rule } = errors[0]?.finding ?? {};
  const outcome = `<${status}${attributes({ message, ...(rule && { type: rule }) })}>${textOf(errors)}</${status}>`;
  const children = [
    ...(status === "passed" ? [] : [outcome]),
    ...(others.length > 0 ? [`<system-out>${textOf(others)}</system-out>`] : []),
  ];
  // GitLab drops all but the first of the cases that share a class and a name, as subjects may.
  const start = `<testcase${attributes({ classname: subject, name: pathOf(result, report) })}`;
  const lines =
    children.length > 0 ? [`${start}>`, ...children.map((child) => `  ${child}`), "</testcase>"] : [`${start}/>`];
  return { status, lines };
}

function textOf(notices: readonly Notice[]): string {
  const blockOf = ({ finding, path }: Notice): string =>
    [`${path}:${finding.line}:${finding.column} ${finding.rule}`, ...linesOf(finding)].map(escaped).join("\n");
  return notices.map(blockOf).join("\n\n");
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(`${value}`)}"`)
    .join("");
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way to write U+FFFE, U+FFFF or half a surrogate pair. */
function escaped(text: string): string {
  return plain(text).replace(/[&<>"\ufffe\uffff\p{Cs}]/gu, (character) => ENTITIES[character] ?? "\ufffd");
}
