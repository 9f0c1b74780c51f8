import { writeBase64 } from "../../wire/json-strings.js";
import type { Routine } from "../../wire/program.js";
import type { Reader } from "../../wire/reader.js";
import { CLOSE_BRACE, COMMA, type Writer } from "../../wire/writer.js";
import type { Descriptors, MessageType } from "./descriptors.js";
import { noteUnknown, readText, typeNamedBy, wellKnown } from "./well-known.js";

/** The types that an `Any` may hold, which are compiled only when one is met. */
export interface Holdings {
  readonly descriptors: Descriptors;
  routineOf(type: MessageType): Routine<boolean>;
}

/** Like a generated routine, it gives false where the bytes have to be made regular first. */
export function printAny(from: Reader, out: Writer, depth: number, any: MessageType, holdings: Holdings): boolean {
  const { end } = from;
  let [url, start, length] = ["", end, 0];
  while (from.at < end) {
    const tag = from.unsigned();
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

  const type = typeNamedBy(url, holdings.descriptors);
  const isWrapped = !type || wellKnown(type) !== undefined;
  out.text(`{"@type":${JSON.stringify(url)}${isWrapped ? ',"value":' : ""}`);
  const inner = out.at;
  [from.at, from.end] = [start, start + length];
  if (!type) {
    from.note(
      `An Any holds ${url || "bytes without a type"}, which the schema does not define. Its value is in base64.`,
    );
    writeBase64(from, out, length);
  } else if (!holdings.routineOf(type)(from, out, depth + 1)) return false;
  [from.at, from.end] = [end, end];

  // The members of the inner object join the outer one.
  if (!isWrapped && out.at > inner + 2) out.bytes[inner] = COMMA;
  else {
    if (!isWrapped) out.at = inner;
    out.byte(CLOSE_BRACE);
  }
  return true;
}
