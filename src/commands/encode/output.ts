import { Writer } from "../../formats/shared/wire/writer.js";
import type { Source } from "../../messages/inputs/sources.js";
import type { EncodeOptions, Output } from "../../messages/records/encode-options.js";
import type { MessageEvent } from "../../messages/records/events.js";
import type { SchemaSource } from "../../messages/schemas/schema-source.js";
import { SchemaproofError } from "../../text/errors.js";
import { RecordEncoder } from "./records/record-encoder.js";
import { SchemaChoice } from "./schemas/schema-choice.js";

const FLUSH_BYTES = 2 ** 20;
const OTHER_OUTPUTS = "Add --output length-prefixed, hex or base64.";

/** Yields the encoded values as `output` events. Keys and headers have no place there. */
export async function* writeOutput(
  sources: readonly Source[],
  schemas: SchemaSource,
  options: EncodeOptions,
): AsyncGenerator<MessageEvent> {
  const { output = "raw" } = options;
  const encoder = new RecordEncoder(yield* SchemaChoice.open(options, schemas), options);
  const out = new Writer(2 ** 16);
  let [total, count, areDelimited] = [0, 0, true];
  function* flush(): Generator<MessageEvent> {
    const bytes = count > 0 ? out.cut(0) : undefined;
    if (bytes && !options.dryRun) yield { kind: "output", bytes, count };
    count = 0;
  }

  for await (const items of encoder.encodeAll(sources, options.onProgress)) {
    for (const item of items) {
      if (item.kind !== "encoded") {
        yield* flush();
        yield item;
        continue;
      }
      const { value, position, isSelfDelimiting } = item;
      if (output === "raw" && !value) {
        yield* flush();
        yield { kind: "failure", position, reason: `Raw output cannot hold a tombstone. ${OTHER_OUTPUTS}` };
        continue;
      }
      areDelimited &&= isSelfDelimiting;
      if (++total > 1 && output === "raw" && !areDelimited) {
        const problem = "holds a second message, and in raw output nobody could tell where the first ends";
        throw new SchemaproofError(`${position.file} ${problem}.`, { fix: OTHER_OUTPUTS });
      }
      writeMessage(value, output, out);
      count++;
      if (out.at > FLUSH_BYTES) yield* flush();
    }
    yield* flush();
  }
}

function writeMessage(message: Buffer | null, output: Output, out: Writer): void {
  if (output === "hex" || output === "base64") {
    out.ascii(`${message?.toString(output) ?? "null"}\n`);
    return;
  }
  if (output === "length-prefixed") out.fixed(4, (view, at) => view.setInt32(at, message?.length ?? -1));
  if (message) out.append(message);
}
