import type { Cause, EvidenceReport } from "../messages/evidence/options.js";
import { counted, grouped, listOf, plural } from "../text/wording.js";
import { labelled } from "./finding-text.js";
import { positionText } from "./messages-text.js";
import { plain, type Terminal, wrap } from "./terminal.js";

/** The JSON report has them all, and whole samples. */
const [MOST_CAUSES, LONGEST_SAMPLE] = [20, 400];

export function replayText(report: EvidenceReport, terminal: Terminal, deadLetter: string | undefined): string {
  const { paint } = terminal;
  const { total, passed, changed, failed, causes } = report;
  const blocks = causes.slice(0, MOST_CAUSES).map((cause) => `${causeLines(cause, terminal).join("\n")}\n\n`);
  const counts = [
    (passed === total ? paint.green : String)(`${grouped(passed)} readable`),
    (changed > 0 ? paint.yellow : String)(`${grouped(changed)} changed`),
    (failed > 0 ? paint.red : String)(`${grouped(failed)} failed`),
  ];
  return `${blocks.join("")}${moreCauses(causes)}${messages(total)}: ${counts.join(", ")}${kept(failed, deadLetter)}\n`;
}

/** It follows a line for each failure, which it sums up where those are many. */
export function validationText(
  { total, failed, causes }: EvidenceReport,
  { paint }: Terminal,
  deadLetter: string | undefined,
): string {
  if (failed === 0)
    return `${paint.green("✔")} ${messages(total)}${total > 0 ? `, ${total > 1 ? "all " : ""}valid` : ""}\n`;
  const width = grouped(causes[0]?.count ?? 0).length;
  const rows = causes
    .slice(0, MOST_CAUSES)
    .map(
      ({ count, path, message }) =>
        `  ${grouped(count).padStart(width)} × ${paint.bold(plain(path))}: ${plain(message)}\n`,
    );
  const summary = failed > 10 && failed > causes.length ? `${rows.join("")}${moreCauses(causes)}` : "";
  return `\n${summary}${paint.red("✖")} ${grouped(failed)} of ${messages(total)} failed${kept(failed, deadLetter)}\n`;
}

function causeLines({ effect, path, message, count, writer, positions, sample }: Cause, terminal: Terminal): string[] {
  const { paint } = terminal;
  const [mark, colour, verb] = effect === "failed" ? ["✖", paint.red, "fail"] : ["!", paint.yellow, "change"];
  const versions =
    writer && (writer.versions.length > 0 ? `${listOf(writer.versions)} (id ${writer.id})` : `schema ${writer.id}`);
  const places = positions.map((position, index) =>
    positionText(position, position.file !== positions[index - 1]?.file),
  );
  const shown = sample && sample.length > LONGEST_SAMPLE ? `${sample.slice(0, LONGEST_SAMPLE)}…` : sample;
  return [
    `${colour(mark)} ${paint.bold(plain(path))}  ${colour(`${messages(count)} ${verb}${count === 1 ? "s" : ""}`)}`,
    `  ${wrap(message, "  ", terminal)}`,
    ...(versions ? [labelled("Writer", versions, terminal)] : []),
    labelled("First", places.join("; "), terminal),
    ...(shown ? [labelled("Sample", shown, { ...terminal, columns: Infinity })] : []),
  ];
}

function messages(count: number): string {
  return `${grouped(count)} ${plural(count, "message")}`;
}

function moreCauses({ length }: readonly Cause[]): string {
  return length > MOST_CAUSES ? `--format json has ${counted(length - MOST_CAUSES, "more cause")}.\n` : "";
}

function kept(failed: number, deadLetter: string | undefined): string {
  return failed > 0 && deadLetter !== undefined ? `, kept in ${plain(deadLetter)}` : "";
}
