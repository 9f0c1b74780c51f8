import type { SchemaproofError } from "../text/errors.js";
import { codeFrame } from "./code-frame.js";
import { locationText } from "./finding-text.js";
import { type Terminal, wrap } from "./terminal.js";

/** An error that ends a command, with its place and its fix. */
export function errorText(
  { message, place, fix }: Pick<SchemaproofError, "message" | "place" | "fix">,
  terminal: Terminal,
): string {
  const { paint } = terminal;
  const where = place ? `${locationText(place)}: ` : "";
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
