import type { ChalkInstance } from "chalk";
import type { Finding } from "../check/findings/finding.js";
import type { Severity } from "../compat/diagnostic.js";
import type { Place } from "../project/files/place.js";
import { clip } from "../text/wording.js";
import { codeFrame } from "./code-frame.js";
import { replayCountsText } from "./replay-counts.js";
import { sanitize, type Terminal, wrap } from "./terminal.js";

/** What the surrounding report knows that affects how a finding is printed. */
export interface FindingContext {
  /** The report's baseline. A finding names the version that it is against only if that is another. */
  readonly baseline?: string;
  /** If set, a waiver for this subject is printed, ready to copy. */
  readonly waiverSubject?: string | undefined;
  /** Whether the registry refuses the schema, which no waiver changes. */
  readonly isRefused?: boolean;
}

/** A finding as an indented block. */
export function findingLines(finding: Finding, terminal: Terminal, context: FindingContext = {}): string[] {
  const { paint } = terminal;
  const { rule, severity, waived, message } = finding;
  const colour = waived ? paint.dim : severityColour(severity, terminal);
  const tags = [...(severity === "breaking" ? [] : [severity]), ...(waived ? ["waived"] : [])].join(", ");
  const heading = `  ${paint.cyan(locationText(finding))}  ${colour(rule)}${tags && paint.dim(`  ${tags}`)}`;
  if (waived) return [heading, `  ${wrap(message, "  ", terminal)}`, waivedLine(finding, terminal, context)];
  const details = detailLines(finding, terminal, context);
  // A finding about a whole file has no line worth showing.
  const isAboutFile =
    (finding.excerpt.text === "" && !rule.startsWith("schema/")) ||
    (finding.line === 1 &&
      finding.column === 1 &&
      /^(schema|registry|project)\//.test(rule) &&
      rule !== "schema/syntax-error");
  const frame = isAboutFile ? [] : ["", ...codeFrame(finding, terminal, colour), ...(details.length > 0 ? [""] : [])];
  return [heading, `  ${wrap(message, "  ", terminal)}`, ...frame, ...details];
}

/** A longer example is cut short here. The JSON report has all of it. */
const MAX_EXAMPLE_LENGTH = 400;

function detailLines(
  finding: Finding,
  terminal: Terminal,
  { baseline, waiverSubject: subject }: FindingContext,
): string[] {
  const { rule, path, consumer, severity, against, example, noExample, fix, waiver } = finding;
  const row = (label: string, text: string | undefined): string[] => (text ? [labelledRow(label, text, terminal)] : []);
  // Text that the user may copy is never wrapped.
  const unwrappedRow = (label: string, text: string): string =>
    labelledRow(label, text, { ...terminal, columns: Infinity });
  const json = example && clip(example.json, MAX_EXAMPLE_LENGTH);
  const waiverMembers = Object.entries({ rule, subject, path, ...(consumer && { consumer }), reason: "…" }).map(
    ([key, value]) => `"${key}": ${JSON.stringify(value)}`,
  );
  return [
    ...row("Config", finding.config),
    ...row("Against", against === baseline ? undefined : against),
    ...(json === undefined ? [] : [unwrappedRow(severity === "breaking" ? "Fails on" : "Example", json)]),
    ...row("", example?.outcome),
    ...row("Example", finding.direction && noExample),
    ...row(
      "Replay",
      finding.replay && replayCountsText(finding.replay, severity === "breaking" ? "fails on" : "changes"),
    ),
    ...row("Fix", fix && `${fix.description}${fix.automatic ? "  (--fix applies it)" : ""}`),
    ...row("Waiver", waiver && `Expired on ${waiver.until}: ${waiver.reason}`),
    ...(subject === undefined || waiver ? [] : [unwrappedRow("Waiver", `{ ${waiverMembers.join(", ")} }`)]),
  ];
}

function waivedLine({ waiver, severity }: Finding, terminal: Terminal, { isRefused }: FindingContext): string {
  const until = waiver?.until ? ` (until ${waiver.until})` : "";
  const line = labelledRow("Waived", `${waiver?.reason}${until}`, terminal);
  if (!isRefused || severity !== "breaking") return line;
  return `${line}\n${labelledRow("", "The registry will still refuse it, until the subject's level is lowered.", terminal)}`;
}

export function severityColour(severity: Severity, { paint }: Terminal): ChalkInstance {
  return { breaking: paint.red, risky: paint.yellow, info: paint.blue }[severity];
}

export function locationText({ file, line, column }: Place): string {
  return `${sanitize(file)}:${line}:${column}`;
}

/** A row of a block: a bold label, and wrapped text beside it. */
export function labelledRow(label: string, text: string, terminal: Terminal): string {
  return `  ${terminal.paint.bold(label.padEnd(10))}${wrap(text, " ".repeat(12), terminal)}`;
}
