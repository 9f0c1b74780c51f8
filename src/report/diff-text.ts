import type { Change, DiffReport, DiffResult } from "../commands/diff/report.js";
import { groupBy } from "../text/collections.js";
import { counted, joinList } from "../text/wording.js";
import { consumerList, deployOrder } from "./deploy-order.js";
import { findingLines } from "./finding-text.js";
import { placeText } from "./schema-name.js";
import { sanitize, type Terminal, wrap } from "./terminal.js";

export function diffText({ baseline, results }: DiffReport, terminal: Terminal): string {
  const blocks = results.map((result) => resultLines(result, terminal).join("\n"));
  return `${[`Comparing with ${sanitize(baseline)}`, ...(blocks.length > 0 ? blocks : [NO_CHANGE])].join("\n\n")}\n`;
}

const NO_CHANGE = "No change in meaning.";

function resultLines(result: DiffResult, terminal: Terminal): string[] {
  const { paint } = terminal;
  const heading = `${paint.bold(sanitize(result.subject))}  ${paint.dim(sanitize(placeText(result)))}`;
  return [result.errors ? `${heading}  ${paint.red("cannot be compared")}` : heading, ...changeLines(result, terminal)];
}

/** The tree of one schema's changes, followed by the levels that they meet and the order of deployment. */
export function changeLines(result: DiffResult, terminal: Terminal): string[] {
  const { changes, errors } = result;
  if (errors) return errors.flatMap((error) => ["", ...findingLines(error, terminal)]);
  if (changes.length === 0) return [NO_CHANGE];
  const tree = treeLines(changes, 0, result, terminal);
  const conclusion = [
    ...conclusionLines(result, terminal),
    ...(result.consumers ? [wrap(consumerList(result.consumers), "", terminal)] : []),
  ];
  return conclusion.length > 0 ? [...tree, "", ...conclusion] : tree;
}

/**
 * Draws changes whose trails share their first `depth` names. A name with a single change goes on that change's line.
 */
function treeLines(changes: readonly Change[], depth: number, result: DiffResult, terminal: Terminal): string[] {
  const { paint } = terminal;
  const here = changes
    .filter(({ trail }) => trail.length === depth)
    .map((change) => [changeLine(change, "", result, terminal)]);
  const deeper = groupBy(
    changes.filter(({ trail }) => trail.length > depth),
    ({ trail }) => trail[depth] ?? "",
  );
  const named = [...deeper].map(([name, below]) => {
    const [only] = below;
    if (only && below.length === 1 && only.trail.length === depth + 1)
      return [changeLine(only, name, result, terminal)];
    return [sanitize(name), ...treeLines(below, depth + 1, result, terminal)];
  });
  return [...here, ...named].flatMap((lines, index, all) => {
    const [branch, stem] = index === all.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    return lines.map((line, row) => paint.dim(row === 0 ? branch : stem) + line);
  });
}

function changeLine(change: Change, name: string, result: DiffResult, { paint }: Terminal): string {
  const { kind, severity, breaks, risks = [], message, file, line } = change;
  const [sign, colour] =
    kind === "added" ? ["+", paint.green] : kind === "removed" ? ["-", paint.red] : ["~", paint.yellow];
  const uncheckedDirection = breaks[0] && severity === "safe" ? ` (not ${breaks[0].toUpperCase()})` : "";
  const mark = {
    breaking: paint.red.bold("breaking"),
    risky: `${paint.yellow.bold("risky")} ${paint.dim(`(${sanitize(risks.map(riskName).join(", "))})`)}`,
    safe: paint.green("safe") + paint.dim(uncheckedDirection),
  }[severity];
  const place = file === result.file ? "" : paint.dim(`  ${sanitize(file)}:${line}`);
  return `${colour(`${sign} ${name && `${sanitize(name)}  `}`)}${sanitize(message)}  ${mark}${place}`;
}

/** How many changes break or are risky, the levels that they meet, and the order of deployment. */
export function conclusionLines({ changes, level, levels, consumers }: DiffResult, terminal?: Terminal): string[] {
  const isWholeSchemaChange = changes.every(
    ({ kind, trail, before, after }) => kind !== "retyped" && trail.length === 0 && !before && !after,
  );
  if (isWholeSchemaChange && levels.length > 0) return [];
  const paint = (colour: "red" | "yellow", text: string): string => terminal?.paint[colour](text) ?? text;
  const [breaking, risky] = [countBySeverity(changes, "breaking"), countBySeverity(changes, "risky")];
  const risks = risky > 0 ? ` and ${paint("yellow", `${risky} risky`)}` : "";
  const order = deployOrder(levels, consumers);
  return [
    `${counted(changes.length, "change")}, ${breaking > 0 ? paint("red", `${breaking} breaking`) : "none breaking"}${risks} under ${level}.`,
    `Satisfies ${joinList(levels) || "no level"}${order ? `: ${order}` : ""}${risky > 0 && levels.length > 0 ? ", but see to the risks first" : ""}.`,
  ];
}

function riskName({ rule, consumer }: NonNullable<Change["risks"]>[number]): string {
  return consumer === undefined ? rule : `${rule}: ${consumer}`;
}

function countBySeverity(changes: readonly Change[], wanted: Change["severity"]): number {
  return changes.filter(({ severity }) => severity === wanted).length;
}
