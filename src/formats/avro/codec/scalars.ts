import { Buffer } from "node:buffer";
import { isTemporal } from "../../shared/connect-types.js";
import {
  readUnscaled,
  writeFixedScaleDecimal,
  writePlainDecimal,
  writeVariableScaleDecimal,
} from "../../shared/wire/decimals.js";
import { writeDouble } from "../../shared/wire/json-numbers.js";
import { writeBase64, writeLatin1, writeString } from "../../shared/wire/json-strings.js";
import { type Code, js, type Program, readSigned } from "../../shared/wire/program.js";
import { createTemporalWriter } from "../../shared/wire/temporal.js";
import type { AvroType, EnumType, RecordType } from "../schema/model.js";
import { findRendering, type JsonStyle } from "./renderings.js";
import * as runtime from "./runtime.js";

/**
 * Generates the code that prints a scalar, for two types that match. `length` replaces a string's or bytes' length
 * prefix.
 */
export function compileScalar(
  program: Program,
  writer: AvroType,
  reader: AvroType,
  style: JsonStyle,
  length?: Code,
): Code {
  const use = (value: unknown): Code => program.constant(value);
  const rendering = findRendering(reader, style);
  const floating = (value: Code): Code =>
    js`${use(reader.kind === "float" ? runtime.writeFloat : writeDouble)}(w, ${value});`;

  switch (writer.kind) {
    case "null":
      return program.text("null");
    case "boolean":
      return js`if (${use(runtime.readBoolean)}(r)) { ${program.text("true")} } else { ${program.text("false")} }`;
    case "float":
      return floating(js`r.view.getFloat32(r.take(4), true)`);
    case "double":
      return floating(js`r.view.getFloat64(r.take(8), true)`);
    case "enum":
      return compileEnum(program, writer, reader.kind === "enum" ? reader : writer);
    case "int":
    case "long": {
      const read = writer.kind === "int" ? js`${use(runtime.readInt)}(r);` : js`r.zigzag();`;
      if (reader.kind === "float" || reader.kind === "double") return js`${read} ${floating(js`Number(r.bigint())`)}`;
      if (isTemporal(rendering)) return js`${read} ${use(createTemporalWriter(rendering))}(r, w);`;
      return js`${use(writer.kind === "int" ? runtime.copyInt : runtime.copyLong)}(r, w);`;
    }
    default: {
      const size = writer.kind === "fixed" ? writer.size : (length ?? readSigned(js`${use(runtime.readLength)}(r)`));
      if (rendering?.kind === "decimal" || rendering?.kind === "fixed-scale-decimal") {
        const write = rendering.kind === "decimal" ? writePlainDecimal : writeFixedScaleDecimal;
        return js`${use(write)}(w, ${use(readUnscaled)}(r, ${size}), ${rendering.scale});`;
      }
      if (rendering?.kind === "uuid") return js`${use(runtime.writeUuid)}(r, w);`;
      const write = reader.kind === "string" ? writeString : style === "avro" ? writeLatin1 : writeBase64;
      return js`${use(write)}(r, w, ${size});`;
    }
  }
}

/** Generates the code that prints Debezium's record of a scale and a value as one decimal. */
export function compileVariableScaleDecimal(program: Program, { fields }: RecordType): Code {
  const use = (value: unknown): Code => program.constant(value);
  const [scale, unscaled] = [program.variable(), program.variable()];
  const reads = fields.map(({ name }) =>
    name === "scale"
      ? js`${use(runtime.readInt)}(r); const ${scale} = r.low;`
      : js`const ${unscaled} = ${use(readUnscaled)}(r, ${use(runtime.readLength)}(r));`,
  );
  return js`{ ${reads} ${use(writeVariableScaleDecimal)}(w, ${unscaled}, ${scale}); }`;
}

function compileEnum(program: Program, writer: EnumType, reader: EnumType): Code {
  const written = [...writer.symbols.keys()];
  const texts = written.map((name) => {
    const read = reader.symbols.has(name) ? name : reader.default;
    return read === undefined ? undefined : Buffer.from(JSON.stringify(read));
  });
  const fail = (index: number): never => {
    const name = written[index] ?? runtime.badIndex(index, written.length, "enum symbol");
    return runtime.unresolved(`The reader's ${reader.name} has no symbol ${name}, and no default.`);
  };
  return js`w.short(${program.constant(texts)}[n = ${readSigned()}] ?? ${program.constant(fail)}(n));`;
}
