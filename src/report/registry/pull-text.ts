import type { PullReport } from "../../commands/pull/index.js";
import { counted, plural } from "../../text/wording.js";
import { sanitize, type Terminal } from "../terminal.js";
import { rangesText } from "./list-text.js";

const MAX_LINES = 30;

export function pullText({ results, conflicts }: PullReport, { paint }: Terminal, verbose: boolean): string {
  const changed = results.filter(({ added }) => added.length > 0);
  const lines = [
    ...conflicts.map((conflict) => `${paint.red("✖")} ${sanitize(conflict)}`),
    ...changed.map(
      ({ subject, added, file }) =>
        `${paint.green("+")} ${paint.bold(sanitize(subject))}  ${plural(added.length, "version")} ${rangesText(added)}${file ? `  ${paint.dim(sanitize(file))}` : ""}`,
    ),
  ];
  const shown =
    verbose || lines.length <= MAX_LINES + 1
      ? lines
      : [...lines.slice(0, MAX_LINES), `… and ${lines.length - MAX_LINES} more; --verbose lists them`];
  const count = changed.reduce((sum, { added }) => sum + added.length, 0);
  const total =
    conflicts.length > 0
      ? counted(conflicts.length, "conflict")
      : `${counted(count, "version")} of ${counted(changed.length, "subject")} pulled, ${results.length - changed.length} up to date`;
  return ["", ...shown, ...(shown.length > 0 ? [""] : []), total, ""].join("\n");
}
