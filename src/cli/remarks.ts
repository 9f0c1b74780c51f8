import type { RemarkOptions } from "../messages/records/events.js";
import { jsonLine } from "../report/json.js";
import { failureOrNoteText } from "../report/messages-text.js";
import type { CommonFlags } from "./flags.js";
import { detectTerminal, print, printToStderr, untilDrained } from "./output.js";

/**
 * An `onRemark` that prints each failure and warning on stderr, and makes the command wait for a slow reader. With
 * `failuresAreOutput`, failures in text go to stdout.
 */
export async function createRemarkPrinter(
  flags: CommonFlags,
  failuresAreOutput = false,
): Promise<NonNullable<RemarkOptions["onRemark"]>> {
  const { stdout, stderr } = process;
  const [outTerminal, errTerminal] = [
    await detectTerminal(stdout, flags.color),
    await detectTerminal(stderr, flags.color),
  ];
  const isJson = flags.format === "json";
  // A closed stderr must not end the run, whose result is on stdout.
  stderr.on("error", () => {});
  return (event) => {
    if (failuresAreOutput && !isJson && event.kind === "failure") {
      print(failureOrNoteText(event, outTerminal));
      return untilDrained(stdout);
    }
    printToStderr(isJson ? jsonLine(event) : failureOrNoteText(event, errTerminal));
    return untilDrained(stderr);
  };
}
