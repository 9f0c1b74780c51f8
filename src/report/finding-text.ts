import type { ChalkInstance } from "chalk";
import type { Severity } from "../compat/finding.js";
import type { SchemaproofError } from "../errors.js";
import type { Finding } from "../project/findings.js";
import type { Place } from "../project/place.js";
import { codeFrame } from "./code-frame.js";
import { recordedText } from "./recorded.js";
import { plain, type Terminal, wrap } from "./terminal.js";

/** What a report knows around a finding. */
export interface Setting {
  /** The version that goes without saying. */
  readonly baseline?: string;
  /** Given where a waiver is the way to accept the finding. */
  readonly waiverSubject?: string | undefined;
  /** The registry refuses the schema. */
  readonly isRefused?: boolean;
}

/** A finding as an indented block. */
export function findingLines(finding: Finding, terminal: Terminal, setting: Setting = {}): string[] {
  const { paint } = terminal;
  const { rule, severity, waived, message } = finding;
  const colour = waived ? paint.dim : colourOf(severity, terminal);
  const tags = [...(severity === "breaking" ? [] : [severity]), ...(waived ? ["waived"] : [])].join(", ");
  const heading = `  ${paint.cyan(locationOf(finding))}  ${colour(rule)}${tags && paint.dim(`  ${tags}`)}`;
  if (waived) return [heading, `  ${wrap(message, "  ", terminal)}`, waivedLine(finding, terminal, setting)];
  const details = detailLines(finding, terminal, setting);
  // A finding about a whole file has no line worth showing.
  const isAboutFile =
    finding.line === 1 && finding.column === 1 && /^(schema|registry)\//.test(rule) && rule !== "schema/syntax-error";
  const frame = isAboutFile ? [] : ["", ...codeFrame(finding, terminal, colour), ...(details.length > 0 ? [""] : [])];
  return [heading, `  ${wrap(message, "  ", terminal)}`, ...frame, ...details];
}

/** Longer examples are whole in the JSON report. */
const MAX_EXAMPLE_LENGTH = 400;

function detailLines(finding: Finding, terminal: Terminal, { baseline, waiverSubject: subject }: Setting): string[] {
  const { rule, path, severity, against, example, noExample, fix, waiver } = finding;
  const row = (label: string, text: string | undefined): string[] => (text ? [labelled(label, text, terminal)] : []);
  // What is meant to be copied is never wrapped.
  const whole = (label: string, text: string): string => labelled(label, text, { ...terminal, columns: Infinity });
  const json =
    example && example.json.length > MAX_EXAMPLE_LENGTH
      ? `${example.json.slice(0, MAX_EXAMPLE_LENGTH)}…`
      : example?.json;
  const template = Object.entries({ rule, subject, path, reason: "…" }).map(
    ([key, value]) => `"${key}": ${JSON.stringify(value)}`,
  );
  return [
    ...row("Against", against === baseline ? undefined : against),
    ...(json === undefined ? [] : [whole(severity === "breaking" ? "Fails on" : "Example", json)]),
    ...row("", example?.outcome),
    ...row("Example", finding.direction && noExample),
    ...row("Replay", finding.replay && recordedText(finding.replay, severity === "breaking" ? "fails on" : "changes")),
    ...row("Fix", fix && `${fix.description}${fix.automatic ? "  (--fix applies it)" : ""}`),
    ...row("Waiver", waiver && `Expired on ${waiver.until}: ${waiver.reason}`),
    ...(subject === undefined || waiver ? [] : [whole("Waiver", `{ ${template.join(", ")} }`)]),
  ];
}

function waivedLine({ waiver, severity }: Finding, terminal: Terminal, { isRefused }: Setting): string {
  const until = waiver?.until ? ` (until ${waiver.until})` : "";
  const line = labelled("Waived", `${waiver?.reason}${until}`, terminal);
  if (!isRefused || severity !== "breaking") return line;
  return `${line}\n${labelled("", "The registry will still refuse it, until the subject's level is lowered.", terminal)}`;
}

export function colourOf(severity: Severity, { paint }: Terminal): ChalkInstance {
  return { breaking: paint.red, risky: paint.yellow, info: paint.blue }[severity];
}

export function errorText(
  { message, place, fix }: Pick<SchemaproofError, "message" | "place" | "fix">,
  terminal: Terminal,
): string {
  const { paint } = terminal;
  const where = place ? `${locationOf(place)}: ` : "";
  const lines = [
    `${paint.red.bold("error:")} ${wrap(
      message.replaceAll("\n", " ").replace(/^/, () => where),
      "       ",
      terminal,
    )}`,
    ...(place ? ["", ...codeFrame(place, terminal, paint.red), ""] : []),
    ...(fix ? [`${paint.bold("  fix:")} ${wrap(fix, "       ", terminal)}`] : []),
  ];
  return `${lines.join("\n").trimEnd()}\n`;
}

export function locationOf({ file, line, column }: Place): string {
  return `${plain(file)}:${line}:${column}`;
}

export function labelled(label: string, text: string, terminal: Terminal): string {
  return `  ${terminal.paint.bold(label.padEnd(10))}${wrap(text, " ".repeat(12), terminal)}`;
}
