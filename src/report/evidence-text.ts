import type { Cause, EvidenceReport } from "../messages/evidence/options.js";
import { clip, counted, formatCount, joinList, plural } from "../text/wording.js";
import { labelledRow } from "./finding-text.js";
import { positionText } from "./messages-text.js";
import { sanitize, type Terminal, wrap } from "./terminal.js";

/** Limits of the text report only. The JSON report has every cause, and whole samples. */
const [MAX_CAUSES, MAX_SAMPLE_LENGTH] = [20, 400];

export function replayText(report: EvidenceReport, terminal: Terminal, deadLetter: string | undefined): string {
  const { paint } = terminal;
  const { total, passed, changed, failed, causes } = report;
  const blocks = causes.slice(0, MAX_CAUSES).map((cause) => `${causeLines(cause, terminal).join("\n")}\n\n`);
  const counts = [
    (passed === total ? paint.green : String)(`${formatCount(passed)} readable`),
    (changed > 0 ? paint.yellow : String)(`${formatCount(changed)} changed`),
    (failed > 0 ? paint.red : String)(`${formatCount(failed)} failed`),
  ];
  return `${blocks.join("")}${omittedCausesNote(causes)}${messageCount(total)}: ${counts.join(", ")}${deadLetterNote(failed, deadLetter)}\n`;
}

/**
 * The end of `validate`'s output. Each failure has had its own line by then; many of them are also summed up by cause.
 */
export function validationText(
  { total, failed, causes }: EvidenceReport,
  { paint }: Terminal,
  deadLetter: string | undefined,
): string {
  if (failed === 0)
    return `${paint.green("✔")} ${messageCount(total)}${total > 0 ? `, ${total > 1 ? "all " : ""}valid` : ""}\n`;
  const width = formatCount(causes[0]?.count ?? 0).length;
  const rows = causes
    .slice(0, MAX_CAUSES)
    .map(
      ({ count, path, message }) =>
        `  ${formatCount(count).padStart(width)} × ${paint.bold(sanitize(path))}: ${sanitize(message)}\n`,
    );
  const summary = failed > 10 && failed > causes.length ? `${rows.join("")}${omittedCausesNote(causes)}` : "";
  return `\n${summary}${paint.red("✖")} ${formatCount(failed)} of ${messageCount(total)} failed${deadLetterNote(failed, deadLetter)}\n`;
}

function causeLines({ effect, path, message, count, writer, positions, sample }: Cause, terminal: Terminal): string[] {
  const { paint } = terminal;
  const [mark, colour, verb] = effect === "failed" ? ["✖", paint.red, "fail"] : ["!", paint.yellow, "change"];
  const versions =
    writer && (writer.versions.length > 0 ? `${joinList(writer.versions)} (id ${writer.id})` : `schema ${writer.id}`);
  const places = positions.map((position, index) =>
    positionText(position, position.file !== positions[index - 1]?.file),
  );
  const shown = sample && clip(sample, MAX_SAMPLE_LENGTH);
  return [
    `${colour(mark)} ${paint.bold(sanitize(path))}  ${colour(`${messageCount(count)} ${verb}${count === 1 ? "s" : ""}`)}`,
    `  ${wrap(message, "  ", terminal)}`,
    ...(versions ? [labelledRow("Writer", versions, terminal)] : []),
    labelledRow("First", places.join("; "), terminal),
    ...(shown ? [labelledRow("Sample", shown, { ...terminal, columns: Infinity })] : []),
  ];
}

function messageCount(count: number): string {
  return `${formatCount(count)} ${plural(count, "message")}`;
}

function omittedCausesNote({ length }: readonly Cause[]): string {
  return length > MAX_CAUSES ? `--format json has ${counted(length - MAX_CAUSES, "more cause")}.\n` : "";
}

function deadLetterNote(failed: number, deadLetter: string | undefined): string {
  return failed > 0 && deadLetter !== undefined ? `, kept in ${sanitize(deadLetter)}` : "";
}
