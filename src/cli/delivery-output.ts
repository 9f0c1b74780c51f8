import type { DeliveryEvent, ProduceEvent } from "../messages/records/delivery-events.js";
import type { MessageEvent } from "../messages/records/events.js";
import type { MessageOptions } from "../messages/records/options.js";
import { deliveryText, targetText } from "../report/delivery-text.js";
import { jsonLine } from "../report/json.js";
import { EXIT } from "./exit-codes.js";
import type { CommonFlags } from "./flags.js";
import { printEvents } from "./message-output.js";
import { detectTerminal, print, printToStderr } from "./output.js";
import { ProgressLine } from "./progress.js";

type StartRun = (
  options: Pick<MessageOptions, "onProgress"> & { readonly signal: AbortSignal },
) => AsyncIterable<MessageEvent | ProduceEvent>;

/** Prints the events of `encode --topic`: the target on stderr, and what was written on stdout. */
export async function printDelivery(
  start: StartRun,
  files: readonly string[],
  { format, color }: CommonFlags,
): Promise<void> {
  const terminal = await detectTerminal(process.stdout, color);
  const progress = new ProgressLine();
  const stop = new AbortController();
  let outcome: DeliveryEvent["outcome"] | undefined;

  async function* printOwnEvents(onProgress: MessageOptions["onProgress"]): AsyncGenerator<MessageEvent> {
    for await (const event of start({ onProgress, signal: stop.signal })) {
      if (event.kind === "target") printToStderr(format === "json" ? jsonLine(event) : targetText(event));
      else if (event.kind === "sending") {
        // Until now Ctrl-C could simply end the process. From here on, the user must learn what was written.
        if (event.written === 0) for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => stop.abort());
        progress.show(`${event.written} of ${event.total} written`);
      } else if (event.kind === "delivery") {
        progress.clear();
        print(format === "json" ? jsonLine(event) : deliveryText(event, terminal));
        outcome = event.outcome;
      } else yield event;
    }
  }

  await printEvents(printOwnEvents, files, { format, color });
  if (outcome === "stopped") process.exitCode = EXIT.unknown;
}
