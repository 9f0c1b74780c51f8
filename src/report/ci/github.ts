import type { CheckReport } from "../../project/check-compat.js";
import { totalsOf } from "../standing.js";
import { plain } from "../terminal.js";
import { distinctNotices, linesOf, type Notice } from "./notices.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

/** Workflow commands, which GitHub Actions turns into annotations. */
export function githubCommands(report: CheckReport): string {
  // The runner also obeys its older syntax, `##[command]`, anywhere in a line that is not a command.
  const heading = `Checking against ${plain(report.baseline).replaceAll("##[", "## [")}`;
  return `${[heading, ...distinctNotices(report).map(annotation), totalsOf(report.results)].join("\n")}\n`;
}

function annotation({ finding, path, level }: Notice): string {
  const { line, column, excerpt, rule } = finding;
  const properties = { file: plain(path), line, col: column, endColumn: column + excerpt.width - 1, title: rule };
  const list = Object.entries(properties).map(([name, value]) => `${name}=${escaped(`${value}`, /[%:,]/g)}`);
  // The job's log shows the message alone.
  const message = [...linesOf(finding), `At ${plain(path)}:${line}:${column}`].join("\n");
  return `::${COMMANDS[level]} ${list.join(",")}::${escaped(message, /[%\n]/g)}`;
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
