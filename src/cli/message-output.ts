import { SchemaproofError } from "../errors.js";
import type { ExplanationEvent, MessageEvent } from "../messages/events.js";
import type { MessageOptions } from "../messages/options.js";
import type { TopicOptions } from "../messages/topic/options.js";
import { explanationText, progressText, remarkText, summaryText } from "../report/messages-text.js";
import { EXIT } from "./exit-codes.js";
import type { CommonFlags } from "./flags.js";
import { hintAtKeyboard, readsStdin } from "./input-flags.js";
import { terminalOf } from "./output.js";
import { ProgressLine } from "./progress.js";

type Start = (onProgress: MessageOptions["onProgress"]) => AsyncIterable<MessageEvent | ExplanationEvent>;

/** Less than this may be on its way to the same terminal through a pipe, where a progress line would garble it. */
const WORTH_PROGRESS = 16e6;

/** Prints a run's events as they come, no faster than they are taken, and sets the exit code. */
export async function printEvents(
  start: Start,
  files: readonly string[],
  flags: CommonFlags & TopicOptions & { readonly deadLetter?: string },
): Promise<void> {
  const { stdin, stdout, stderr } = process;
  const [screen, log] = [await terminalOf(stdout, flags.color), await terminalOf(stderr, flags.color)];
  const isJson = flags.format === "json";
  // A write tells its own callback of a fault. Without a listener, the fault would also be thrown.
  for (const stream of [stdout, stderr]) stream.on("error", () => {});
  hintAtKeyboard(files, flags);

  const tally = { passed: 0, failed: 0 };
  const progress = new ProgressLine();
  // Where the results go to the terminal, they are their own sign of progress.
  const onProgress = (read: number, total?: number) => {
    if (read >= WORTH_PROGRESS) progress.show(progressText(tally, read, total));
  };
  try {
    for await (const event of start(stderr.isTTY && !stdout.isTTY ? onProgress : undefined)) {
      if (event.kind === "failure" || event.kind === "note") {
        if (event.kind === "failure") tally.failed++;
        progress.clear();
        await write(stderr, isJson ? `${JSON.stringify(event)}\n` : remarkText(event, log));
        continue;
      }
      tally.passed += event.kind === "output" ? event.count : Number(!event.failure);
      const text =
        event.kind === "output" ? event.bytes : isJson ? `${JSON.stringify(event)}\n` : explanationText(event, screen);
      const fault = await write(stdout, text);
      // A reader that has seen enough, such as `head`, is no fault.
      if (fault?.code === "EPIPE") break;
      if (fault) throw new SchemaproofError(`The output could not be written: ${fault.message}.`);
    }
  } finally {
    progress.clear();
    if (readsStdin(files, flags)) stdin.destroy();
  }
  if (flags.verbose || (stderr.isTTY && tally.failed > 0 && tally.passed + tally.failed > 1))
    stderr.write(summaryText(tally, flags.deadLetter));
  process.exitCode = tally.failed > 0 ? EXIT.fail : EXIT.pass;
}

function write(
  stream: NodeJS.WriteStream,
  text: string | Uint8Array,
): Promise<NodeJS.ErrnoException | null | undefined> {
  return new Promise((resolve) => stream.write(text, resolve));
}
