import type { SchemaproofError } from "../errors.js";
import { plain, type Terminal } from "../report/terminal.js";
import { EXIT } from "./exit-codes.js";

/** Prose is hard to read in longer lines, however wide the window. */
const MAX_COLUMNS = 120;

export async function terminalOf(stream: NodeJS.WriteStream, colourWanted: boolean): Promise<Terminal> {
  const { Chalk, supportsColor, supportsColorStderr } = await import("chalk");
  const support = stream === process.stderr ? supportsColorStderr : supportsColor;
  const level = colourWanted && !process.env.NO_COLOR && support ? support.level : 0;
  return {
    paint: new Chalk({ level }),
    columns: stream.isTTY ? Math.min(stream.columns || 80, MAX_COLUMNS) : Infinity,
  };
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${plain(warning)}\n`);
}

export async function complain(error: SchemaproofError, colourWanted: boolean): Promise<void> {
  const { errorText } = await import("../report/finding-text.js");
  process.stderr.write(errorText(error, await terminalOf(process.stderr, colourWanted)));
}

/** The first line of a text report, printed before the work starts. Beside any other report it goes to stderr. */
export function announce(line: string, { format }: { readonly format: string }): void {
  if (format === "text") print(`${plain(line)}\n`);
  else process.stderr.write(`${plain(line)}\n`);
}

export function print(text: string): void {
  if (!process.stdout.listeners("error").includes(onWriteError)) process.stdout.on("error", onWriteError);
  process.stdout.write(text);
}

/** A reader that has seen enough, such as `head`, is no fault, and the verdict still sets the exit code. */
function onWriteError(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  process.stderr.write(`error: The report could not be written: ${error.message}\n`);
  process.exitCode = EXIT.unknown;
}
