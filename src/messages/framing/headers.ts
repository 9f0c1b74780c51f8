import { bufferOf, type Slice } from "../../formats/wire/reader.js";
import type { Framing } from "../options.js";
import type { Header } from "../record.js";
import { Rejection } from "../rejection.js";
import { type Frame, frameOf, wideId } from "./frame.js";

export type Role = "key" | "value";

/** The frame of a bare body whose schema a header names. Of several headers with one name, the last counts. */
export function frameInHeaders(
  body: Slice,
  headers: readonly Header[],
  role: Role,
  wanted: Framing | "auto",
): Frame | undefined {
  const last = (name: string): Slice | undefined => headers.findLast(({ key }) => key === name)?.value ?? undefined;
  const text = (slice: Slice | undefined): string | undefined => slice && bufferOf(slice).toString();

  const confluent = wanted === "auto" || wanted === "confluent" ? last(`__${role}_schema_id`) : undefined;
  if (confluent) {
    try {
      const indexes = frameOf(confluent, "confluent");
      return { ...body, framing: "confluent", prefix: 0, id: indexes.id, header: { indexes } };
    } catch (error) {
      throw error instanceof Rejection
        ? new Rejection(`The header __${role}_schema_id holds no id and no GUID.`)
        : error;
    }
  }

  if (wanted !== "auto" && wanted !== "apicurio") return undefined;
  const id = last(`apicurio.${role}.contentId`) ?? last(`apicurio.${role}.globalId`);
  if (!id) return undefined;
  if (id.end - id.start !== 8) throw new Rejection("Apicurio's header does not hold an id of 8 bytes.");
  if (text(last(`apicurio.${role}.encoding`)) === "JSON") {
    throw new Rejection(
      `The header apicurio.${role}.encoding says that this is already JSON, which needs no decoding.`,
    );
  }
  const typeName = text(last(role === "key" ? "apicurio.protobuf.type.key" : "apicurio.protobuf.type"));
  return { ...body, framing: "apicurio", prefix: 0, id: wideId(bufferOf(id)), header: { typeName } };
}
