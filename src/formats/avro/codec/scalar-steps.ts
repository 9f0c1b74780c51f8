import { isTemporal } from "../../shared/connect-types.js";
import type { Temporal } from "../../shared/wire/temporal.js";
import type { AvroType, EnumType, RecordType } from "../schema/model.js";
import { findRendering, type JsonStyle } from "./renderings.js";

/** How one value is read and printed. */
export type ScalarStep =
  | { readonly kind: "null" | "boolean" }
  | { readonly kind: "integer"; readonly written: "int" | "long"; readonly temporal?: Temporal }
  | { readonly kind: "floating"; readonly written: "int" | "long" | "float" | "double"; readonly isFloat: boolean }
  /** `texts` has the JSON for each of the writer's symbols that the reader can resolve, by its index. */
  | {
      readonly kind: "enum";
      readonly texts: ReadonlyMap<number, string>;
      readonly writer: EnumType;
      readonly reader: EnumType;
    }
  | { readonly kind: "string" | "base64" | "latin1" | "uuid"; readonly length: Length }
  /** A `fixed-scale-decimal` is Connect's, whose scale may be any int. */
  | { readonly kind: "decimal" | "fixed-scale-decimal"; readonly length: Length; readonly scale: number }
  | { readonly kind: "variable-scale-decimal"; readonly writer: RecordType };

/** The size of a `fixed`, or where the length is found: in front of the bytes, or in how many the body has left. */
export type Length = number | "prefix" | "rest";

/** For two types that match, and that hold no other types. */
export function resolveScalar(writer: AvroType, reader: AvroType, style: JsonStyle, unsized: boolean): ScalarStep {
  const rendering = findRendering(reader, style);
  const isFloat = reader.kind === "float";
  switch (writer.kind) {
    case "null":
    case "boolean":
      return { kind: writer.kind };
    case "enum":
      return resolveEnum(writer, reader.kind === "enum" ? reader : writer);
    case "float":
    case "double":
      return { kind: "floating", written: writer.kind, isFloat };
    case "int":
    case "long":
      if (isFloat || reader.kind === "double") return { kind: "floating", written: writer.kind, isFloat };
      return { kind: "integer", written: writer.kind, temporal: isTemporal(rendering) ? rendering : undefined };
    default: {
      const length = writer.kind === "fixed" ? writer.size : unsized ? "rest" : "prefix";
      if (rendering?.kind === "decimal" || rendering?.kind === "fixed-scale-decimal")
        return { kind: rendering.kind, length, scale: rendering.scale };
      if (rendering?.kind === "uuid") return { kind: "uuid", length };
      return { kind: reader.kind === "string" ? "string" : style === "avro" ? "latin1" : "base64", length };
    }
  }
}

function resolveEnum(writer: EnumType, reader: EnumType): ScalarStep {
  const texts = new Map<number, string>();
  for (const [index, name] of [...writer.symbols.keys()].entries()) {
    const read = reader.symbols.has(name) ? name : reader.default;
    if (read !== undefined) texts.set(index, JSON.stringify(read));
  }
  return { kind: "enum", texts, writer, reader };
}
