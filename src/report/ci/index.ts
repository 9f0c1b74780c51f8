// The formats of `check-compat --format` that CI systems read. Each is one function from a report to a string, loaded
// only when it is asked for. notices.ts has what they share: each finding's level, path, text and fingerprint.
import type { FindingsReport } from "../../check/report.js";
import { characterReference, escapeCommands, escapeInlineCommands } from "../runner-commands.js";

type Printer = (report: FindingsReport) => string | Promise<string>;

const PRINTERS = {
  github: async () => (await import("./github.js")).githubCommands,
  gitlab: async () => (await import("./gitlab.js")).codeQuality,
  junit: async () => (await import("./junit.js")).junitXml,
  sarif: async () => (await import("./sarif.js")).sarifLog,
  markdown: async () => (await import("./markdown.js")).markdown,
} satisfies Record<string, () => Promise<Printer>>;

export type CiFormat = keyof typeof PRINTERS;
export const CI_FORMATS = Object.keys(PRINTERS) as readonly CiFormat[];

export function isCiFormat(name: string): name is CiFormat {
  return Object.hasOwn(PRINTERS, name);
}

/** A report that a program has put together itself may leave out `unchecked`. */
export async function ciReport(
  format: CiFormat,
  report: Omit<FindingsReport, "unchecked"> & Partial<FindingsReport>,
): Promise<string> {
  return (await PRINTERS[format]())({ ...report, unchecked: report.unchecked ?? [] });
}

/** How to escape runner commands in a format without damaging it. The lines of `github` are commands on purpose. */
export function ciEscaper(format: CiFormat): (text: string) => string {
  if (format === "github") return escapeInlineCommands;
  return format === "junit" ? (xml) => escapeCommands(xml, characterReference) : escapeCommands;
}
