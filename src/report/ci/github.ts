import type { FindingsReport } from "../../check/report.js";
import { totalsText } from "../display-status.js";
import { headingText } from "../heading.js";
import { sanitize } from "../terminal.js";
import { describeNotice, distinctNotices, type Notice } from "./notices.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

/** Workflow commands, which GitHub Actions turns into annotations. */
export function githubCommands(report: FindingsReport): string {
  return `${[headingText(report), ...distinctNotices(report).map(annotation), totalsText(report)].join("\n")}\n`;
}

function annotation(notice: Notice): string {
  const { finding, path, level } = notice;
  const { line, column, excerpt, rule } = finding;
  const properties = { file: sanitize(path), line, col: column, endColumn: column + excerpt.width - 1, title: rule };
  const list = Object.entries(properties).map(([name, value]) => `${name}=${percentEncode(`${value}`, /[%:,]/g)}`);
  // The job's log shows only the message and not its properties, so the message repeats the location.
  const message = [...describeNotice(notice), `At ${sanitize(path)}:${line}:${column}`].join("\n");
  return `::${COMMANDS[level]} ${list.join(",")}::${percentEncode(message, /[%\n]/g)}`;
}

function percentEncode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
