import { Buffer } from "node:buffer";
import { writeDouble } from "../../wire/json-numbers.js";
import { writeBase64, writeLatin1, writeString } from "../../wire/json-strings.js";
import { type Code, js, type Program, readSigned } from "../../wire/program.js";
import type { AvroType, EnumType } from "../model.js";
import { logicalOf } from "./logical.js";
import * as values from "./values.js";

/** `avro` is the specification's JSON encoding: unions are wrapped, bytes are text, and logical types are ignored. */
export type JsonStyle = "plain" | "avro";

/** The code for a value that holds no others, of two types that match. `length` replaces that of a string or bytes. */
export function scalar(program: Program, writer: AvroType, reader: AvroType, style: JsonStyle, length?: Code): Code {
  const use = (value: unknown): Code => program.constant(value);
  const logical = style === "plain" ? logicalOf(reader) : undefined;
  const floating = (value: Code): Code =>
    js`${use(reader.kind === "float" ? values.writeFloat : writeDouble)}(w, ${value});`;

  switch (writer.kind) {
    case "null":
      return program.text("null");
    case "boolean":
      return js`if (${use(values.readBoolean)}(r)) { ${program.text("true")} } else { ${program.text("false")} }`;
    case "float":
      return floating(js`r.view.getFloat32(r.take(4), true)`);
    case "double":
      return floating(js`r.view.getFloat64(r.take(8), true)`);
    case "enum":
      return symbol(program, writer, reader.kind === "enum" ? reader : writer);
    case "int":
    case "long": {
      const read = writer.kind === "int" ? js`${use(values.readInt)}(r);` : js`r.zigzag();`;
      if (reader.kind === "float" || reader.kind === "double") return js`${read} ${floating(js`Number(r.bigint())`)}`;
      if (logical && logical.kind !== "decimal" && logical.kind !== "uuid")
        return js`${read} ${use(values.momentWriter(logical))}(r, w);`;
      return js`${use(writer.kind === "int" ? values.copyInt : values.copyLong)}(r, w);`;
    }
    default: {
      const size = writer.kind === "fixed" ? writer.size : (length ?? readSigned(js`${use(values.readLength)}(r)`));
      if (logical?.kind === "decimal") return js`${use(values.writeDecimal)}(r, w, ${size}, ${logical.scale});`;
      if (logical?.kind === "uuid") return js`${use(values.writeUuid)}(r, w);`;
      const write = reader.kind === "string" ? writeString : style === "avro" ? writeLatin1 : writeBase64;
      return js`${use(write)}(r, w, ${size});`;
    }
  }
}

function symbol(program: Program, writer: EnumType, reader: EnumType): Code {
  const written = [...writer.symbols.keys()];
  const texts = written.map((name) => {
    const read = reader.symbols.has(name) ? name : reader.default;
    return read === undefined ? undefined : Buffer.from(JSON.stringify(read));
  });
  const refuse = (index: number): never => {
    const name = written[index] ?? values.badIndex(index, written.length, "enum symbol");
    return values.unresolved(`The reader's ${reader.name} has no symbol ${name}, and no default.`);
  };
  return js`w.short(${program.constant(texts)}[n = ${readSigned()}] ?? ${program.constant(refuse)}(n));`;
}
