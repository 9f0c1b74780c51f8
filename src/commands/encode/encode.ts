import type { BodyType } from "../../formats/shared/wire/body.js";
import { formatValuePath } from "../../formats/shared/wire/errors.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import { asUtf8, openSources, openWindows } from "../../messages/inputs/sources.js";
import { type JsonText, jsonTexts } from "../../messages/inputs/stream/json-texts.js";
import type { EncodeOptions, Output } from "../../messages/records/encode-options.js";
import type { FailureEvent, MessageEvent } from "../../messages/records/events.js";
import { note } from "../../messages/records/record.js";
import { InvalidJson, linesBefore, parseValue, tryEncode } from "../../messages/schemas/json-value.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import { SchemaproofError } from "../../text/errors.js";
import { resolveDestination } from "./destination.js";
import { planLayout } from "./prefix.js";

export async function* encode(given: EncodeOptions): AsyncGenerator<MessageEvent> {
  const options = { ...given, onWarning: withoutRepeats(given.onWarning) };
  const { output = "raw" } = options;
  const framing = options.framing === undefined || options.framing === "auto" ? "confluent" : options.framing;
  const sources = openSources(options);
  const schemas = new SchemaSource(options);
  let layout: { prefix: Buffer; type: BodyType };
  try {
    layout = planLayout(yield* resolveDestination(options, framing, schemas), framing, options.message);
  } finally {
    await schemas.close();
  }
  const { prefix, type } = layout;
  const [message, out] = [new Writer(), new Writer(2 ** 16)];
  let [total, count] = [0, 0];
  function* flush(): Generator<MessageEvent> {
    const bytes = count > 0 ? out.cut(0) : undefined;
    if (bytes && !options.dryRun) yield { kind: "output", bytes, count };
    count = 0;
  }

  for await (const [{ name: file }, window] of openWindows(sources, options)) {
    let isEmpty = true;
    for await (const texts of jsonTexts(await asUtf8(window), !type.takesList)) {
      for (const text of texts) {
        isEmpty = false;
        message.at = 0;
        message.append(prefix);
        const result = encodeText(text, type, message, output);
        if (typeof result === "object") {
          yield* flush();
          yield { kind: "failure", position: { file, line: result.line }, path: result.path, reason: result.reason };
          continue;
        }
        if (++total > 1 && output === "raw" && !type.skipper) {
          throw new SchemaproofError(
            `${file} holds a second message, and in raw output nobody could tell where the first ends.`,
            {
              fix: "Add --output length-prefixed, hex or base64.",
            },
          );
        }
        writeMessage(result === "tombstone" ? undefined : message.bytes.subarray(0, message.at), output, out);
        count++;
        if (out.at > 2 ** 20) yield* flush();
      }
      yield* flush();
    }
    if (isEmpty) yield note(`${file} holds no message.`);
  }
}

/** Finding a file's id opens the registry more than once, and each time would repeat its warnings. */
function withoutRepeats(onWarning: EncodeOptions["onWarning"]): (text: string) => void {
  const seen = new Set<string>();
  return (text) => {
    if (!seen.has(text)) onWarning?.(text);
    seen.add(text);
  };
}

type EncodeFailure = Pick<FailureEvent, "path" | "reason"> & { readonly line: number };

/** `null` is a tombstone, unless the schema allows it as a value. */
function encodeText(
  { bytes, line, fault }: JsonText,
  type: BodyType,
  out: Writer,
  output: Output,
): "value" | "tombstone" | EncodeFailure {
  if (fault) return { line, reason: fault };
  const value = parseValue(bytes);
  if (value instanceof InvalidJson) return { line: line + value.linesBefore, reason: value.reason };
  const error = tryEncode(value, type, out);
  if (!error) return "value";
  if (value.kind !== "null")
    return {
      line: line + linesBefore(value, error),
      path: formatValuePath(type.name, error.steps),
      reason: error.message,
    };
  return output === "raw"
    ? { line, reason: "Raw output cannot hold a tombstone. Add --output length-prefixed, hex or base64." }
    : "tombstone";
}

function writeMessage(message: Buffer | undefined, output: Output, out: Writer): void {
  if (output === "hex" || output === "base64") {
    out.ascii(`${message?.toString(output) ?? "null"}\n`);
    return;
  }
  if (output === "length-prefixed") out.fixed(4, (view, at) => view.setInt32(at, message?.length ?? -1));
  if (message) out.append(message);
}
