import { annotateRawFields, annotateRawPayload } from "../../formats/protobuf/codec/raw-fields.js";
import { inspect } from "../../formats/shared/wire/body.js";
import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import type { Annotation } from "../../formats/shared/wire/trace.js";
import type { ReadAttempt } from "../../messages/decoder/frame-reader.js";
import { isText } from "../../messages/framing/diagnose.js";
import type { Frame } from "../../messages/framing/frame.js";
import type { ExplainedPart, ExplanationEvent } from "../../messages/records/events.js";
import type { MessageFailure } from "../../messages/records/failure.js";
import { EncryptedPayload } from "../../messages/rules/encryption.js";

/** Labels each byte of a value, as far as the attempt to read it got. */
export function explainValue(
  message: Slice,
  { frame, payload, located }: Partial<ReadAttempt>,
  readFailure?: MessageFailure,
): Omit<ExplanationEvent, "kind" | "position"> {
  const toPart = (whole: Slice, { start, end, label, meaning }: Annotation): ExplainedPart => ({
    at: start - whole.start,
    hex: toBuffer({ bytes: whole.bytes, start, end }).toString("hex"),
    label,
    meaning,
  });
  const parts = frame ? annotatePrefix(frame).map((annotation) => toPart(message, annotation)) : [];
  const isDecompressed = frame && payload && payload !== frame;
  if (isDecompressed)
    parts.push(toPart(message, { ...frame, label: "zlib", meaning: `expands to the ${payload.end} bytes below` }));

  const whole = isDecompressed ? payload : message;
  const annotations: Annotation[] = [];
  if (payload && located) {
    const { start, declaredName, type } = located;
    if (start > payload.start)
      annotations.push({
        start: payload.start,
        end: start,
        label: "message indexes",
        meaning: declaredName ?? type.name,
      });
    // Whatever ciphertext seems to hold before reading fails is chance.
    if (!(readFailure instanceof EncryptedPayload)) inspect(type, { ...payload, start }, annotations);
  } else for (const annotation of annotateWithoutSchema(payload ?? message, payload)) annotations.push(annotation);
  const end = annotations.at(-1)?.end ?? payload?.start ?? message.start;
  if (!readFailure && end < whole.end)
    annotations.push({ start: end, end: whole.end, label: "after the value", meaning: "passed over" });
  parts.push(...annotations.slice(0, MAX_PARTS).map((annotation) => toPart(whole, annotation)));
  const rest = annotations[MAX_PARTS];
  if (rest)
    parts.push(
      toPart(whole, {
        start: rest.start,
        end,
        label: "and so on",
        meaning: `${annotations.length - MAX_PARTS} more parts`,
      }),
    );
  const failure =
    readFailure &&
    toPart(whole, { start: end, end: whole.end, label: readFailure.path ?? "", meaning: readFailure.reason });
  return { size: message.end - message.start, parts, failure };
}

const MAX_PARTS = 10_000;

function annotatePrefix({ bytes, start: end, prefixLength, framing, id, header }: Frame): Annotation[] {
  const start = end - prefixLength;
  const label = framing === "single-object" ? "fingerprint" : typeof id === "string" ? "schema GUID" : "schema id";
  if (header) return [{ start, end, label, meaning: `${id}, from a header` }];
  if (prefixLength === 0) return id === undefined ? [] : [{ start, end, label, meaning: `${id}, from the input` }];
  const afterMagic = start + (framing === "single-object" ? 2 : 1);
  const magic = { start, end: afterMagic, label: "magic byte", meaning: `${framing} framing` };
  if (framing !== "glue") return [magic, { start: afterMagic, end, label, meaning: `${id}` }];
  const compression = {
    start: afterMagic,
    end: start + 2,
    label: "compression",
    meaning: bytes[afterMagic] === 0 ? "none" : "zlib",
  };
  return [magic, compression, { start: start + 2, end, label: "schema version", meaning: `${id}` }];
}

/** What bytes show by themselves: text, or Protobuf's field numbers and wire types. Avro shows nothing. */
function annotateWithoutSchema(bytes: Slice, payload: Frame | undefined): Annotation[] {
  const { start, end } = bytes;
  const body = toBuffer(bytes);
  if (end > start && isText(body) && (body[0] ?? 0) >= 0x20)
    return [{ start, end, label: "text", meaning: body.toString() }];
  const fields = payload ? annotateRawPayload(payload) : annotateRawFields(bytes);
  const heading = {
    start,
    end: start,
    label: "no schema",
    meaning: "the bytes read as Protobuf, with fields by number",
  };
  return fields ? [heading, ...fields] : [];
}
