// Explains Protobuf for which there is no schema, as `protoc --decode_raw` does: each field goes by its number.
import type { Payload } from "../../shared/wire/framing.js";
import { Reader, type Slice } from "../../shared/wire/reader.js";
import type { Annotation } from "../../shared/wire/trace.js";
import { LOWEST_TAG, readApicurioRef, readIndexes, readVarint } from "./prefix-bytes.js";
import { scanFields, walkFields } from "./raw-walk.js";

/** Almost any bytes start like Protobuf, so a message that is cut short counts only with this many whole fields. */
const MIN_FIELDS_BEFORE_CUT = 2;

/** Labels every byte of a body, in order. Returns `undefined` if the bytes are not Protobuf. */
export function annotateRawFields(body: Slice): Annotation[] | undefined {
  return scanFields(body) === "whole" ? walkFields(body).annotations : undefined;
}

/** The same for a type prefix and the body after it, which may be cut short. An empty body is no sign of Protobuf. */
export function annotateRawPayload(payload: Payload): Annotation[] | undefined {
  if (payload.framing === "single-object") return undefined;
  const prefix = annotateTypePrefix(payload);
  const body = { ...payload, start: prefix?.at(-1)?.end ?? payload.start };
  const state = scanFields(body);
  if (state === "malformed") return undefined;
  const { annotations, wholeFields } = walkFields(body);
  // Some clients leave out the message indexes, but only a whole body is reason enough to assume so.
  const isConvincing = state === "whole" ? annotations.length > 0 : prefix && wholeFields >= MIN_FIELDS_BEFORE_CUT;
  return isConvincing ? [...(prefix ?? []), ...annotations] : undefined;
}

/** Returns `undefined` if the framing calls for a prefix and there is none. */
function annotateTypePrefix({ bytes, start, end, framing, header }: Payload): Annotation[] | undefined {
  if (framing === "none" || header?.indexes) return [];
  const from = new Reader().open(bytes, start, end);
  const annotations: Annotation[] = [];
  const mark = (label: string, meaning: string): Annotation[] => {
    annotations.push({ start: annotations.at(-1)?.end ?? start, end: from.at, label, meaning });
    return annotations;
  };
  if (framing === "glue") {
    const position = readVarint(from);
    return position < 0 ? undefined : mark("message index", `${position}`);
  }
  const name = readApicurioRef(from);
  if (name !== undefined) mark("message type", name);
  const mayLackIndexes = name !== undefined || header !== undefined;
  if ((bytes[from.at] ?? LOWEST_TAG) >= LOWEST_TAG) return mayLackIndexes ? annotations : undefined;
  const indexes = readIndexes(from, true);
  return indexes && mark("message indexes", `[${indexes.join(", ")}]`);
}
