import { SchemaproofError } from "../../errors.js";
import type { BodyType } from "../../formats/wire/body.js";
import { pathOf } from "../../formats/wire/faults.js";
import { Writer } from "../../formats/wire/writer.js";
import type { FailureEvent, MessageEvent } from "../events.js";
import { type JsonText, jsonTexts } from "../inputs/json-texts.js";
import { asUtf8, sourcesOf, windowsOf } from "../inputs/sources.js";
import { linesBefore, misfitIn, NotJson, valueIn } from "../json-value.js";
import type { EncodeOptions, Output } from "../options.js";
import { note } from "../record.js";
import { SchemaSource } from "../schema-source.js";
import { destinationOf } from "./destination.js";
import { layoutOf } from "./prefix.js";

export async function* encode(options: EncodeOptions): AsyncGenerator<MessageEvent> {
  const { output = "raw" } = options;
  const framing = options.framing === undefined || options.framing === "auto" ? "confluent" : options.framing;
  const sources = sourcesOf(options);
  const schemas = new SchemaSource(options);
  let layout: { prefix: Buffer; type: BodyType };
  try {
    layout = layoutOf(yield* destinationOf(options, framing, schemas), framing, options.message);
  } finally {
    await schemas.close();
  }
  const { prefix, type } = layout;
  const [message, out] = [new Writer(), new Writer(2 ** 16)];
  let [total, count] = [0, 0];
  function* flush(): Generator<MessageEvent> {
    if (count > 0) yield { kind: "output", bytes: out.cut(0), count };
    count = 0;
  }

  for await (const [{ name: file }, window] of windowsOf(sources, options)) {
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
        write(result === "tombstone" ? undefined : message.bytes.subarray(0, message.at), output, out);
        count++;
        if (out.at > 2 ** 20) yield* flush();
      }
      yield* flush();
    }
    if (isEmpty) yield note(`${file} holds no message.`);
  }
}

type Fault = Pick<FailureEvent, "path" | "reason"> & { readonly line: number };

/** `null` is a tombstone, unless the schema has it as a value. */
function encodeText(
  { bytes, line, fault }: JsonText,
  type: BodyType,
  out: Writer,
  output: Output,
): "value" | "tombstone" | Fault {
  if (fault) return { line, reason: fault };
  const value = valueIn(bytes);
  if (value instanceof NotJson) return { line: line + value.linesBefore, reason: value.reason };
  const misfit = misfitIn(value, type, out);
  if (!misfit) return "value";
  if (value.kind !== "null")
    return { line: line + linesBefore(value, misfit), path: pathOf(type.name, misfit.steps), reason: misfit.message };
  return output === "raw"
    ? { line, reason: "Raw output cannot hold a tombstone. Add --output length-prefixed, hex or base64." }
    : "tombstone";
}

function write(message: Buffer | undefined, output: Output, out: Writer): void {
  if (output === "hex" || output === "base64") {
    out.ascii(`${message?.toString(output) ?? "null"}\n`);
    return;
  }
  if (output === "length-prefixed") out.fixed(4, (view, at) => view.setInt32(at, message?.length ?? -1));
  if (message) out.append(message);
}
