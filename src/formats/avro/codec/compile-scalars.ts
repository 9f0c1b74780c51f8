import { Buffer } from "node:buffer";
import {
  readUnscaled,
  writeFixedScaleDecimal,
  writePlainDecimal,
  writeVariableScaleDecimal,
} from "../../shared/wire/decimals.js";
import { writeDouble } from "../../shared/wire/json-numbers.js";
import { writeBase64, writeLatin1, writeString } from "../../shared/wire/json-strings.js";
import { type Code, js, type Program } from "../../shared/wire/program.js";
import { createTemporalWriter } from "../../shared/wire/temporal.js";
import type { RecordType } from "../schema/model.js";
import * as runtime from "./runtime.js";
import type { Length, ScalarStep } from "./scalar-steps.js";

const BYTES_WRITERS = { string: writeString, base64: writeBase64, latin1: writeLatin1, uuid: runtime.writeUuid };

/** Generates the code that reads one value and prints it. */
export function compileScalar(program: Program, step: ScalarStep): Code {
  const use = (value: unknown): Code => program.constant(value);
  const readInteger = (written: string): Code =>
    written === "int" ? js`${use(runtime.readInt)}(r);` : js`r.zigzag();`;
  const readLength = (length: Length): Code | number =>
    length === "prefix" ? js`${use(runtime.readLength)}(r)` : length === "rest" ? js`r.end - r.at` : length;

  switch (step.kind) {
    case "null":
      return program.text("null");
    case "boolean":
      return js`if (${use(runtime.readBoolean)}(r)) { ${program.text("true")} } else { ${program.text("false")} }`;
    case "enum":
      return compileEnum(program, step);
    case "integer":
      if (step.temporal) return js`${readInteger(step.written)} ${use(createTemporalWriter(step.temporal))}(r, w);`;
      return js`${use(step.written === "int" ? runtime.copyInt : runtime.copyLong)}(r, w);`;
    case "floating": {
      const write = use(step.isFloat ? runtime.writeFloat : writeDouble);
      if (step.written === "float") return js`${write}(w, r.view.getFloat32(r.take(4), true));`;
      if (step.written === "double") return js`${write}(w, r.view.getFloat64(r.take(8), true));`;
      return js`${readInteger(step.written)} ${write}(w, Number(r.bigint()));`;
    }
    case "decimal":
    case "fixed-scale-decimal": {
      const write = step.kind === "decimal" ? writePlainDecimal : writeFixedScaleDecimal;
      return js`${use(write)}(w, ${use(readUnscaled)}(r, ${readLength(step.length)}), ${step.scale});`;
    }
    case "variable-scale-decimal":
      return compileVariableScaleDecimal(program, step.writer);
    default:
      return js`${use(BYTES_WRITERS[step.kind])}(r, w, ${readLength(step.length)});`;
  }
}

/** Generates the code that prints Debezium's record of a scale and a value as one decimal. */
function compileVariableScaleDecimal(program: Program, { fields }: RecordType): Code {
  const use = (value: unknown): Code => program.constant(value);
  const [scale, unscaled] = [program.variable(), program.variable()];
  const reads = fields.map(({ name }) =>
    name === "scale"
      ? js`${use(runtime.readInt)}(r); const ${scale} = r.low;`
      : js`const ${unscaled} = ${use(readUnscaled)}(r, ${use(runtime.readLength)}(r));`,
  );
  return js`{ ${reads} ${use(writeVariableScaleDecimal)}(w, ${unscaled}, ${scale}); }`;
}

function compileEnum(program: Program, { texts, writer, reader }: Extract<ScalarStep, { kind: "enum" }>): Code {
  const written = [...writer.symbols.keys()];
  const encoded = written.map((_, index) => texts.get(index)).map((text) => text && Buffer.from(text));
  const fail = (index: number): never => {
    const name = written[index] ?? runtime.badIndex(index, written.length, "enum symbol");
    return runtime.unresolved(`The reader's ${reader.name} has no symbol ${name}, and no default.`);
  };
  return js`w.short(${program.constant(encoded)}[n = r.signed()] ?? ${program.constant(fail)}(n));`;
}
