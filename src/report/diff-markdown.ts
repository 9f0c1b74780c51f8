import type { Change, DiffReport, DiffResult } from "../commands/diff/report.js";
import { counted } from "../text/wording.js";
import { consumerList } from "./deploy-order.js";
import { conclusionLines } from "./diff-text.js";
import { code, fitComment, prose } from "./markdown-text.js";
import { placeText } from "./schema-name.js";

const SEVERITY_ORDER = ["breaking", "risky", "safe"];

/** A diff as a pull request's comment. The schemas and the changes that do the most harm come first. */
export function diffMarkdown({ baseline, results }: DiffReport): string {
  const changed = results.filter(({ changes, errors }) => changes.length > 0 || errors);
  const total = changed.length > 0 ? `${counted(changed.length, "schema")} changed` : "no change in meaning";
  const entries = changed.toSorted((a, b) => rankResult(a) - rankResult(b)).flatMap(resultEntries);
  return fitComment(`### Schema changes\n\nAgainst ${code(baseline)}: ${total}.\n`, entries, "diff");
}

function rankResult({ changes, errors }: DiffResult): number {
  return errors ? -1 : changes.reduce((worst, change) => Math.min(worst, rankChange(change)), SEVERITY_ORDER.length);
}

function rankChange({ severity }: Change): number {
  return SEVERITY_ORDER.indexOf(severity);
}

function resultEntries(result: DiffResult): string[] {
  const { subject, changes, consumers, errors } = result;
  const heading = `#### ${code(subject)} in ${code(placeText(result))}`;
  if (errors) {
    const causes = errors.map(({ file, line, message }) => `- ${code(`${file}:${line}`)} ${prose(message)}`);
    return [`${heading}\n\n**It cannot be compared.**`, ...causes];
  }
  const conclusion = [...conclusionLines(result), ...(consumers ? [consumerList(consumers, code)] : [])].join(" ");
  const items = changes.toSorted((a, b) => rankChange(a) - rankChange(b)).map((change) => changeItem(change, result));
  return [conclusion ? `${heading}\n\n${conclusion}` : heading, ...items];
}

function changeItem({ severity, path, trail, message, file, line, risks = [] }: Change, result: DiffResult): string {
  const label = severity === "safe" ? severity : `**${severity}**`;
  const place = file === result.file ? "" : ` (${code(`${file}:${line}`)})`;
  return [
    `- ${label}: ${trail.length > 0 ? `${code(path)} ` : ""}${prose(message)}${place}`,
    ...risks.map((risk) => `  - ${code(risk.rule)}: ${prose(risk.message)}`),
  ].join("\n");
}
