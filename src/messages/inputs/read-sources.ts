import type { MessageOptions } from "../records/options.js";
import { damage, type Entry, note } from "../records/record.js";
import type { Source } from "./sources.js";
import { describeArchive, unpack } from "./stream/gzip.js";
import { Window } from "./stream/window.js";

/**
 * Calls `read` with a window on what each source holds, unpacked if it is gzip. It reports progress, and closes each
 * source afterwards.
 */
export async function* readSources<Output>(
  sources: readonly Source[],
  { onProgress }: Pick<MessageOptions, "onProgress">,
  read: (source: Source, window: Window) => AsyncIterable<Output>,
): AsyncGenerator<Output | readonly Entry[]> {
  const total = sources.reduce<number>((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let done = 0;
  for (const source of sources) {
    const { name: file, remark } = source;
    if (remark) yield [note(remark)];
    const pieces = source.open();
    const next = async (): Promise<IteratorResult<Uint8Array>> => {
      const result = await pieces.next();
      done += result.done ? 0 : result.value.length;
      onProgress?.(done, Number.isNaN(total) ? undefined : total);
      return result;
    };
    try {
      let fault: string | undefined;
      const window = await unpack(new Window({ next }), (reason) => {
        fault = reason;
      });
      const refusal = describeArchive(window.bytes);
      if (!refusal && (window.bytes.length > 0 || !fault)) yield* read(source, window);
      const reason = refusal ?? fault;
      if (reason) yield [damage({ file }, reason, Buffer.alloc(0))];
    } finally {
      // Not awaited: closing waits for a pending read, which on an idle pipe may never finish.
      pieces.return(undefined).catch(() => {});
    }
  }
}
