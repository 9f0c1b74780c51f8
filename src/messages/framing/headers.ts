import { type Slice, toBuffer } from "../../formats/shared/wire/reader.js";
import { MessageFailure } from "../records/failure.js";
import type { Framing } from "../records/options.js";
import type { Header } from "../records/record.js";
import { type Frame, parseFrame, readLongId } from "./frame.js";

/** Which part of a record is being read. Each has headers of its own. */
export type Role = "key" | "value";

/** Whether `parseHeaderFrame` may look at a header of this name. */
export function isFramingHeader(name: string): boolean {
  return /^__(key|value)_schema_id$|^apicurio\./.test(name);
}

/** A test of the first two bytes, which spares making a string of most names that `isFramingHeader` refuses. */
export function mayBeFramingHeader({ bytes, start }: Slice): boolean {
  const [first, second] = [bytes[start], bytes[start + 1]];
  return (first === 0x5f && second === 0x5f) || (first === 0x61 && second === 0x70);
}

/** The frame of a bare body whose schema id is in a record header. If a header is repeated, the last one counts. */
export function parseHeaderFrame(
  body: Slice,
  headers: readonly Header[],
  role: Role,
  wanted: Framing | "auto",
): Frame | undefined {
  const last = (name: string): Slice | undefined => headers.findLast(({ key }) => key === name)?.value ?? undefined;
  const text = (slice: Slice | undefined): string | undefined => slice && toBuffer(slice).toString();

  const confluent = wanted === "auto" || wanted === "confluent" ? last(`__${role}_schema_id`) : undefined;
  if (confluent) {
    try {
      const indexes = parseFrame(confluent, "confluent");
      return { ...body, framing: "confluent", prefixLength: 0, id: indexes.id, header: { indexes } };
    } catch (error) {
      throw error instanceof MessageFailure
        ? new MessageFailure(`The header __${role}_schema_id holds no id and no GUID.`)
        : error;
    }
  }

  if (wanted !== "auto" && wanted !== "apicurio") return undefined;
  const contentId = last(`apicurio.${role}.contentId`);
  const id = contentId ?? last(`apicurio.${role}.globalId`);
  if (!id) return undefined;
  if (id.end - id.start !== 8) throw new MessageFailure("Apicurio's header does not hold an id of 8 bytes.");
  if (text(last(`apicurio.${role}.encoding`)) === "JSON") {
    throw new MessageFailure(
      `The header apicurio.${role}.encoding says that this is already JSON, which needs no decoding.`,
    );
  }
  const typeName = text(last(role === "key" ? "apicurio.protobuf.type.key" : "apicurio.protobuf.type"));
  return {
    ...body,
    framing: "apicurio",
    prefixLength: 0,
    id: readLongId(toBuffer(id)),
    isGlobalId: !contentId,
    header: { typeName },
  };
}
