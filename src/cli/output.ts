import { type FormatName, formatManifest } from "../formats/index.js";
import { escapeCommands, octalEscape } from "../report/runner-commands.js";
import { sanitize, type Terminal } from "../report/terminal.js";
import type { SchemaproofError } from "../text/errors.js";
import { EXIT } from "./exit-codes.js";

/** Prose is hard to read in longer lines, however wide the window. */
const MAX_COLUMNS = 120;

/** Finds out how wide a stream is, and whether it shows colour. */
export async function detectTerminal(stream: NodeJS.WriteStream, colourWanted: boolean): Promise<Terminal> {
  const { Chalk, supportsColor, supportsColorStderr } = await import("chalk");
  const support = stream === process.stderr ? supportsColorStderr : supportsColor;
  const level = colourWanted && !process.env.NO_COLOR && support ? support.level : 0;
  return {
    paint: new Chalk({ level }),
    columns: stream.isTTY ? Math.min(stream.columns || 80, MAX_COLUMNS) : Infinity,
  };
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printToStderr(`warning: ${sanitize(warning)}\n`);
}

export async function printError(error: SchemaproofError, colourWanted: boolean): Promise<void> {
  const { errorText } = await import("../report/error-text.js");
  printToStderr(errorText(error, await detectTerminal(process.stderr, colourWanted)));
}

/** Prints a report's first line before the work starts. With any format but text, the line goes to stderr. */
export function printHeading(line: string, { format }: { readonly format: string }): void {
  if (format === "text") print(`${sanitize(line)}\n`);
  else printToStderr(`${sanitize(line)}\n`);
}

/**
 * Prints whole lines, with anything that a CI runner would obey escaped. Output whose own syntax is such a command, or
 * needs another notation, brings its own `protect`.
 */
export function print(text: string, protect: (text: string) => string = escapeCommands): void {
  if (!process.stdout.listeners("error").includes(onWriteError)) process.stdout.on("error", onWriteError);
  process.stdout.write(protect(text));
}

/** Prints a schema's text, escaped in a notation that keeps the value of its strings. */
export function printSchema(text: string, format: FormatName): void {
  print(text, (lines) => escapeCommands(lines, formatManifest(format).hasJsonSyntax ? undefined : octalEscape));
}

export function printToStderr(text: string): void {
  process.stderr.write(escapeCommands(text));
}

/** EPIPE is not an error: a reader such as `head` has closed the pipe, and the verdict still sets the exit code. */
function onWriteError(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  printToStderr(`error: The report could not be written: ${error.message}\n`);
  process.exitCode = EXIT.unknown;
}

/** A promise only while a stream's reader is behind. Whoever prints without end must wait for it, or memory grows. */
export function untilDrained(stream: NodeJS.WriteStream): Promise<void> | undefined {
  if (!stream.writableNeedDrain) return undefined;
  return new Promise((resolve) => {
    const done = (): void => {
      stream.off("drain", done).off("close", done).off("error", done);
      resolve();
    };
    stream.on("drain", done).on("close", done).on("error", done);
  });
}
