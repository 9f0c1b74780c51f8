import { writeBase64 } from "../../shared/wire/json-strings.js";
import type { Routine } from "../../shared/wire/program.js";
import type { Reader } from "../../shared/wire/reader.js";
import { CLOSE_BRACE, COMMA, type Writer } from "../../shared/wire/writer.js";
import type { Descriptors, MessageType } from "./model.js";
import { classifyWellKnown, findTypeByUrl, noteUnknown, readText } from "./well-known.js";

/** Gives access to the types that an `Any` may hold. Each is compiled when it is first met. */
export interface AnyContext {
  readonly descriptors: Descriptors;
  getRoutine(type: MessageType): Routine<boolean>;
}

/**
 * Prints an `Any` with its content. Like a generated routine, returns false if duplicate fields must be merged.
 */
export function printAny(from: Reader, out: Writer, depth: number, any: MessageType, context: AnyContext): boolean {
  const { end } = from;
  let [url, start, length] = ["", end, 0];
  while (from.at < end) {
    const tag = from.unsigned();
    // 10 is the tag of `type_url`, and 18 that of `value`.
    if (tag === 10) url = readText(from, out);
    else if (tag === 18) {
      length = from.unsigned();
      start = from.take(length);
    } else noteUnknown(from, any, tag, depth);
  }
  if (url === "" && length === 0) {
    out.ascii("{}");
    return true;
  }

  const type = findTypeByUrl(url, context.descriptors);
  const isWrapped = !type || classifyWellKnown(type) !== undefined;
  out.text(`{"@type":${JSON.stringify(url)}${isWrapped ? ',"value":' : ""}`);
  const inner = out.at;
  [from.at, from.end] = [start, start + length];
  if (!type) {
    from.note(
      `An Any holds ${url || "bytes without a type"}, which the schema does not define. Its value is in base64.`,
    );
    writeBase64(from, out, length);
  } else if (!context.getRoutine(type)(from, out, depth + 1)) return false;
  [from.at, from.end] = [end, end];

  // An ordinary message's members go beside "@type", so its opening brace becomes a comma.
  if (!isWrapped && out.at > inner + 2) out.bytes[inner] = COMMA;
  else {
    if (!isWrapped) out.at = inner;
    out.byte(CLOSE_BRACE);
  }
  return true;
}
