import { Writer } from "../../formats/shared/wire/writer.js";
import type { CompiledSchema } from "../schemas/compiled-schema.js";
import { InvalidJson, parseValue, tryEncode } from "../schemas/json-value.js";
import type { PlainJson } from "./stream/reader.js";

/** The settings for a command that checks or encodes values with this schema, or for one that has no schema. */
export function plainJsonFor(schema: Pick<CompiledSchema, "type"> | undefined, expectsBare = false): PlainJson {
  if (!schema) return { opensLists: true, expectsBare };
  const fits = (json: string): boolean => {
    const value = parseValue(Buffer.from(json));
    return !(value instanceof InvalidJson) && tryEncode(value, schema.type, new Writer()) === undefined;
  };
  return { opensLists: !schema.type.takesList, expectsBare, fits };
}
