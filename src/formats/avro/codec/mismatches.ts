// What a reader's schema cannot make of a writer's data, in the words of both the decoder and the audit.
import { ValueError } from "../../shared/wire/errors.js";
import { Writer } from "../../shared/wire/writer.js";
import { describeType } from "../schema/attributes.js";
import { type AvroType, branchName, type Field, isNamed } from "../schema/model.js";
import { findBranchesByName } from "../schema/resolution.js";
import { Encoder } from "./encode.js";

/** Encodes the default of a field that the writer lacks. A string result says why there is no usable default. */
export function encodeDefault({ name, default: value, slot: { type } }: Field): Uint8Array | string {
  if (!value) return `The message has no field ${name}, and the reader's schema gives it no default.`;
  const out = new Writer();
  try {
    new Encoder("default", out).write(value, type);
    return out.cut(0);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    return `The message has no field ${name}, and the reader's default is not valid. ${error.message}`;
  }
}

export function describeMismatch(writer: AvroType, reader: AvroType): string {
  const [moved] = isNamed(writer) && reader.kind === "union" ? findBranchesByName(writer, reader) : [];
  if (moved) {
    return `The message holds ${branchName(writer)}, and the reader's union has only ${branchName(moved.type)}, in another namespace.`;
  }
  const [written, read] = [writer, reader].map((type) =>
    type.kind === "fixed" ? `${type.name} (${type.size} bytes)` : describeType(type),
  );
  return `The message holds ${written}, which cannot be read as ${read}.`;
}
